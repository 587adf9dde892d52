package dev.satsuma.jcache;

/**
 * Copies the keys and values of a cache that stores by value, as they enter and as they leave.
 *
 * <p>It is called from many threads at once, outside the cache's locks, and never with null.
 */
public interface Copier {
  /**
   * Returns an object that later changes to {@code object} do not affect, nor the other way round.
   * An immutable object may be returned as it is. The copy of a key must equal the key.
   *
   * @throws javax.cache.CacheException if the object cannot be copied
   */
  <T> T copy(T object);
}
