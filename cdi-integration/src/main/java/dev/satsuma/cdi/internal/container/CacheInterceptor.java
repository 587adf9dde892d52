package dev.satsuma.cdi.internal.container;

import dev.satsuma.cdi.internal.Intercept;
import dev.satsuma.cdi.internal.Settings;
import jakarta.annotation.Priority;
import jakarta.enterprise.inject.TransientReference;
import jakarta.enterprise.inject.spi.BeanManager;
import jakarta.inject.Inject;
import jakarta.interceptor.AroundInvoke;
import jakarta.interceptor.Interceptor;
import jakarta.interceptor.InvocationContext;
import org.jspecify.annotations.Nullable;

/**
 * The interceptor of all four annotations. Its default priority puts it inside the platform's,
 * libraries' and applications' usual interceptors, so that a hit cannot skip a security check.
 */
@Intercept
@Interceptor
@Priority(Settings.DEFAULT_PRIORITY)
public class CacheInterceptor extends AbstractInterceptor {
  private static final long serialVersionUID = 1L;

  /** For the container. */
  @Inject
  public CacheInterceptor(BeanManager beans, @TransientReference CachingRuntime runtime) {
    super(beans, runtime);
  }

  /** Applies the method's cache annotation. */
  @AroundInvoke
  public @Nullable Object intercept(InvocationContext context) throws Exception {
    return operationOf(context).invoke(context);
  }
}
