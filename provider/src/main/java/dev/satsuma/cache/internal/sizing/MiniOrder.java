package dev.satsuma.cache.internal.sizing;

/** An eviction policy for the numbered entries of a {@link MiniTable}. */
interface MiniOrder {
  /** Says that a number now belongs to a new key. Numbers are first used in order. */
  void reset(int entry, int hash);

  void add(int entry, int weight);

  void recordUse(int entry);

  void remove(int entry);

  /** Chooses an entry that the caller will remove next. The order is not empty. */
  int evict();
}
