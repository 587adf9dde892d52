package dev.satsuma.cache;

import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletionStage;

/**
 * Fetches the values of a {@link LoadingCache} without blocking, for {@link
 * CacheBuilder#buildAsync}. No thread is held while a stage is pending, and blocking and
 * asynchronous callers share it. A stage that times out is cancelled.
 */
@FunctionalInterface
public interface AsyncCacheLoader<K, V> {
  /** Starts to fetch the key's value, which must not be null. A refresh calls it too. */
  CompletionStage<V> loadAsync(K key) throws Exception;

  /**
   * Starts to fetch the values of several keys, under the rules of {@link CacheLoader#loadAll}.
   * Where it is not overridden, the keys are loaded side by side through {@link #loadAsync}.
   */
  default CompletionStage<Map<K, V>> loadAllAsync(Set<? extends K> keys) throws Exception {
    throw new CacheLoader.UnsupportedLoadingOperationException();
  }
}
