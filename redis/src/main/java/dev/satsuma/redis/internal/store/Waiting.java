package dev.satsuma.redis.internal.store;

import static java.util.Objects.requireNonNull;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import dev.satsuma.cache.internal.Failures;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import javax.cache.CacheException;
import org.jspecify.annotations.Nullable;

/** Waiting for a future on behalf of a caller of the cache. */
final class Waiting {
  private Waiting() {}

  /** Gives a future the outcome of another. */
  static <T> void complete(
      CompletableFuture<T> future, @Nullable T result, @Nullable Throwable failure) {
    if (failure == null) {
      future.complete(result);
    } else {
      future.completeExceptionally(Failures.unwrap(failure));
    }
  }

  /** Returns the result, or throws the failure as it is. An interrupt ends the wait. */
  @CanIgnoreReturnValue
  static <T extends @Nullable Object> T await(String what, CompletableFuture<T> future) {
    try {
      return future.get();
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new CacheException("Interrupted while waiting for " + what, e);
    } catch (ExecutionException e) {
      throw Failures.rethrow(requireNonNull(e.getCause()));
    }
  }
}
