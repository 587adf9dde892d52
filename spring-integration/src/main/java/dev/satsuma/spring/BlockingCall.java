package dev.satsuma.spring;

import static dev.satsuma.spring.CommittedEntries.toStoredValue;
import static java.util.Objects.requireNonNullElse;
import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.CompletableFuture.failedFuture;
import static org.springframework.core.NestedExceptionUtils.getMostSpecificCause;

import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeoutException;
import javax.cache.CacheException;
import javax.cache.integration.CacheLoaderException;
import org.jspecify.annotations.Nullable;
import org.springframework.cache.Cache.ValueRetrievalException;
import org.springframework.cache.interceptor.CacheOperationInvoker.ThrowableWrapper;

/**
 * One call of a {@code sync=true} method that returns its value directly. If the cache chooses this
 * call to load the key, the method runs on the caller's thread, which has its transaction and
 * security context.
 */
final class BlockingCall {
  private final CommittedEntries committed;
  private final RunningMethods running;
  private final Object key;
  private final Callable<?> method;
  private final @Nullable PendingChanges pending;
  private final Thread caller = Thread.currentThread();

  /** Completes if the cache, having had to wait for the key, asks for it on another thread. */
  private final CompletableFuture<Boolean> askedElsewhere = new CompletableFuture<>();

  /** What that other thread is given. It ends in null if the caller leaves without running. */
  private final CompletableFuture<@Nullable Object> answer = new CompletableFuture<>();

  private @Nullable Object result;
  private @Nullable MethodFailure failure;

  BlockingCall(
      CommittedEntries committed,
      RunningMethods running,
      Object key,
      Callable<?> method,
      @Nullable PendingChanges pending) {
    this.committed = committed;
    this.running = running;
    this.key = key;
    this.method = method;
    this.pending = pending;
  }

  /** Returns the value in its stored form, or null if another's load had nothing to share. */
  @Nullable Object load() {
    try {
      Object stored = await(committed.nativeCache().getAsyncFrom(key, this::start));
      return stored != null ? stored : result;
    } catch (InterruptedException e) {
      caller.interrupt();
      if (failure != null) {
        throw new ValueRetrievalException(key, method, failure.thrown);
      }
      if (result != null) {
        return result;
      }
      throw new CacheException("Interrupted while waiting for another call's result", e);
    } catch (ExecutionException e) {
      return recover(requireNonNullElse(e.getCause(), e));
    }
  }

  private CompletableFuture<@Nullable Object> start() {
    if (caller.equals(Thread.currentThread())) {
      return run();
    }
    askedElsewhere.complete(true);
    return answer;
  }

  @SuppressWarnings("FutureReturnValueIgnored") // Every outcome reaches the answer.
  private @Nullable Object await(CompletableFuture<@Nullable Object> load)
      throws ExecutionException, InterruptedException {
    if (!load.isDone() && !hasRun()) {
      try {
        if (!running.await(key, CompletableFuture.anyOf(load, askedElsewhere))) {
          return null;
        }
        if (!load.isDone()) {
          run()
              .whenComplete(
                  (stored, thrown) -> {
                    if (thrown == null) {
                      answer.complete(stored);
                    } else {
                      answer.completeExceptionally(thrown);
                    }
                  });
        }
      } finally {
        if (!hasRun()) {
          answer.complete(null);
        }
      }
    }
    // A transaction's own load ends only with the transaction.
    return pending != null && result != null ? result : load.get();
  }

  private boolean hasRun() {
    return result != null || failure != null;
  }

  private CompletableFuture<@Nullable Object> run() {
    long miss = pending == null ? 0 : pending.miss(key);
    Object stored;
    try {
      stored = toStoredValue(running.run(key, method));
    } catch (Exception e) {
      // A failure in a transaction may come from what that has not committed.
      boolean concernsOthers =
          pending == null
              && !caller.isInterrupted()
              && !(getMostSpecificCause(e) instanceof InterruptedException);
      failure = concernsOthers ? MethodFailure.shared(e) : MethodFailure.unshared(e);
      return failedFuture(failure);
    }
    CompletableFuture<@Nullable Object> outcome =
        pending == null
            ? completedFuture(committed.ifStorable(stored))
            : pending.loadedUnderClaim(key, miss, stored);
    result = stored;
    return outcome;
  }

  private @Nullable Object recover(Throwable thrown) {
    boolean timedOut = thrown.getCause() instanceof TimeoutException;
    if (failure != null) {
      if (timedOut) {
        // The time limit has interrupted the method, so what that threw is only a symptom.
        CacheLoaderException timeout = new CacheLoaderException(thrown.getCause());
        timeout.addSuppressed(
            failure.thrown instanceof ThrowableWrapper wrapper
                ? wrapper.getOriginal()
                : failure.thrown);
        throw new ValueRetrievalException(key, method, timeout);
      }
      throw new ValueRetrievalException(key, method, failure.thrown);
    }
    if (thrown.getCause() instanceof MethodFailure anothers) {
      if (anothers.isShared()) {
        throw new ValueRetrievalException(key, method, anothers.thrown);
      }
      return null;
    }
    if (result != null && timedOut) {
      // The time limit frees those who wait. This caller has done the work.
      return result;
    }
    throw MethodFailure.unchecked(thrown);
  }
}
