package dev.satsuma.cache.internal;

import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** For work that must go on after a failure and report it at the end. */
public final class Failures {
  private Failures() {}

  /** Returns the first failure, with the next one suppressed in it. */
  @SuppressWarnings("ReferenceEquality") // An exception cannot suppress itself.
  public static Throwable merge(@Nullable Throwable first, Throwable next) {
    if (first != null && first != next) {
      first.addSuppressed(next);
    }
    return first == null ? next : first;
  }

  /** Applies the action to every item, and then throws the first failure. */
  public static <T> void forEach(Iterable<T> items, Consumer<? super T> action) {
    Throwable failure = null;
    for (T item : items) {
      try {
        action.accept(item);
      } catch (Throwable e) {
        failure = merge(failure, e);
      }
    }
    throwIfAny(failure);
  }

  /** Throws the failure as it is, even a checked one that user code threw undeclared. */
  public static void throwIfAny(@Nullable Throwable failure) {
    if (failure != null) {
      Failures.<RuntimeException>rethrow(failure);
    }
  }

  @SuppressWarnings("unchecked")
  private static <T extends Throwable> void rethrow(Throwable failure) throws T {
    throw (T) failure;
  }
}
