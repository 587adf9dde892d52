package dev.satsuma.cache.internal.view;

import static java.util.Objects.requireNonNull;

import dev.satsuma.cache.CacheLoader;
import dev.satsuma.cache.LoadingCache;
import dev.satsuma.cache.UncheckedExecutionException;
import dev.satsuma.cache.internal.segment.Engine;
import dev.satsuma.cache.internal.segment.Loads;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Executor;
import java.util.concurrent.atomic.AtomicBoolean;

/** A {@link LoadingCache} on an engine. */
public final class LoaderCache<K, V> extends ManualCache<K, V> implements LoadingCache<K, V> {
  private final CacheLoader<? super K, V> loader;

  public LoaderCache(
      Engine<K, V> engine,
      StatsCounter stats,
      Executor executor,
      CacheLoader<? super K, V> loader) {
    super(engine, stats, executor);
    this.loader = loader;
  }

  /** Starts and counts a reload, for the engine. */
  public static <K, V> CompletableFuture<V> reload(
      CacheLoader<? super K, V> loader, StatsCounter stats, K key, V old) {
    long start = stats.startLoad();
    CompletableFuture<V> reload;
    try {
      reload = requireNonNull(loader.reload(key, old), "CacheLoader.reload returned null");
    } catch (Throwable e) {
      if (e instanceof InterruptedException) {
        Thread.currentThread().interrupt();
      }
      reload = CompletableFuture.failedFuture(e);
    }
    return reload.whenComplete((value, failure) -> stats.loaded(start, value != null));
  }

  @Override
  public V get(K key) throws ExecutionException {
    V value = getIfPresent(key);
    return value != null ? value : load(key, () -> loader.load(key));
  }

  @Override
  public V getUnchecked(K key) {
    try {
      return get(key);
    } catch (ExecutionException e) {
      throw new UncheckedExecutionException(e.getCause());
    }
  }

  @Override
  public CompletableFuture<V> getAsync(K key) {
    return getAsync(key, () -> loader.load(key));
  }

  @Override
  public Map<K, V> getAll(Iterable<? extends K> keys) throws ExecutionException {
    Set<K> wanted = engine.references().newKeySet();
    keys.forEach(key -> wanted.add(requireNonNull(key, "key")));
    Map<K, V> values = engine.references().newMap();
    List<K> missing = new ArrayList<>();
    for (K key : wanted) {
      V value = getIfPresent(key);
      if (value == null) {
        missing.add(key);
      } else {
        values.put(key, value);
      }
    }
    if (!tryBulk(missing, values)) {
      for (K key : missing) {
        values.put(key, load(key, () -> loader.load(key)));
      }
    }
    Map<K, V> ordered = engine.references().newMap();
    wanted.forEach(key -> ordered.put(key, checkLoaded(key, values.get(key))));
    return Collections.unmodifiableMap(ordered);
  }

  private boolean tryBulk(List<K> missing, Map<K, V> values) throws ExecutionException {
    AtomicBoolean hadNulls = new AtomicBoolean();
    try {
      engine.loads().loadAll(missing, false, keys -> loadAll(keys, hadNulls), values);
    } catch (Loads.Failed e) {
      if (e.reason() instanceof CacheLoader.UnsupportedLoadingOperationException) {
        return false;
      }
      throw translate(e);
    }
    if (hadNulls.get()) {
      throw new CacheLoader.InvalidCacheLoadException("loadAll returned a null key or value");
    }
    return true;
  }

  @SuppressWarnings("unchecked") // As in Guava, a loader is trusted to return keys of the cache.
  private Map<K, V> loadAll(List<K> keys, AtomicBoolean hadNulls) throws Exception {
    Set<K> asked = engine.references().newKeySet();
    asked.addAll(keys);
    long start = stats.startLoad();
    Map<K, V> loaded = engine.references().newMap();
    try {
      Map<?, V> returned = loader.loadAll(Collections.unmodifiableSet(asked));
      if (returned == null) {
        throw new CacheLoader.InvalidCacheLoadException("loadAll returned null");
      }
      returned.forEach(
          (key, value) -> {
            if (key == null || value == null) {
              hadNulls.set(true);
            } else {
              loaded.put((K) key, value);
            }
          });
    } catch (CacheLoader.UnsupportedLoadingOperationException e) {
      throw e;
    } catch (Throwable e) {
      stats.loaded(start, false);
      throw e;
    }
    stats.loaded(start, !hadNulls.get());
    return loaded;
  }

  @Override
  public void refresh(K key) {
    requireNonNull(key, "key");
    engine.refresher().refresh(key, () -> checkLoaded(key, stats.time(() -> loader.load(key))));
  }
}
