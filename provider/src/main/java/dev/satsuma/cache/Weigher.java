package dev.satsuma.cache;

/** Gives each entry its share of a cache's {@code maximumWeight}. */
@FunctionalInterface
public interface Weigher<K, V> {
  /**
   * Returns the entry's weight, which must not be negative. It is asked once, when the value is
   * written. An entry of weight 0 is never evicted for size.
   */
  int weigh(K key, V value);
}
