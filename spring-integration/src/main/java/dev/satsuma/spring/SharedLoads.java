package dev.satsuma.spring;

import static dev.satsuma.spring.CommittedEntries.toStoredValue;
import static dev.satsuma.spring.MethodFailure.unchecked;
import static dev.satsuma.spring.MethodFailure.withoutCompletion;
import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.CompletableFuture.failedFuture;

import dev.satsuma.spring.Watches.Watch;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.CompletionStage;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.springframework.cache.Cache.ValueRetrievalException;
import org.springframework.cache.interceptor.CacheOperationInvoker.ThrowableWrapper;

/**
 * Runs {@code sync=true} methods as loads of the cache: on the caller's thread, once for all
 * callers, and overruled by any change of the key. Results are in their stored form.
 *
 * <p>A load that gives null has nothing to share, and each of its waiters runs the method alone.
 */
final class SharedLoads {
  private final CommittedEntries committed;
  private final RunningMethods running = new RunningMethods();

  SharedLoads(CommittedEntries committed) {
    this.committed = committed;
  }

  Object get(Object key, Callable<?> method, @Nullable PendingChanges pending) {
    if (pending != null && pending.hides(key)) {
      CompletableFuture<Object> own = pending.ownValue(key);
      return own != null && own.isDone() ? own.join() : runAlone(key, method, pending);
    }
    if (committed.watches().isInDoubt(key)) {
      return runAlone(key, method, pending);
    }
    Object stored = new BlockingCall(committed, running, key, method, pending).load();
    return stored != null ? stored : runAlone(key, method, pending);
  }

  private Object runAlone(Object key, Callable<?> method, @Nullable PendingChanges pending) {
    Supplier<CompletableFuture<Object>> run =
        () -> {
          try {
            return completedFuture(toStoredValue(method.call()));
          } catch (Exception e) {
            throw new ValueRetrievalException(key, method, e);
          }
        };
    try {
      return startAlone(key, run, pending).join();
    } catch (CompletionException e) {
      throw unchecked(withoutCompletion(e));
    }
  }

  /**
   * In a transaction the method is not shared. A waiter that was left without a result would have
   * to run it later, on a thread that has neither its transaction nor its security context.
   */
  CompletableFuture<Object> getAsync(
      Object key,
      Supplier<? extends CompletableFuture<?>> method,
      @Nullable PendingChanges pending) {
    Supplier<CompletableFuture<Object>> start =
        () -> method.get().thenApply(CommittedEntries::toStoredValue);
    if (pending != null) {
      CompletableFuture<Object> own = pending.ownValue(key);
      if (own != null) {
        return own;
      }
      Object stored = pending.hides(key) ? null : committed.get(key);
      return stored != null ? completedFuture(stored) : startAlone(key, start, pending);
    }
    if (committed.watches().isInDoubt(key)) {
      return startAlone(key, start, null);
    }
    AsyncCall call = new AsyncCall(start);
    CompletableFuture<@Nullable Object> load = committed.nativeCache().getAsyncFrom(key, call);
    if (call.thrown != null && load.isCompletedExceptionally()) {
      throw call.thrown;
    }
    return load.exceptionally(SharedLoads::rethrowIfShared)
        .thenCompose(
            stored -> {
              if (stored != null) {
                return completedFuture(stored);
              }
              return call.result != null ? call.result : startAlone(key, start, null);
            });
  }

  /** One caller's offer to start the method, which the cache takes if the key is free. */
  private final class AsyncCall implements Supplier<CompletionStage<@Nullable Object>> {
    private final Supplier<CompletableFuture<Object>> start;
    volatile @Nullable CompletableFuture<Object> result;
    volatile @Nullable RuntimeException thrown;

    AsyncCall(Supplier<CompletableFuture<Object>> start) {
      this.start = start;
    }

    @Override
    public CompletionStage<@Nullable Object> get() {
      CompletableFuture<Object> started;
      try {
        started = start.get();
      } catch (RuntimeException e) {
        thrown = e;
        Throwable original = e instanceof ThrowableWrapper wrapper ? wrapper.getOriginal() : e;
        return failedFuture(MethodFailure.shared(original));
      }
      result = started;
      return started.handle(
          (stored, failure) -> {
            if (failure != null) {
              throw MethodFailure.shared(withoutCompletion(failure));
            }
            return committed.ifStorable(stored);
          });
    }
  }

  private static @Nullable Object rethrowIfShared(Throwable thrown) {
    Throwable cause = withoutCompletion(thrown);
    if (!(cause.getCause() instanceof MethodFailure failure)) {
      throw new CompletionException(cause);
    }
    if (failure.isShared()) {
      throw new CompletionException(failure.thrown);
    }
    return null;
  }

  private CompletableFuture<Object> startAlone(
      Object key, Supplier<CompletableFuture<Object>> start, @Nullable PendingChanges pending) {
    if (pending != null) {
      long miss = pending.miss(key);
      return pending.loaded(key, miss, start.get());
    }
    Watch watch = committed.watches().open(key, start);
    try {
      return start
          .get()
          .thenApply(
              stored -> {
                committed.storeLate(watch, stored);
                return stored;
              })
          .whenComplete((stored, failure) -> watch.close());
    } catch (RuntimeException | Error e) {
      watch.close();
      throw e;
    }
  }
}
