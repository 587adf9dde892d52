package dev.satsuma.cache;

import dev.satsuma.cache.internal.concurrent.Futures;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.function.Function;

/** A cache that fetches absent values through its {@link CacheLoader}. */
public interface LoadingCache<K, V> extends Cache<K, V>, Function<K, V> {
  /**
   * Returns the key's value, loading it if it is absent, as {@link #get(Object, Callable)} does.
   *
   * @throws ExecutionException if the loader threw a checked exception
   */
  V get(K key) throws ExecutionException;

  /**
   * Like {@link #get(Object)}, but a checked exception is an {@link UncheckedExecutionException}.
   */
  V getUnchecked(K key);

  /** Like {@link #getAsync(Object, Callable)}, with the cache's loader. */
  CompletableFuture<V> getAsync(K key);

  /**
   * Returns an unmodifiable map of the keys' values, in the order given. Absent keys are loaded by
   * one call of {@link CacheLoader#loadAll}, except those that another caller is loading already.
   *
   * @throws ExecutionException if the loader threw a checked exception
   */
  Map<K, V> getAll(Iterable<? extends K> keys) throws ExecutionException;

  /** Like {@link #getAll}, but never blocks. The future fails with what the loader threw. */
  default CompletableFuture<Map<K, V>> getAllAsync(Iterable<? extends K> keys) {
    Map<K, CompletableFuture<V>> loads = new LinkedHashMap<>();
    keys.forEach(key -> loads.computeIfAbsent(key, this::getAsync));
    return Futures.collect(loads.entrySet(), new LinkedHashMap<>())
        .thenApply(Collections::unmodifiableMap);
  }

  /**
   * Reloads the key, or loads it if it is absent, unless that is already under way. Readers get the
   * old value meanwhile. A failure is logged and keeps the old value.
   */
  void refresh(K key);

  /** The same as {@link #getUnchecked}. */
  @Override
  default V apply(K key) {
    return getUnchecked(key);
  }
}
