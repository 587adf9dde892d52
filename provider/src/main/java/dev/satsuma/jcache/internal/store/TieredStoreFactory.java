package dev.satsuma.jcache.internal.store;

import java.util.Optional;
import java.util.ServiceLoader;
import java.util.stream.Stream;
import javax.cache.CacheException;

/** The service that supplies the store of a cache with {@code offHeap} or {@code disk}. */
public interface TieredStoreFactory {
  /**
   * Returns an open store.
   *
   * @throws CacheException if its directory is in use, or cannot be used
   */
  <K, V> Store<K, V> open(StoreSetup<K, V> setup);

  /** Returns the service, if its jar is beside this one or the application's. */
  static Optional<TieredStoreFactory> find(ClassLoader application) {
    return Stream.of(TieredStoreFactory.class.getClassLoader(), application)
        .flatMap(
            classes -> ServiceLoader.load(TieredStoreFactory.class, classes).findFirst().stream())
        .findFirst();
  }
}
