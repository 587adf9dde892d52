package dev.satsuma.jcache.internal.store;

import javax.cache.CacheException;

/** The service that supplies the store of a cache with the {@code shared} setting. */
public interface SharedStoreFactory {
  /**
   * Returns a connected store.
   *
   * @throws CacheException if the settings are wrong
   */
  <K, V> Store<K, V> open(StoreSetup<K, V> setup);
}
