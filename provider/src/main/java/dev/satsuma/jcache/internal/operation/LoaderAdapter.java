package dev.satsuma.jcache.internal.operation;

import static java.util.Objects.requireNonNull;

import dev.satsuma.jcache.internal.management.Statistics;
import dev.satsuma.jcache.internal.management.StatsRecorder;
import dev.satsuma.jcache.internal.resource.ResourceScope;
import java.util.Map;
import java.util.Set;
import java.util.function.Supplier;
import javax.cache.integration.CacheLoader;
import javax.cache.integration.CacheLoaderException;
import org.jspecify.annotations.Nullable;

/** A cache's loader, counted and checked. It takes and returns the store's own objects. */
public final class LoaderAdapter<K, V> {
  private final CacheLoader<K, V> loader;
  private final ResourceScope scope;
  private final Boundary<K, V> boundary;
  private final Statistics statistics;

  public LoaderAdapter(
      CacheLoader<K, V> loader,
      ResourceScope scope,
      Boundary<K, V> boundary,
      Statistics statistics) {
    this.loader = loader;
    this.scope = scope;
    this.boundary = boundary;
    this.statistics = statistics;
  }

  public @Nullable V load(K key) {
    return call(
        () -> {
          V value = loader.load(boundary.copy(key));
          return value == null ? null : admit(value);
        });
  }

  Map<K, V> loadAll(Set<K> keys) {
    Map<K, V> admitted = call(() -> admitAll(keys, loader.loadAll(boundary.copyAll(keys))));
    return admitted == null ? boundary.newMap() : admitted;
  }

  private @Nullable Map<K, V> admitAll(Set<K> keys, @Nullable Map<K, V> loaded) {
    if (loaded == null) {
      return null;
    }
    Map<K, V> admitted = boundary.newMap();
    for (K key : keys) {
      V value = loaded.get(key);
      if (value != null) {
        admitted.put(key, admit(value));
      }
    }
    return admitted;
  }

  private V admit(V value) {
    return requireNonNull(boundary.copyToStore(boundary.checkValue(value)));
  }

  private <T> @Nullable T call(Supplier<@Nullable T> load) {
    boundary.beginCall(scope);
    StatsRecorder recorder = statistics.recorder();
    long start = recorder.start();
    T result = null;
    try {
      result = load.get();
      return result;
    } catch (CacheLoaderException e) {
      throw e;
    } catch (Exception e) {
      throw new CacheLoaderException(e);
    } finally {
      recorder.recordLoad(start, result != null);
      scope.release(1);
    }
  }
}
