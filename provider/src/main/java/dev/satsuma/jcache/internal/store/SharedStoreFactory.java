package dev.satsuma.jcache.internal.store;

import dev.satsuma.jcache.Copier;
import dev.satsuma.jcache.SatsumaConfiguration;
import javax.cache.CacheException;

/** The service that supplies the store of a cache with the {@code shared} setting. */
public interface SharedStoreFactory {
  /**
   * Returns a connected store.
   *
   * @throws CacheException if the settings are wrong
   */
  <K, V> Store<K, V> open(StoreSetup<K, V> setup);

  /** Returns the copier of a cache that stores by value and has none of its own. */
  Copier copier(
      String cacheName,
      SatsumaConfiguration<?, ?> configuration,
      ClassLoader classes,
      Copier builtIn);
}
