package dev.satsuma.jcache;

import dev.satsuma.cache.CacheStats;
import dev.satsuma.cache.Policy;
import dev.satsuma.cache.RemovalListener;
import java.time.Duration;
import java.util.function.Function;
import javax.cache.Cache;
import org.jspecify.annotations.Nullable;

/**
 * What {@code cache.unwrap(SatsumaCache.class)} gives: the same cache, with what JCache lacks.
 * These calls copy, write through, count and fire events like all others.
 *
 * <p>Later releases may add methods to this interface, always with a default.
 */
@SuppressWarnings("exports") // The annotations are not needed to use this type.
public interface SatsumaCache<K, V> extends Cache<K, V> {
  /** Returns the number of entries held in this process, dead ones not yet cleaned up included. */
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
