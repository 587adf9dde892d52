package dev.satsuma.cache.internal.eviction;

import dev.satsuma.cache.internal.SegmentLock;
import dev.satsuma.cache.internal.table.Node;
import java.util.function.Function;

/**
 * A segmented LRU across all segments. A new entry is cold, and is the first to go once its {@link
 * Probation} has passed without a use. While there is no such entry, the least recently used of all
 * goes.
 *
 * <p>The cold share is measured in generations, not in entries or weight, so segments keep no
 * common count of it. {@link AdaptiveOrder} decides which entries are hot.
 */
public final class AdaptivePolicy extends EvictionPolicy {
  private final GenerationClock clock;
  private final SegmentAges coldAges;
  private final SegmentAges allAges;
  private final Probation probation;
  private final Function<GenerationClock, GenerationQueue> newQueue;
  private int orders;

  public AdaptivePolicy(int segments) {
    this(segments, GenerationQueue::new);
  }

  /** Returns a policy of one segment that stops allocating, so that a hit may drive it. */
  public static AdaptivePolicy forSimulation() {
    return new AdaptivePolicy(1, GenerationQueue::reusingBuckets);
  }

  private AdaptivePolicy(int segments, Function<GenerationClock, GenerationQueue> newQueue) {
    this.newQueue = newQueue;
    clock = new GenerationClock(segments);
    coldAges = new SegmentAges(segments);
    allAges = new SegmentAges(segments);
    probation = new Probation(clock, allAges);
  }

  @Override
  public void recordUse(Node node) {
    AdaptiveOrder.recordUse(clock, node);
  }

  @Override
  public EvictionOrder newOrder(SegmentLock lock) {
    return new AdaptiveOrder(orders++, clock, newQueue.apply(clock), probation, coldAges, allAges);
  }

  @Override
  public int victimSegment(int home) {
    long now = clock.now();
    long due = probation.lastDueGeneration();
    long ownCold = coldAges.get(home);
    int coldest = coldAges.oldestSegment();
    long oldestCold = coldAges.get(coldest);
    // Probation can be a single generation, which segments do not use up at quite the same pace.
    if (oldestCold <= due
        && Math.min(ownCold, due) - oldestCold > SegmentAges.tolerance(now - oldestCold)) {
      return coldest;
    }
    if (ownCold <= due) {
      return home;
    }
    int oldest = allAges.choose(home, now);
    return oldest != home && oldestCold <= due ? coldest : oldest;
  }
}
