package dev.satsuma.jcache;

import dev.satsuma.cache.internal.concurrent.Futures;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import javax.cache.integration.CacheLoader;
import org.jspecify.annotations.Nullable;

/**
 * A loader that returns a stage, so that a load holds no thread while it waits for the source. Give
 * it to a cache like any other {@link CacheLoader}. Satsuma calls only the asynchronous methods,
 * which must not block, and cancels a stage that is a {@code Future} when its load times out.
 *
 * <p>Later releases may add methods to this interface, always with a default.
 */
@FunctionalInterface
@SuppressWarnings("exports") // The annotations are not needed to use this type.
public interface AsyncCacheLoader<K, V> extends CacheLoader<K, V> {
  /** Starts to fetch a key's value. The stage gives null if the source has none. */
  CompletionStage<? extends @Nullable V> loadAsync(K key);

  /**
   * Starts to fetch the values of several keys. The map leaves out the keys that have none. By
   * default it starts {@link #loadAsync} for all the keys at once, and fails if any of them does.
   */
  default CompletionStage<Map<K, V>> loadAllAsync(Iterable<? extends K> keys) {
    List<Map.Entry<K, CompletableFuture<Optional<V>>>> loads = new ArrayList<>();
    List<CompletionStage<?>> stages = new ArrayList<>();
    for (K key : keys) {
      CompletionStage<? extends @Nullable V> stage = loadAsync(key);
      stages.add(stage);
      loads.add(
          Map.entry(key, stage.<Optional<V>>thenApply(Optional::ofNullable).toCompletableFuture()));
    }
    CompletableFuture<Map<K, V>> all =
        Futures.collect(loads, new HashMap<>())
            .thenApply(
                results -> {
                  Map<K, V> found = new HashMap<>();
                  results.forEach(
                      (key, result) -> result.ifPresent(value -> found.put(key, value)));
                  return found;
                });
    Futures.whenCancelled(all, () -> stages.forEach(Futures::cancel));
    return all;
  }

  /** Waits for {@link #loadAsync}, so that the loader works with other providers too. */
  @Override
  default @Nullable V load(K key) {
    return loadAsync(key).toCompletableFuture().join();
  }

  /** Waits for {@link #loadAllAsync}, so that the loader works with other providers too. */
  @Override
  default Map<K, V> loadAll(Iterable<? extends K> keys) {
    return loadAllAsync(keys).toCompletableFuture().join();
  }
}
