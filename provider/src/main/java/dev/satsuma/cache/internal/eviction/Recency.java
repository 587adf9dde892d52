package dev.satsuma.cache.internal.eviction;

import dev.satsuma.cache.internal.SegmentLock;
import dev.satsuma.cache.internal.table.Node;

/**
 * The cache-wide half of an eviction policy: it records reads, makes each segment's {@link Order},
 * and says which segment should give up an entry. This class itself is the policy of an unbounded
 * cache.
 */
public class Recency {
  /**
   * The present generation. An entry that bears it needs no record of another use, which is why
   * most hits write nothing. Races only make generations a little longer or shorter.
   */
  int generation;

  /** Records a use of an entry, without waiting for any lock. */
  public final void recordUse(Node node) {
    if (node.stamp != generation) {
      record(node);
    }
  }

  /** Records a use of an entry whose segment's lock the caller holds. */
  public void recordUseLocked(Node node) {
    recordUse(node);
  }

  void record(Node node) {}

  /** Returns the order of the next segment, whose lock is given. */
  public Order newOrder(SegmentLock lock) {
    return Order.NONE;
  }

  /** Returns the segment that should evict to make room for a write to {@code home}. */
  public int victimSegment(int home) {
    return home;
  }
}
