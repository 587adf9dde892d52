package dev.satsuma.cache;

import static java.util.Objects.requireNonNull;

import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;

/**
 * Moves a loader's reloads to an executor. A cache that is given one directly takes it apart, and
 * queues the reloads itself, so that those which are cancelled neither hold a value nor run.
 */
final class AsyncReloader<K, V> implements CacheLoader<K, V> {
  private final CacheLoader<K, V> loader;
  private final Executor executor;

  AsyncReloader(CacheLoader<K, V> loader, Executor executor) {
    this.loader = requireNonNull(loader, "loader");
    this.executor = requireNonNull(executor, "executor");
  }

  CacheLoader<K, V> loader() {
    return loader;
  }

  Executor executor() {
    return executor;
  }

  @Override
  public V load(K key) throws Exception {
    return loader.load(key);
  }

  @Override
  public Map<K, V> loadAll(Iterable<? extends K> keys) throws Exception {
    return loader.loadAll(keys);
  }

  @Override
  public CompletableFuture<V> reload(K key, V oldValue) {
    return CompletableFuture.completedFuture(oldValue)
        .thenComposeAsync(old -> startReload(key, old), executor);
  }

  private CompletableFuture<V> startReload(K key, V oldValue) {
    try {
      return loader.reload(key, oldValue);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      return CompletableFuture.failedFuture(e);
    } catch (Exception e) {
      return CompletableFuture.failedFuture(e);
    }
  }
}
