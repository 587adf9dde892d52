package dev.satsuma.redis.internal.store;

import dev.satsuma.cache.Weigher;
import dev.satsuma.cache.internal.Lifetimes;
import dev.satsuma.jcache.SatsumaConfiguration;
import dev.satsuma.jcache.internal.store.LocalStore;
import dev.satsuma.jcache.internal.store.StoreObserver;
import dev.satsuma.jcache.internal.store.StoreSetup;
import org.jspecify.annotations.Nullable;

/** Opens the stores in this process that serve a shared one. */
final class LocalStores {
  private LocalStores() {}

  /** Returns a store that never has an entry, and only shares loads and queues claims. */
  static <K, T> LocalStore<K, T> forClaims(StoreSetup<?, ?> shared) {
    var configuration =
        new SatsumaConfiguration<K, T>().setLoadTimeout(shared.configuration().getLoadTimeout());
    return open(
        shared,
        configuration,
        new Lifetimes.Fixed<>(0, 0, Lifetimes.KEEP),
        null,
        new SilentObserver<>());
  }

  /** Returns a store of a bounded number of notes, which may be lost at any time. */
  static <K, T> LocalStore<K, T> bounded(StoreSetup<?, ?> shared, long size) {
    var configuration = new SatsumaConfiguration<K, T>().setMaximumSize(size);
    return open(shared, configuration, Lifetimes.eternal(), null, new SilentObserver<>());
  }

  static <K, T> LocalStore<K, T> open(
      StoreSetup<?, ?> shared,
      SatsumaConfiguration<K, T> configuration,
      Lifetimes<K, T> lifetimes,
      @Nullable Weigher<K, T> weigher,
      StoreObserver<K, T> observer) {
    return new LocalStore<>(
        new StoreSetup<>(
            shared.cacheName(),
            shared.classLoader(),
            configuration,
            lifetimes,
            shared.ticker(),
            weigher,
            null,
            observer,
            shared.executor(),
            shared.loadExecutor(),
            shared.workers()));
  }
}
