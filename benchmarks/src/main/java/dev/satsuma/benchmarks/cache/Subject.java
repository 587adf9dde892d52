package dev.satsuma.benchmarks.cache;

import org.jspecify.annotations.Nullable;

/** An open cache. A fork loads one implementation, so the compiler inlines these calls. */
public interface Subject<K, V> extends AutoCloseable {
  @Nullable V get(K key);

  void put(K key, V value);

  @Override
  default void close() {}
}
