package dev.satsuma.cdi.internal;

import java.util.List;
import java.util.concurrent.CompletionException;
import java.util.function.Predicate;

/** Selects, unwraps and rethrows what methods throw. */
public final class Failures {
  private Failures() {}

  /** Returns the test that a pair of exception lists stands for; the standard sets their rules. */
  public static Predicate<Throwable> filter(
      Class<?>[] include, Class<?>[] exclude, boolean ifBothEmpty) {
    List<Class<?>> included = List.of(include);
    List<Class<?>> excluded = List.of(exclude);
    if (included.isEmpty() && excluded.isEmpty()) {
      return failure -> ifBothEmpty;
    }
    return failure ->
        (included.isEmpty() || included.stream().anyMatch(type -> type.isInstance(failure)))
            && excluded.stream().noneMatch(type -> type.isInstance(failure));
  }

  /** Returns the failure of a stage without the wrapper that dependent stages add. */
  public static Throwable unwrap(Throwable failure) {
    Throwable cause = failure.getCause();
    return failure instanceof CompletionException && cause != null ? cause : failure;
  }

  /** Attaches a second failure to the one that the caller gets. */
  @SuppressWarnings("ReferenceEquality") // A throwable refuses to suppress itself.
  public static void suppress(Throwable failure, Throwable second) {
    if (failure != second) {
      failure.addSuppressed(second);
    }
  }

  /** Throws a method's failure as it is: a method may declare a plain {@code Throwable}. */
  @SuppressWarnings("unchecked")
  public static <T extends Throwable> RuntimeException rethrow(Throwable failure) throws T {
    throw (T) failure;
  }
}
