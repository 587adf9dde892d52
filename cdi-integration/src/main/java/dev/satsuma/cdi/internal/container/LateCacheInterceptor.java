package dev.satsuma.cdi.internal.container;

import dev.satsuma.cdi.internal.InterceptLate;
import dev.satsuma.cdi.internal.model.CachedMethod;
import jakarta.annotation.Priority;
import jakarta.enterprise.inject.TransientReference;
import jakarta.enterprise.inject.spi.BeanManager;
import jakarta.inject.Inject;
import jakarta.interceptor.AroundInvoke;
import jakarta.interceptor.Interceptor;
import jakarta.interceptor.InvocationContext;
import org.jspecify.annotations.Nullable;

/**
 * Runs inside Fault Tolerance and Bean Validation, and does the storing for those methods where
 * {@link CacheInterceptor} would store a fallback or a rejected argument.
 */
@InterceptLate
@Interceptor
@Priority(CachedMethod.LATE_PRIORITY)
public class LateCacheInterceptor extends AbstractInterceptor {
  private static final long serialVersionUID = 1L;

  /** For the container. */
  @Inject
  public LateCacheInterceptor(BeanManager beans, @TransientReference CachingRuntime runtime) {
    super(beans, runtime);
  }

  /** Applies the part of the method's cache annotation that the outer interceptor has left. */
  @AroundInvoke
  public @Nullable Object intercept(InvocationContext context) throws Exception {
    return operationOf(context).late().invoke(context);
  }
}
