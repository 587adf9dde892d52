package dev.satsuma.jcache.internal.store;

import dev.satsuma.cache.Ticker;
import dev.satsuma.cache.Weigher;
import dev.satsuma.cache.internal.Lifetimes;
import dev.satsuma.cache.internal.Loader;
import dev.satsuma.cache.internal.concurrent.WorkerPool;
import dev.satsuma.jcache.SatsumaConfiguration;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.Executor;
import org.jspecify.annotations.Nullable;

/**
 * What a store is built from.
 *
 * @param configuration the effective configuration, settings included
 * @param lifetimes the JCache expiry policy or per-entry expiry. The configuration's {@code
 *     expireAfterWrite} and {@code expireAfterAccess} apply beside it, and the earliest wins.
 * @param reloader gives the fresh values of one key, or of up to {@code refreshBatch}, and leaves
 *     out those that are gone; absent unless the cache refreshes
 * @param executor runs refreshes and other background work
 * @param loadExecutor runs blocking loaders for callers that do not wait
 * @param workers the manager's threads and timer, which end with its last cache
 */
@SuppressWarnings("exports") // Other modules only pass the workers on.
public record StoreSetup<K, V>(
    String cacheName,
    ClassLoader classLoader,
    SatsumaConfiguration<K, V> configuration,
    Lifetimes<K, V> lifetimes,
    Ticker ticker,
    @Nullable Weigher<? super K, ? super V> weigher,
    @Nullable Loader<Set<K>, Map<K, V>> reloader,
    StoreObserver<K, V> observer,
    Executor executor,
    Executor loadExecutor,
    WorkerPool workers) {

  /** Returns the setup of a store that serves another, and has one executor for everything. */
  public StoreSetup(
      String cacheName,
      ClassLoader classLoader,
      SatsumaConfiguration<K, V> configuration,
      Lifetimes<K, V> lifetimes,
      Ticker ticker,
      @Nullable Weigher<? super K, ? super V> weigher,
      @Nullable Loader<Set<K>, Map<K, V>> reloader,
      StoreObserver<K, V> observer,
      Executor executor) {
    this(
        cacheName,
        classLoader,
        configuration,
        lifetimes,
        ticker,
        weigher,
        reloader,
        observer,
        executor,
        executor,
        WorkerPool.shared());
  }
}
