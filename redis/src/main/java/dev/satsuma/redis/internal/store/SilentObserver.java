package dev.satsuma.redis.internal.store;

import dev.satsuma.cache.RemovalCause;
import dev.satsuma.cache.RemovalNotification;
import dev.satsuma.jcache.internal.store.StoreObserver;
import org.jspecify.annotations.Nullable;

/** The observer of a store that serves a shared one. It hears nothing. */
class SilentObserver<K, T> implements StoreObserver<K, T> {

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
