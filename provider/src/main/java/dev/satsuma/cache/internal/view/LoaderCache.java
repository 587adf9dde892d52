package dev.satsuma.cache.internal.view;

import static java.util.Objects.requireNonNull;

import dev.satsuma.cache.CacheLoader;
import dev.satsuma.cache.LoadingCache;
import dev.satsuma.cache.UncheckedExecutionException;
import dev.satsuma.cache.internal.LoadMode;
import dev.satsuma.cache.internal.Loader;
import dev.satsuma.cache.internal.concurrent.Futures;
import dev.satsuma.cache.internal.engine.Engine;
import dev.satsuma.cache.internal.load.LoadException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** A {@link LoadingCache} on an engine. */
public final class LoaderCache<K, V> extends ManualCache<K, V> implements LoadingCache<K, V> {
  private final LoaderAdapter<K, V> loader;

  public LoaderCache(Engine<K, V> engine, StatsCounter stats, LoaderAdapter<K, V> loader) {
    super(engine, stats);
    this.loader = loader;
  }

  @Override
  public V get(K key) throws ExecutionException {
    V value = getIfPresent(key);
    return value != null ? value : load(key, loader.single());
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
    V value = getIfPresentWithoutBlocking(key);
    return value != null
        ? CompletableFuture.completedFuture(value)
        : loadAsync(key, loader.single());
  }

  @Override
  public Map<K, V> getAll(Iterable<? extends K> keys) throws ExecutionException {
    BulkRead read = new BulkRead(keys, this::getOneOfMany);
    try {
      return read.result(read.missing.isEmpty() ? Map.of() : loadAll(read));
    } catch (LoadException e) {
      throw translate(e.reason());
    }
  }

  private Map<K, V> loadAll(BulkRead read) throws LoadException, ExecutionException {
    try {
      if (loader.mayHaveBulkForm()) {
        return engine.loads().loadAll(read.missing, LoadMode.READ, read.bulkLoader());
      }
    } catch (LoadException e) {
      if (!(e.reason() instanceof CacheLoader.UnsupportedLoadingOperationException)) {
        throw e;
      }
    }
    if (loader.single().kind() != Loader.Kind.ASYNC) {
      return engine.loads().loadEach(read.missing, loader.single());
    }
    try {
      return loadEachAsync(read.missing).get();
    } catch (ExecutionException e) {
      throw translate(requireNonNull(e.getCause()));
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw translate(e);
    }
  }

  @Override
  public CompletableFuture<Map<K, V>> getAllAsync(Iterable<? extends K> keys) {
    BulkRead read = new BulkRead(keys, this::getIfPresentWithoutBlocking);
    if (!loader.mayHaveBulkForm()) {
      return loadEachAsync(read.missing).thenApply(read::result);
    }
    return engine
        .asyncLoads()
        .loadAll(read.missing, LoadMode.READ, read.bulkLoader(), read::result)
        .exceptionallyCompose(
            failure ->
                failure instanceof CacheLoader.UnsupportedLoadingOperationException
                    ? loadEachAsync(read.missing).thenApply(read::result)
                    : CompletableFuture.failedFuture(failure));
  }

  private CompletableFuture<Map<K, V>> loadEachAsync(List<K> keys) {
    List<Map.Entry<K, CompletableFuture<V>>> loads = new ArrayList<>();
    keys.forEach(key -> loads.add(Map.entry(key, loadAsync(key, loader.single()))));
    return Futures.collect(loads, engine.references().newMap());
  }

  @Override
  public void refresh(K key) {
    engine.refresher().refresh(requireNonNull(key, "key"), loader.single());
  }

  /** One read of several keys. */
  private final class BulkRead {
    private final Set<K> wanted = engine.references().newKeySet();
    private final Map<K, V> present = engine.references().newMap();
    private final List<K> missing = new ArrayList<>();
    private volatile @Nullable String fault;

    BulkRead(Iterable<? extends K> keys, Function<K, @Nullable V> lookUp) {
      keys.forEach(key -> wanted.add(requireNonNull(key, "key")));
      for (K key : wanted) {
        V value = lookUp.apply(key);
        if (value == null) {
          missing.add(key);
        } else {
          present.put(key, value);
        }
      }
    }

    Loader<Set<K>, Map<K, V>> bulkLoader() {
      return loader.bulk(found -> fault = found);
    }

    /** Returns every key's value in the order given, or throws if the loader left one out. */
    Map<K, V> result(Map<K, V> loaded) {
      String problem = fault;
      if (problem != null) {
        throw new CacheLoader.InvalidCacheLoadException(problem);
      }
      Map<K, V> ordered = engine.references().newMap();
      for (K key : wanted) {
        V value = present.get(key);
        ordered.put(key, value != null ? value : checkLoaded(key, loaded.get(key)));
      }
      return Collections.unmodifiableMap(ordered);
    }
  }
}
