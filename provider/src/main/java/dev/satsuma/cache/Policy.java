package dev.satsuma.cache;

import static java.util.Objects.requireNonNull;

import dev.satsuma.cache.internal.Checks;
import java.util.List;
import java.util.OptionalDouble;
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

  /**
   * Estimates the share of recent lookups, from 0 to 1, that this cache would have hit with another
   * bound or policy. The maximum is in the unit of {@link #maximum()}.
   *
   * <p>There is no estimate unless the cache has the option {@link CacheBuilder#sizing() sizing},
   * and the maximum is from a quarter to four times the present one. Nor is there one until the
   * cache has had 4,096 lookups, and four for each of its entries, since it was built or its bound
   * was changed by more than a twentieth. There is none, and a warning is logged, if so many keys
   * have equal hash codes that the simulations contradict the cache.
   *
   * @throws IllegalArgumentException if the maximum is negative
   */
  default OptionalDouble estimatedHitRate(long maximum, Eviction eviction) {
    Checks.notNegative(maximum, "the maximum");
    requireNonNull(eviction, "eviction");
    return OptionalDouble.empty();
  }
}
