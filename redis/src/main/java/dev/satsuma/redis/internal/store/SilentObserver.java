package dev.satsuma.redis.internal.store;

import dev.satsuma.cache.RemovalCause;
import dev.satsuma.cache.RemovalNotification;
import dev.satsuma.cache.Weigher;
import dev.satsuma.cache.internal.Lifetimes;
import dev.satsuma.jcache.SatsumaConfiguration;
import dev.satsuma.jcache.internal.store.LocalStore;
import dev.satsuma.jcache.internal.store.StoreObserver;
import dev.satsuma.jcache.internal.store.StoreSetup;
import org.jspecify.annotations.Nullable;

/** A store in this process that serves a shared one. As its observer, this class hears nothing. */
class SilentObserver<K, T> implements StoreObserver<K, T> {
  final LocalStore<K, T> open(
      StoreSetup<?, ?> shared,
      SatsumaConfiguration<K, T> configuration,
      Lifetimes<K, T> lifetimes,
      @Nullable Weigher<K, T> weigher) {
    return new LocalStore<>(
        new StoreSetup<>(
            shared.cacheName(),
            shared.classLoader(),
            configuration,
            lifetimes,
            shared.ticker(),
            weigher,
            null,
            this,
            shared.executor()));
  }

  @Override
  public boolean isListening() {
    return false;
  }

  @Override
  public boolean wants(RemovalCause cause) {
    return false;
  }

  @Override
  public void removed(RemovalNotification<K, T> notification) {}

  @Override
  public void countEviction(RemovalCause cause) {}

  @Override
  public void loaded(K key, @Nullable T oldValue, @Nullable T value) {}

  @Override
  public void changedElsewhere(K key, @Nullable T oldValue, @Nullable T value) {}
}
