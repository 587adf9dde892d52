package dev.satsuma.cdi.internal.container;

import dev.satsuma.cdi.internal.Intercept;
import dev.satsuma.cdi.internal.Settings;
import jakarta.annotation.Priority;
import jakarta.enterprise.inject.spi.BeanContainer;
import jakarta.inject.Inject;
import jakarta.interceptor.AroundInvoke;
import jakarta.interceptor.Interceptor;
import jakarta.interceptor.InvocationContext;
import java.io.Serializable;
import org.jspecify.annotations.Nullable;

/**
 * The interceptor of all four annotations. Its default priority puts it inside the platform's,
 * libraries' and applications' usual interceptors, so that a hit cannot skip a security check.
 */
@Intercept
@Interceptor
@Priority(Settings.DEFAULT_PRIORITY)
public class CacheInterceptor implements Serializable {
  private static final long serialVersionUID = 1L;

  @SuppressWarnings("serial") // CDI requires this bean to be passivation capable.
  @Inject
  BeanContainer beans;

  /** Null once the bean has been passivated. */
  @Inject transient @Nullable CachingRuntime runtime;

  /** An interceptor instance serves one bean instance, so its class is looked up once. */
  private transient volatile @Nullable ClassOperations operations;

  /** For the container. */
  public CacheInterceptor() {}

  /** Applies the method's cache annotation. */
  @AroundInvoke
  public @Nullable Object intercept(InvocationContext context) throws Exception {
    ClassOperations known = operations;
    if (known == null) {
      CachingRuntime current =
          runtime != null ? runtime : beans.createInstance().select(CachingRuntime.class).get();
      known = current.operationsOf(context.getTarget());
      operations = known;
    }
    return known.get(context.getMethod()).invoke(context);
  }
}
