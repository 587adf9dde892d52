package dev.satsuma.jcache;

import dev.satsuma.cache.RemovalListener;
import dev.satsuma.jcache.internal.operation.Operations;
import dev.satsuma.jcache.internal.operation.Pipeline;
import javax.cache.CacheManager;
import javax.cache.configuration.CacheEntryListenerConfiguration;
import javax.cache.configuration.Configuration;

/** A pipeline's operations without a manager, whose object graph Lincheck cannot walk. */
final class Unmanaged extends Operations<String, Object> {
  Unmanaged(Pipeline<String, Object> pipeline) {
    super(pipeline, Runnable::run);
  }

  @Override
  protected void expectExpiry() {}

  @Override
  public void close() {}

  @Override
  public CacheManager getCacheManager() {
    return null;
  }

  @Override
  public <C extends Configuration<String, Object>> C getConfiguration(Class<C> type) {
    throw new AssertionError();
  }

  @Override
  public <T> T unwrap(Class<T> type) {
    return type.cast(this);
  }

  @Override
  public void registerCacheEntryListener(CacheEntryListenerConfiguration<String, Object> listener) {
    throw new AssertionError();
  }

  @Override
  public void deregisterCacheEntryListener(
      CacheEntryListenerConfiguration<String, Object> listener) {
    throw new AssertionError();
  }

  @Override
  public void addEvictionListener(RemovalListener<String, Object> listener) {
    throw new AssertionError();
  }

  @Override
  public void removeEvictionListener(RemovalListener<String, Object> listener) {
    throw new AssertionError();
  }
}
