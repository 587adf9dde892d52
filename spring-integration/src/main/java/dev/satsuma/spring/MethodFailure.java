package dev.satsuma.spring;

import static java.util.Objects.requireNonNullElse;

import java.util.concurrent.CompletionException;
import javax.cache.CacheException;
import org.jspecify.annotations.Nullable;

/** Carries what a method threw through the cache, and tells it from a failure of the cache. */
@SuppressWarnings("serial") // It is unwrapped before any caller sees it.
final class MethodFailure extends RuntimeException {
  final Throwable thrown;

  private MethodFailure(Throwable thrown, @Nullable Throwable cause) {
    super("A cached method threw " + thrown.getClass().getName(), cause, false, false);
    this.thrown = thrown;
  }

  /** Returns a failure that every caller who waited for the method gets. */
  static MethodFailure shared(Throwable thrown) {
    return new MethodFailure(thrown, thrown);
  }

  /** Returns a failure that only the caller who ran the method gets. */
  static MethodFailure unshared(Throwable thrown) {
    return new MethodFailure(thrown, null);
  }

  boolean isShared() {
    return getCause() != null;
  }

  static Throwable withoutCompletion(Throwable thrown) {
    return thrown instanceof CompletionException
        ? requireNonNullElse(thrown.getCause(), thrown)
        : thrown;
  }

  /**
   * Returns a failure of the cache in a form that can be thrown, or throws it if it is an error.
   */
  static RuntimeException unchecked(Throwable thrown) {
    if (thrown instanceof Error error) {
      throw error;
    }
    return thrown instanceof RuntimeException e ? e : new CacheException(thrown);
  }
}
