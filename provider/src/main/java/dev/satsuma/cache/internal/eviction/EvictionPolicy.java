package dev.satsuma.cache.internal.eviction;

import dev.satsuma.cache.internal.SegmentLock;
import dev.satsuma.cache.internal.table.Node;

/**
 * The cache-wide half of an eviction policy: it records uses, makes each segment's {@link
 * EvictionOrder}, and says which segment should give up an entry. This class itself is the policy
 * of an unbounded cache, and does nothing.
 */
public class EvictionPolicy {
  /** Records a use of an entry, without waiting for any lock. */
  public void recordUse(Node node) {}

  /** Records a use of an entry whose segment's lock the caller holds. */
  public void recordUseLocked(Node node) {
    recordUse(node);
  }

  /** Returns the order of the next segment, whose lock is given. Each segment calls this once. */
  public EvictionOrder newOrder(SegmentLock lock) {
    return EvictionOrder.NONE;
  }

  /**
   * Returns the segment that should evict to make room for a write to {@code home}.
   *
   * <p>The answer rests on what each {@link EvictionOrder#victim} last found, so the caller asks
   * again after that call. A segment that was found empty is not named while another has an entry.
   */
  public int victimSegment(int home) {
    return home;
  }
}
