package dev.satsuma.redis.internal.store;

import static java.util.Objects.requireNonNull;

import dev.satsuma.jcache.internal.store.LocalStore;
import dev.satsuma.redis.internal.server.Reply;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.RejectedExecutionException;
import org.jspecify.annotations.Nullable;

/**
 * What one cache's loads work with.
 *
 * @param local this process's loads, claims and calls of loaders. Its lifetimes are zero, so it
 *     never has an entry.
 * @param steps runs the steps of asynchronous loads that wait for Redis. It is not the executor of
 *     the loaders, which could all be waiting for those steps.
 * @param callbacks completes the callers' futures, so that their callbacks hold up no step
 */
record LoadContext<K, V>(
    RedisEntries<K, V> redis,
    LocalStore<K, LeasedLoad<K, V>> local,
    LoadedValues<K, V> values,
    StaleValues<K, V> stale,
    LoadTimeLimit limit,
    Executor steps,
    Executor callbacks) {

  /**
   * Returns the value in the reply to a load's claim, or null if there is none. The next claim of
   * the lease passes over an entry that is unreadable.
   */
  @Nullable V presentValue(Lease lease, Reply reply) {
    if (!Scripts.is(Scripts.PRESENT, reply)) {
      return null;
    }
    byte[] entry = requireNonNull(reply.at(1).bytes());
    V value = redis.value(lease.name, entry);
    if (value == null) {
      lease.ignore(entry);
    }
    return value;
  }

  /**
   * Lets a load go on without a lease, and so without storing, if Redis is full, refuses it or is
   * being bypassed.
   */
  void checkMayLoadWithoutLease(Reply failure) {
    if (failure.isUnavailable() && !redis.client().bypasses()) {
      throw failure.failure();
    }
  }

  /** Returns the future for the caller of an asynchronous load. */
  <T> CompletableFuture<T> forCaller(CompletableFuture<T> load) {
    var own = new CompletableFuture<T>();
    CompletableFuture<T> unused =
        load.whenComplete(
            (result, failure) -> {
              try {
                callbacks.execute(() -> Waiting.complete(own, result, failure));
              } catch (RejectedExecutionException e) {
                Waiting.complete(own, result, failure);
              }
            });
    return own;
  }
}
