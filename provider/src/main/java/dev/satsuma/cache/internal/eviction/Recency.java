package dev.satsuma.cache.internal.eviction;

import dev.satsuma.cache.internal.SegmentLock;
import dev.satsuma.cache.internal.table.Node;
import java.util.concurrent.ThreadLocalRandom;

/**
 * The cache-wide half of an eviction policy: it records reads, makes each segment's {@link Order},
 * and says which segment should give up an entry. This class itself is the policy of an unbounded
 * cache.
 */
public class Recency {
  /**
   * The present generation. An entry stamped with its low 16 bits needs no record of another use,
   * which is why most hits write nothing.
   */
  volatile long generation;

  /** Zero, or a hit that needs no record wakes the clock with this chance in 2<sup>31</sup>. */
  int wakingChance;

  /** Records a use of an entry, without waiting for any lock. */
  public final void recordUse(Node node) {
    if (node.stamp != (char) generation) {
      record(node);
    } else if (wakingChance != 0 && ThreadLocalRandom.current().nextInt() >>> 1 < wakingChance) {
      wake();
    }
  }

  void wake() {}

  /** Records a use of an entry whose segment's lock the caller holds. */
  public void recordUseLocked(Node node) {
    recordUse(node);
  }

  void record(Node node) {}

  /** Returns the order of the next segment, whose lock is given. */
  public Order newOrder(SegmentLock lock) {
    return Order.NONE;
  }

  /**
   * Returns the segment that should evict to make room for a write to {@code home}. The answer
   * rests on what each {@link Order#victim} last found, so it may change with the next such call.
   * It is a segment without a victim only if that has yet to be found, or if no segment has one.
   */
  public int victimSegment(int home) {
    return home;
  }

  /** Says that the bound has changed, and that the cache is within it again. */
  public void resized() {}
}
