package dev.satsuma.cache;

import java.util.List;
import java.util.OptionalLong;

/**
 * Reads and changes a running cache's bound. Without a weigher, every entry weighs 1. Under {@link
 * CacheBuilder#maximumBytes(long) maximumBytes} an entry weighs its estimated bytes, so the maximum
 * and the total weight are in bytes.
 */
public interface Policy<K> {
  /** Returns the maximum size or weight, or nothing if the cache is unbounded. */
  OptionalLong maximum();

  /**
   * Changes the maximum size or weight, evicting down to it before it returns.
   *
   * @throws IllegalStateException if the cache was built without a bound, and so keeps no order
   */
  void setMaximum(long maximum);

  /** Returns whether the bound is on weight or bytes rather than on the number of entries. */
  boolean isWeighted();

  /** Returns the total weight of the entries. */
  long weightedSize();

  /**
   * Returns up to {@code limit} keys, the one least likely to be evicted first. It visits every
   * entry. Entries of weight 0 are never evicted, and are not listed.
   *
   * @throws IllegalStateException if the cache was built without a bound, and so keeps no order
   */
  List<K> hottest(int limit);
}
