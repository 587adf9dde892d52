package dev.satsuma.cdi.internal.operation;

import dev.satsuma.cdi.internal.model.CachedMethod;
import dev.satsuma.cdi.internal.model.CachedMethod.Parameter;
import jakarta.interceptor.InvocationContext;
import java.lang.annotation.Annotation;
import java.util.List;
import java.util.Set;
import javax.cache.annotation.CacheInvocationParameter;
import javax.cache.annotation.CacheKeyInvocationContext;
import org.jspecify.annotations.Nullable;

/** One call, as key generators and cache resolvers see it. */
final class Invocation extends MethodDetails<Annotation>
    implements CacheKeyInvocationContext<Annotation> {
  private final InvocationContext context;
  private final @Nullable Object[] arguments;

  Invocation(CachedMethod method, InvocationContext context, @Nullable Object[] arguments) {
    super(method, method.annotation());
    this.context = context;
    this.arguments = arguments;
  }

  @Override
  public Object getTarget() {
    return context.getTarget();
  }

  @Override
  public CacheInvocationParameter[] getAllParameters() {
    return arguments(method.parameters());
  }

  @Override
  public CacheInvocationParameter[] getKeyParameters() {
    return arguments(method.keyParameters());
  }

  @Override
  public @Nullable CacheInvocationParameter getValueParameter() {
    Parameter value = method.valueParameter();
    return value == null ? null : new Argument(value);
  }

  @Override
  public <T> T unwrap(Class<T> type) {
    if (type.isInstance(this)) {
      return type.cast(this);
    }
    if (type.isInstance(context)) {
      return type.cast(context);
    }
    throw new IllegalArgumentException(
        "Cannot unwrap to " + type.getName() + "; ask for " + InvocationContext.class.getName());
  }

  private CacheInvocationParameter[] arguments(List<Parameter> parameters) {
    var result = new CacheInvocationParameter[parameters.size()];
    for (int i = 0; i < result.length; i++) {
      result[i] = new Argument(parameters.get(i));
    }
    return result;
  }

  private final class Argument implements CacheInvocationParameter {
    private final Parameter parameter;

    Argument(Parameter parameter) {
      this.parameter = parameter;
    }

    @Override
    public Class<?> getRawType() {
      return method.method().getParameterTypes()[parameter.position()];
    }

    @Override
    public @Nullable Object getValue() {
      return arguments[parameter.position()];
    }

    @Override
    public Set<Annotation> getAnnotations() {
      return parameter.annotations();
    }

    @Override
    public int getParameterPosition() {
      return parameter.position();
    }
  }
}
