package dev.satsuma.jcache.internal;

import dev.satsuma.cache.ClockMode;
import dev.satsuma.cache.Eviction;
import dev.satsuma.cache.Expiry;
import dev.satsuma.cache.Ticker;
import dev.satsuma.cache.Weigher;
import dev.satsuma.jcache.Copier;
import dev.satsuma.jcache.SatsumaConfiguration;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Collections;
import java.util.concurrent.Executor;
import javax.cache.configuration.CacheEntryListenerConfiguration;
import javax.cache.configuration.Factory;
import javax.cache.configuration.MutableConfiguration;
import javax.cache.expiry.ExpiryPolicy;
import javax.cache.integration.CacheLoader;
import javax.cache.integration.CacheWriter;
import org.jspecify.annotations.Nullable;

/** A copy of a configuration that refuses every change, as {@code getConfiguration} must return. */
public final class ImmutableConfiguration<K, V> extends SatsumaConfiguration<K, V> {
  private static final long serialVersionUID = 1;

  /** False while the inherited constructor adds the listeners. */
  private final boolean built;

  public ImmutableConfiguration(SatsumaConfiguration<K, V> original) {
    super(original);
    built = true;
  }

  private static UnsupportedOperationException refusal() {
    return new UnsupportedOperationException(
        "A cache's configuration is immutable; copy it with new SatsumaConfiguration<>(it)");
  }

  @Override
  public Iterable<CacheEntryListenerConfiguration<K, V>> getCacheEntryListenerConfigurations() {
    return Collections.unmodifiableSet(listenerConfigurations);
  }

  @Override
  public MutableConfiguration<K, V> addCacheEntryListenerConfiguration(
      CacheEntryListenerConfiguration<K, V> listener) {
    if (built) {
      throw refusal();
    }
    return super.addCacheEntryListenerConfiguration(listener);
  }

  @Override
  public MutableConfiguration<K, V> setTypes(Class<K> keyType, Class<V> valueType) {
    throw refusal();
  }

  @Override
  public MutableConfiguration<K, V> removeCacheEntryListenerConfiguration(
      CacheEntryListenerConfiguration<K, V> listener) {
    throw refusal();
  }

  @Override
  public MutableConfiguration<K, V> setCacheLoaderFactory(
      Factory<? extends CacheLoader<K, V>> factory) {
    throw refusal();
  }

  @Override
  public MutableConfiguration<K, V> setCacheWriterFactory(
      Factory<? extends CacheWriter<? super K, ? super V>> factory) {
    throw refusal();
  }

  @Override
  public MutableConfiguration<K, V> setExpiryPolicyFactory(
      Factory<? extends ExpiryPolicy> factory) {
    throw refusal();
  }

  @Override
  public MutableConfiguration<K, V> setReadThrough(boolean enabled) {
    throw refusal();
  }

  @Override
  public MutableConfiguration<K, V> setWriteThrough(boolean enabled) {
    throw refusal();
  }

  @Override
  public MutableConfiguration<K, V> setStoreByValue(boolean enabled) {
    throw refusal();
  }

  @Override
  public MutableConfiguration<K, V> setStatisticsEnabled(boolean enabled) {
    throw refusal();
  }

  @Override
  public MutableConfiguration<K, V> setManagementEnabled(boolean enabled) {
    throw refusal();
  }

  @Override
  public SatsumaConfiguration<K, V> setMaximumSize(long maximumSize) {
    throw refusal();
  }

  @Override
  public SatsumaConfiguration<K, V> setMaximumWeight(long maximumWeight) {
    throw refusal();
  }

  @Override
  public SatsumaConfiguration<K, V> setMaximumBytes(long maximumBytes) {
    throw refusal();
  }

  @Override
  public SatsumaConfiguration<K, V> setMaximumBytes(String sizeOrShare) {
    throw refusal();
  }

  @Override
  public SatsumaConfiguration<K, V> setInitialCapacity(int initialCapacity) {
    throw refusal();
  }

  @Override
  public SatsumaConfiguration<K, V> setConcurrencyLevel(int concurrencyLevel) {
    throw refusal();
  }

  @Override
  public SatsumaConfiguration<K, V> setEviction(@Nullable Eviction eviction) {
    throw refusal();
  }

  @Override
  public SatsumaConfiguration<K, V> setSizing(boolean sizing) {
    throw refusal();
  }

  @Override
  public SatsumaConfiguration<K, V> setClock(@Nullable ClockMode clock) {
    throw refusal();
  }

  @Override
  public SatsumaConfiguration<K, V> setExpireAfterWrite(@Nullable Duration expireAfterWrite) {
    throw refusal();
  }

  @Override
  public SatsumaConfiguration<K, V> setExpireAfterAccess(@Nullable Duration expireAfterAccess) {
    throw refusal();
  }

  @Override
  public SatsumaConfiguration<K, V> setRefreshAfterWrite(@Nullable Duration refreshAfterWrite) {
    throw refusal();
  }

  @Override
  public SatsumaConfiguration<K, V> setLoadTimeout(@Nullable Duration loadTimeout) {
    throw refusal();
  }

  @Override
  public SatsumaConfiguration<K, V> setStaleIfError(@Nullable Duration staleIfError) {
    throw refusal();
  }

  @Override
  public SatsumaConfiguration<K, V> setRefreshBatch(int refreshBatch) {
    throw refusal();
  }

  @Override
  public SatsumaConfiguration<K, V> setExpiryJitter(double expiryJitter) {
    throw refusal();
  }

  @Override
  public SatsumaConfiguration<K, V> setWeakKeys(boolean weakKeys) {
    throw refusal();
  }

  @Override
  public SatsumaConfiguration<K, V> setWeakValues(boolean weakValues) {
    throw refusal();
  }

  @Override
  public SatsumaConfiguration<K, V> setSoftValues(boolean softValues) {
    throw refusal();
  }

  @Override
  public SatsumaConfiguration<K, V> setWeigherFactory(
      @Nullable Factory<? extends Weigher<? super K, ? super V>> weigherFactory) {
    throw refusal();
  }

  @Override
  public SatsumaConfiguration<K, V> setExpiryFactory(
      @Nullable Factory<? extends Expiry<? super K, ? super V>> expiryFactory) {
    throw refusal();
  }

  @Override
  public SatsumaConfiguration<K, V> setCopierFactory(
      @Nullable Factory<? extends Copier> copierFactory) {
    throw refusal();
  }

  @Override
  public SatsumaConfiguration<K, V> setTickerFactory(
      @Nullable Factory<? extends Ticker> tickerFactory) {
    throw refusal();
  }

  @Override
  public SatsumaConfiguration<K, V> setExecutorFactory(
      @Nullable Factory<? extends Executor> executorFactory) {
    throw refusal();
  }

  @Override
  public SatsumaConfiguration<K, V> setOffHeap(long bytes) {
    throw refusal();
  }

  @Override
  public SatsumaConfiguration<K, V> setOffHeap(String size) {
    throw refusal();
  }

  @Override
  public SatsumaConfiguration<K, V> setDisk(long bytes) {
    throw refusal();
  }

  @Override
  public SatsumaConfiguration<K, V> setDisk(String size) {
    throw refusal();
  }

  @Override
  public SatsumaConfiguration<K, V> setDiskDirectory(@Nullable Path directory) {
    throw refusal();
  }

  @Override
  public SatsumaConfiguration<K, V> setDiskPersistent(boolean diskPersistent) {
    throw refusal();
  }

  @Override
  public SatsumaConfiguration<K, V> setShared(@Nullable String shared) {
    throw refusal();
  }

  @Override
  public SatsumaConfiguration<K, V> setSharedOption(String name, @Nullable String value) {
    throw refusal();
  }
}
