package dev.satsuma.jcache;

import dev.satsuma.cache.CacheStats;
import dev.satsuma.cache.Policy;
import dev.satsuma.cache.RemovalListener;
import java.time.Duration;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.function.BiPredicate;
import java.util.function.Function;
import java.util.function.Supplier;
import javax.cache.Cache;
import javax.cache.integration.CacheLoaderException;
import org.jspecify.annotations.Nullable;

/**
 * A JCache cache with the operations that the standard lacks. Get it with {@code
 * cache.unwrap(SatsumaCache.class)}. Its methods copy keys and values, count statistics and fire
 * events as the standard's do. Puts and removals call the writer; loads do not.
 *
 * <p>Later releases may add methods to this interface, always with a default.
 */
@SuppressWarnings("exports") // The annotations are not needed to use this type.
public interface SatsumaCache<K, V> extends Cache<K, V> {
  /**
   * Returns the number of entries held in this process, including expired or collected ones not yet
   * cleaned up.
   */
  long size();

  /** Returns the statistics since they were last cleared. Evictions include expiries. */
  CacheStats stats();

  /** Returns the controls of this cache's bound. */
  Policy<K> policy();

  /** Removes every expired entry now. */
  void cleanUp();

  /**
   * Returns the key's value or, if it is absent, puts and returns what {@code function} gives. The
   * function runs at most once, atomically; null stores nothing, and its exception is passed on.
   */
  @Nullable V computeIfAbsent(K key, Function<? super K, ? extends @Nullable V> function);

  /**
   * Returns the key's value, calling {@code loader} if it is absent, whether or not the cache reads
   * through. It is a load and not a put: the writer is not called, concurrent callers share one
   * result or failure, and a write or removal of the key overrules it without waiting for it. A
   * null result is returned and not stored.
   *
   * <p>The loader runs on this thread, unless the cache has a {@code loadTimeout}.
   *
   * @throws CacheLoaderException caused by the exception that the loader threw, or by a {@code
   *     TimeoutException}
   */
  default @Nullable V get(K key, Callable<? extends @Nullable V> loader) {
    throw unsupported("get with a loader");
  }

  /**
   * Like {@link #get(Object)}, but waits for no loader. The future is the caller's own, so
   * cancelling it disturbs no one else. A shared cache still waits for its server to answer.
   */
  default CompletableFuture<@Nullable V> getAsync(K key) {
    throw unsupported("getAsync");
  }

  /** Like {@link #get(Object, Callable)}, but the loader runs on the cache's executor. */
  default CompletableFuture<@Nullable V> getAsync(K key, Callable<? extends @Nullable V> loader) {
    throw unsupported("getAsync");
  }

  /**
   * Like {@link #getAsync(Object, Callable)}, for a loader that returns a stage. If the key is
   * absent and not in use, the loader is called on this thread. No thread is held while the stage
   * is pending.
   */
  default CompletableFuture<@Nullable V> getAsyncFrom(
      K key, Supplier<? extends CompletionStage<? extends @Nullable V>> loader) {
    throw unsupported("getAsyncFrom");
  }

  /**
   * Removes the entries that pass a test, with the events and writer calls of {@link #removeAll()}.
   * The results of loads that are in progress are tested too, and not stored if they pass. So the
   * test may be called after this returns, on other threads, and more than once for an entry.
   */
  default void invalidateIf(BiPredicate<? super K, ? super V> test) {
    throw unsupported("invalidateIf");
  }

  private UnsupportedOperationException unsupported(String method) {
    return new UnsupportedOperationException(
        getClass().getName() + " does not implement " + method);
  }

  /** Puts a value that expires after {@code lifetime}, whatever the cache's expiry rules. */
  void put(K key, V value, Duration lifetime);

  /**
   * Adds a listener for the entries that the cache removes of its own accord: for size, expiry or
   * collection. It finishes before the key is written or loaded again.
   */
  void addEvictionListener(RemovalListener<K, V> listener);

  /** Removes an eviction listener. */
  void removeEvictionListener(RemovalListener<K, V> listener);
}
