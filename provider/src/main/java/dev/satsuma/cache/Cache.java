package dev.satsuma.cache;

import static java.util.Objects.requireNonNull;

import dev.satsuma.cache.internal.Loader;
import java.time.Duration;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.ConcurrentMap;
import java.util.concurrent.ExecutionException;
import java.util.function.BiPredicate;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * A concurrent map that may drop its entries. Keys and values are never null.
 *
 * <p><b>Invalidation wins.</b> Once a write or an invalidation has returned, no load or refresh of
 * that key which began before it is stored, and no later reader joins such a load.
 *
 * <p>Later releases may add methods to this interface, always with a default.
 */
@SuppressWarnings("exports") // The annotations are not needed to use this type.
public interface Cache<K, V> {
  /** Returns the key's value, or null. It does not wait for a load. */
  @Nullable V getIfPresent(Object key);

  /**
   * Returns the key's value, calling {@code loader} if it is absent. Concurrent callers share one
   * load, and its result or failure. A caller that is interrupted while it waits leaves with an
   * {@code ExecutionException} and its interrupt flag set. With {@link CacheBuilder#staleIfError},
   * an expired value may be returned in place of an exception.
   *
   * @throws ExecutionException if the loader threw a checked exception, or if the {@linkplain
   *     CacheBuilder#loadTimeout time limit} passed, when its cause is a {@code TimeoutException}
   * @throws UncheckedExecutionException if it threw an unchecked exception
   * @throws ExecutionError if it threw an error
   * @throws CacheLoader.InvalidCacheLoadException if it returned null
   * @throws IllegalStateException if waiting for the key would never end, as when a loader asks for
   *     its own key
   */
  V get(K key, Callable<? extends V> loader) throws ExecutionException;

  /**
   * Like {@link #get(Object, Callable)}, but never blocks: a load that is needed runs on the
   * cache's executor. The future fails with what the loader threw. It is the caller's own, so
   * cancelling it disturbs no one else.
   */
  CompletableFuture<V> getAsync(K key, Callable<? extends V> loader);

  /**
   * Like {@link #getAsync(Object, Callable)}, for a loader that returns a stage. The loader is
   * called on this thread, and no thread is held while its stage is pending.
   *
   * <p>That holds for the caches that {@link CacheBuilder} builds. The default, which is for other
   * implementations, waits for the stage inside {@code getAsync}.
   */
  default CompletableFuture<V> getAsyncFrom(
      K key, Supplier<? extends CompletionStage<? extends V>> loader) {
    requireNonNull(loader, "loader");
    return getAsync(key, () -> Loader.<K, V>async(k -> loader.get()).call(key));
  }

  /** Returns an unmodifiable map of those of the keys that are present, in the order given. */
  Map<K, V> getAllPresent(Iterable<?> keys);

  /** Stores a value, overruling any load of the key that is in progress. */
  void put(K key, V value);

  /**
   * Stores a value that expires after {@code lifetime}. That takes the place of the cache's own
   * expiry rules until the key is written again. It works on any cache.
   */
  void put(K key, V value, Duration lifetime);

  /** Stores each of the entries. */
  void putAll(Map<? extends K, ? extends V> entries);

  /** Removes the key's value, and discards any load of it that is in progress. */
  void invalidate(Object key);

  /** Invalidates each of the keys. */
  void invalidateAll(Iterable<?> keys);

  /** Removes every entry, and discards every load that is in progress. */
  void invalidateAll();

  /**
   * Tests every entry, and removes those that pass. It covers the loads that are in progress too:
   * each result is tested before it is stored, on the thread that stores it, which may be after
   * this method has returned. No later reader joins one of those loads.
   *
   * <p>That holds for the caches that {@link CacheBuilder} builds. The default, which is for other
   * implementations, tests only the entries of {@link #asMap}.
   */
  default void invalidateIf(BiPredicate<? super K, ? super V> test) {
    requireNonNull(test, "test");
    asMap().entrySet().removeIf(entry -> test.test(entry.getKey(), entry.getValue()));
  }

  /** Returns the number of entries, including expired or collected ones not yet cleaned up. */
  long size();

  /** Returns the statistics so far, which are all zero without {@code recordStats}. */
  CacheStats stats();

  /** Removes every expired or collected entry now. Ordinary use does this bit by bit. */
  void cleanUp();

  /**
   * Returns a live view. Its {@code compute} and {@code merge} methods are atomic and run their
   * function once, outside the cache's locks; the function must not write its own key. Reads
   * through the view load no absent key and count no hit or miss, but {@code get} refreshes an
   * entry that is due for it. Iterators are weakly consistent.
   */
  ConcurrentMap<K, V> asMap();

  /** Returns the controls of this cache's bound. */
  Policy<K> policy();
}
