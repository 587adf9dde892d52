package dev.satsuma.cdi.internal.container;

import dev.satsuma.cdi.internal.operation.Operation;
import jakarta.enterprise.inject.spi.BeanManager;
import jakarta.interceptor.InvocationContext;
import java.io.Serializable;
import org.jspecify.annotations.Nullable;

/** Finds the operation of an intercepted call. */
public abstract class AbstractInterceptor implements Serializable {
  private static final long serialVersionUID = 1L;

  @SuppressWarnings("serial") // CDI requires this bean to be passivation capable.
  private final BeanManager beans;

  /** Null once the bean has been passivated. */
  private final transient @Nullable CachingRuntime runtime;

  /** An interceptor instance serves one bean instance, so its class is looked up once. */
  private transient volatile @Nullable ClassOperations operations;

  // Not injected into fields, because OpenWebBeans would leave those of a superclass null.
  AbstractInterceptor(BeanManager beans, CachingRuntime runtime) {
    this.beans = beans;
    this.runtime = runtime;
  }

  final Operation operationOf(InvocationContext context) {
    ClassOperations known = operations;
    if (known == null) {
      CachingRuntime current =
          runtime != null ? runtime : beans.createInstance().select(CachingRuntime.class).get();
      known = current.operationsOf(context.getTarget());
      operations = known;
    }
    return known.get(context.getMethod());
  }
}
