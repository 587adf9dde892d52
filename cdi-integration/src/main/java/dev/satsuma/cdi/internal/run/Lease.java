package dev.satsuma.cdi.internal.run;

import static java.util.concurrent.TimeUnit.NANOSECONDS;

import dev.satsuma.cdi.internal.Failures;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeoutException;
import java.util.function.Consumer;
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

  /** The loader's stage. The cache cancels it at its load timeout. */
  private final CompletableFuture<@Nullable Object> result = new CompletableFuture<>();

  /** What the cache answers: this run's value, another's, or a stale one. */
  private CompletableFuture<@Nullable Object> answer = CompletableFuture.completedFuture(null);

  /** Whether the method returned within the load timeout, which its commit may then outlast. */
  private volatile boolean returnedInTime;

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
    abandon();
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
    } else if (!shared && (returnedInTime || !result.isCancelled())) {
      put.run();
    }
  }

  boolean isHeld() {
    return granted.isDone() && !result.isDone();
  }

  /** Fails the load, and returns the stale value that stands in for it, if there is one. */
  @Nullable Object fail(Throwable failure) {
    if (!granted.isDone() || !result.completeExceptionally(failure)) {
      return null;
    }
    try {
      return awaitAnswer();
    } catch (ExecutionException | TimeoutException | CancellationException noStaleValue) {
      return null;
    }
  }

  /** Passes on the stale value that the cache answers with if the method outlasts its timeout. */
  @SuppressWarnings("FutureReturnValueIgnored") // Without a stale value there is nothing to do.
  void whenTimedOut(Consumer<Object> takeStale) {
    CompletableFuture<@Nullable Object> atTimeout = answer;
    result.whenComplete(
        (value, failure) -> {
          if (result.isCancelled() && !returnedInTime) {
            atTimeout.thenAccept(stale -> Optional.ofNullable(stale).ifPresent(takeStale));
          }
        });
  }

  /** Frees the key, unless the load has ended already. Only a null result ends a stale value. */
  void release(Outcome outcome) {
    if (outcome instanceof Outcome.Returned returned && returned.value() == null) {
      result.complete(null);
    } else {
      abandon();
    }
  }

  /**
   * Frees the key without a word about the source. A cache takes an interruption to mean that: it
   * keeps its stale value, and a caller that waits for the load takes it over.
   */
  void abandon() {
    if (!result.isDone()) {
      result.completeExceptionally(new InterruptedException("The run has no result to store"));
    }
  }

  /** Says that the method has returned, and frees the key if the commit does not follow in time. */
  void awaitCommit(Duration limit, Scheduler scheduler) {
    returnedInTime = !result.isCancelled();
    scheduler.watch(result, limit, this::abandon);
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
