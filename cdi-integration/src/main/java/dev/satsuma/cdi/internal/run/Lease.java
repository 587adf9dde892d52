package dev.satsuma.cdi.internal.run;

import static java.util.concurrent.TimeUnit.NANOSECONDS;

import dev.satsuma.cdi.internal.Failures;
import java.time.Duration;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeoutException;
import javax.cache.CacheException;
import org.jspecify.annotations.Nullable;

/**
 * A run's place as the load of its key, in a Satsuma cache that is shared or keeps stale values.
 * The cache then applies its own rules for loads: one at a time across the nodes, overruled by any
 * node's change, and answered by a stale value if it fails.
 *
 * <p>The cache's loader only says that it was called and returns a stage. So the method still runs
 * on its caller's thread, and its result can be handed over after the commit.
 */
final class Lease {
  private final boolean shared;
  private final Duration answerLimit;

  /** Completes when the cache calls the loader. */
  private final CompletableFuture<Boolean> granted = new CompletableFuture<>();

  /** The loader's stage. Null releases the key, and the cache cancels it at its load timeout. */
  private final CompletableFuture<@Nullable Object> result = new CompletableFuture<>();

  /** What the cache answers: this run's value, another's, or a stale one. */
  private CompletableFuture<@Nullable Object> answer = CompletableFuture.completedFuture(null);

  /** Creates a lease that is not held. */
  Lease(SatsumaSupport cache, Duration answerLimit) {
    this.shared = cache.isShared();
    this.answerLimit = answerLimit;
  }

  /**
   * Asks for the key, and waits while another load has it.
   *
   * @return the cache's answer, or null if the caller must run the method, with the key or without
   */
  @Nullable Object acquire(SatsumaSupport cache, Object key, Duration limit) {
    long deadline = System.nanoTime() + limit.toNanos();
    try {
      // Another load that ends without a value leaves the key free, so it is asked for again.
      do {
        answer =
            cache.load(
                key,
                () -> {
                  granted.complete(true);
                  return result;
                });
        CompletableFuture.anyOf(granted, answer).get(deadline - System.nanoTime(), NANOSECONDS);
      } while (!granted.isDone()
          && answer.getNow(null) == null
          && deadline - System.nanoTime() > 0);
      if (granted.isDone()) {
        return null;
      }
      return answer.getNow(null);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    } catch (ExecutionException | TimeoutException | CancellationException unanswered) {
      // The method can still answer. If the cache is down, the next read reports that.
    }
    answer.cancel(false);
    release();
    return null;
  }

  /**
   * Stores the run's value as the result of its load.
   *
   * @param put stores it without a lease, which only a cache of this process allows
   */
  void store(Object value, Runnable put) {
    if (granted.isDone() && result.complete(value)) {
      try {
        awaitAnswer();
      } catch (ExecutionException e) {
        throw Failures.rethrow(e.getCause() != null ? e.getCause() : e);
      } catch (TimeoutException e) {
        throw new CacheException("The cache did not confirm the result in time", e);
      }
    } else if (!shared && !result.isCancelled()) {
      put.run();
    }
  }

  /** Fails the load, and returns the stale value that stands in for it, if there is one. */
  @Nullable Object fail(Throwable failure) {
    if (!granted.isDone() || !(result.completeExceptionally(failure) || result.isCancelled())) {
      return null;
    }
    try {
      return awaitAnswer();
    } catch (ExecutionException | TimeoutException | CancellationException noStaleValue) {
      return null;
    }
  }

  /** Frees the key, unless the load has ended already. */
  void release() {
    result.complete(null);
  }

  /** Frees the key if the load has not ended in time. */
  void releaseAfter(Duration limit, Scheduler scheduler) {
    scheduler.watch(result, limit, this::release);
  }

  private @Nullable Object awaitAnswer() throws ExecutionException, TimeoutException {
    try {
      return answer.get(answerLimit.toNanos(), NANOSECONDS);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      return null;
    }
  }
}
