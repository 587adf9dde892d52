package dev.satsuma.jcache.internal.operation;

import dev.satsuma.jcache.internal.Unwrapping;
import javax.cache.Cache;

/** A key and its value, as iterators and writers get them. Each is equal only to itself. */
public final class CacheEntry<K, V> implements Cache.Entry<K, V> {
  private final K key;
  private final V value;

  CacheEntry(K key, V value) {
    this.key = key;
    this.value = value;
  }

  @Override
  public K getKey() {
    return key;
  }

  @Override
  public V getValue() {
    return value;
  }

  @Override
  public <T> T unwrap(Class<T> type) {
    return Unwrapping.as(type, this, "An entry");
  }

  @Override
  public String toString() {
    return key + "=" + value;
  }
}
