package dev.satsuma.cdi.internal.transaction;

import java.lang.reflect.Method;
import java.util.List;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/**
 * Narayana, the transaction manager of WildFly and Quarkus, tells its callbacks that a transaction
 * committed even if a database failed in mid-commit. Only its own API shows that failure.
 */
final class NarayanaFailures {
  private static final String ACTION = "com.arjuna.ats.arjuna.coordinator.BasicAction";

  private NarayanaFailures() {}

  /**
   * Returns a test of whether a resource failed in the commit that this thread is completing. It is
   * always false with other transaction managers.
   */
  static BooleanSupplier detector(@Nullable ClassLoader loader) {
    try {
      Class<?> action = Class.forName(ACTION, false, loader);
      Method current = action.getMethod("Current");
      Method failures = action.getMethod("getDeferredThrowables");
      return () -> {
        try {
          Object committing = current.invoke(null);
          return committing != null && !((List<?>) failures.invoke(committing)).isEmpty();
        } catch (ReflectiveOperationException | RuntimeException e) {
          return false;
        }
      };
    } catch (ReflectiveOperationException | LinkageError other) {
      return () -> false;
    }
  }
}
