package dev.satsuma.cache.internal;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import java.util.concurrent.CompletionException;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** For work that must go on after a failure and report it at the end. */
public final class Failures {
  private Failures() {}

  /** Returns the first failure, with the next one suppressed in it. */
  @SuppressWarnings("ReferenceEquality") // An exception cannot suppress itself.
  @CanIgnoreReturnValue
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
      throw rethrow(failure);
    }
  }

  /** Throws the failure as it is. The result lets a caller write {@code throw rethrow(e)}. */
  public static RuntimeException rethrow(Throwable failure) {
    return Failures.<RuntimeException>throwAs(failure);
  }

  /** Returns the failure of a stage, without the wrapper that dependent stages put around it. */
  public static Throwable unwrap(Throwable failure) {
    Throwable cause = failure.getCause();
    return failure instanceof CompletionException && cause != null ? cause : failure;
  }

  @SuppressWarnings("unchecked")
  private static <T extends Throwable> RuntimeException throwAs(Throwable failure) throws T {
    throw (T) failure;
  }
}
