package dev.satsuma.cache.internal.load;

import dev.satsuma.cache.internal.LoadMode;
import dev.satsuma.cache.internal.Loader;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Loads for callers that do not wait. They share each key's one load with {@link BlockingLoader}. A
 * future is its caller's own, and fails with what the loader threw.
 */
public final class AsyncLoader<K, V> {
  private final LoadContext<K, V> context;
  private final LoaderRunner runner;
  private final Executor executor;
  private final Executor callbacks;

  /** Takes where blocking loaders run, and where stages run that must not delay another caller. */
  public AsyncLoader(
      LoadContext<K, V> context, LoaderRunner runner, Executor executor, Executor callbacks) {
    this.context = context;
    this.runner = runner;
    this.executor = executor;
    this.callbacks = callbacks;
  }

  /** Like {@link BlockingLoader#load}. The future gets what a quick function makes of the value. */
  public <T extends @Nullable Object> CompletableFuture<T> load(
      K key, LoadMode mode, Loader<K, V> loader, Function<@Nullable V, T> finisher) {
    return new AsyncLoad<K, V, T>(
            context,
            runner,
            executor,
            callbacks,
            LoadPlan.single(loader),
            loads -> finisher.apply(loads.get(0).answer()))
        .start(List.of(key), mode);
  }

  /**
   * Like {@link BlockingLoader#loadAll}. The future gets what a quick function makes of the map.
   */
  public <T> CompletableFuture<T> loadAll(
      Collection<K> keys,
      LoadMode mode,
      Loader<Set<K>, Map<K, V>> loader,
      Function<Map<K, V>, T> finisher) {
    return new AsyncLoad<K, V, T>(
            context,
            runner,
            executor,
            callbacks,
            LoadPlan.bulk(loader),
            loads -> finisher.apply(BlockingLoader.answers(loads, context.references())))
        .start(keys, mode);
  }
}
