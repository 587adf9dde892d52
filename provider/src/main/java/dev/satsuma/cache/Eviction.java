package dev.satsuma.cache;

/** How a full cache chooses the entry to evict. */
public enum Eviction {
  /** The entry that has gone unused for longest. This is the default. */
  LRU,

  /**
   * A scan-resistant segmented LRU that keeps entries which are used again and again. A new entry
   * is always stored, but may be among the next to go.
   */
  ADAPTIVE
}
