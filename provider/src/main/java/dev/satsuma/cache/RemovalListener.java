package dev.satsuma.cache;

/**
 * Hears of every value that leaves a cache, exactly once and in order for each key.
 *
 * <p>It runs outside the cache's locks on a thread that is using the cache or on one of the cache's
 * own, and may use the cache itself. Several threads may be in it at once, for different keys. What
 * it throws is logged.
 */
@FunctionalInterface
public interface RemovalListener<K, V> {
  /** Called after the entry has left. Its key may have a new value by now. */
  void onRemoval(RemovalNotification<K, V> notification);
}
