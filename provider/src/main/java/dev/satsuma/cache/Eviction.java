package dev.satsuma.cache;

/** How a full cache chooses the entry to evict. */
public enum Eviction {
  /**
   * The entry that has gone unused for longest. This is the default. The order is exact with a
   * concurrency level of 1 or an initial bound under 64; otherwise entries that were used at nearly
   * the same time may leave in either order.
   */
  LRU,

  /**
   * A scan-resistant segmented LRU that keeps entries which are used again and again, and comes
   * close to {@link #LRU} when recency predicts better. A new entry is always stored, but unless it
   * is used again it may go as soon as a 64th of the entries are newer. Once the cache has been
   * full, it also remembers the hashes of about three evicted keys for each entry, in 8 bytes each.
   */
  ADAPTIVE
}
