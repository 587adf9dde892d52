package dev.satsuma.jcache.internal.operation;

import dev.satsuma.cache.internal.Loader;
import dev.satsuma.jcache.AsyncCacheLoader;
import dev.satsuma.jcache.internal.management.Statistics;
import dev.satsuma.jcache.internal.resource.ResourceScope;
import java.util.Map;
import java.util.Set;
import java.util.function.BiFunction;
import javax.cache.integration.CacheLoader;
import org.jspecify.annotations.Nullable;

/** A cache's loader in the forms that a store takes. They get and give the store's own objects. */
public final class LoaderAdapter<K, V> {
  private final Boundary<K, V> boundary;
  private final Loader<K, V> single;
  private final Loader<Set<K>, Map<K, V>> bulk;
  private final Loader<Set<K>, Map<K, V>> singleAsBulk;

  public LoaderAdapter(
      CacheLoader<K, V> loader,
      ResourceScope scope,
      Boundary<K, V> boundary,
      Statistics statistics) {
    this.boundary = boundary;
    LoaderWrapper wrapper = LoaderWrapper.forCacheLoader(boundary, scope, statistics);
    BiFunction<K, V, V> admit = (key, value) -> boundary.admit(value);
    if (loader instanceof AsyncCacheLoader<K, V> async) {
      single = wrapper.async(key -> async.loadAsync(boundary.copy(key)), admit);
      bulk = wrapper.async(keys -> async.loadAllAsync(boundary.copyAll(keys)), this::admitAll);
      singleAsBulk = wrapper.async(keys -> async.loadAsync(copyOfOnly(keys)), this::admitOnly);
    } else {
      single = wrapper.blocking(key -> loader.load(boundary.copy(key)), admit);
      bulk = wrapper.blocking(keys -> loader.loadAll(boundary.copyAll(keys)), this::admitAll);
      singleAsBulk = wrapper.blocking(keys -> loader.load(copyOfOnly(keys)), this::admitOnly);
    }
  }

  Loader<K, V> single() {
    return single;
  }

  Loader<Set<K>, Map<K, V>> bulk() {
    return bulk;
  }

  /**
   * Returns the loader of refreshes. Without a batch size, it gets one key and calls {@code load}.
   */
  public Loader<Set<K>, Map<K, V>> reloader(@Nullable Integer batchSize) {
    return batchSize == null || batchSize == 1 ? singleAsBulk : bulk;
  }

  private K copyOfOnly(Set<K> keys) {
    return boundary.copy(keys.iterator().next());
  }

  private Map<K, V> admitOnly(Set<K> keys, V value) {
    return Map.of(keys.iterator().next(), boundary.admit(value));
  }

  /** Takes the values of the keys that were asked for, and ignores any others. */
  private Map<K, V> admitAll(Set<K> keys, Map<K, V> loaded) {
    Map<K, V> admitted = boundary.newMap();
    for (K key : keys) {
      V value = loaded.get(key);
      if (value != null) {
        admitted.put(key, boundary.admit(value));
      }
    }
    return admitted;
  }
}
