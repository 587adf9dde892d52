package dev.satsuma.benchmarks.cache;

import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/** A map with none of a cache's duties. */
public record BareMap<K, V>(ConcurrentHashMap<K, V> map) implements Subject<K, V> {
  @Override
  public @Nullable V get(K key) {
    return map.get(key);
  }

  @Override
  public void put(K key, V value) {
    map.put(key, value);
  }
}
