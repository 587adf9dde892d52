package dev.satsuma.cache.internal.eviction;

import dev.satsuma.cache.internal.SegmentLock;
import dev.satsuma.cache.internal.table.Node;
import java.util.function.LongSupplier;

/**
 * A segmented LRU across all segments. A new entry is cold, and is the first to go once it has sat
 * out its {@link Probation} unused. While no entry has, the least recently used of all goes.
 *
 * <p>Shares are measured in time, not in space. So segments keep no common count, and weights need
 * no treatment of their own. {@link AdaptiveOrder} decides which entries are hot.
 */
public final class Adaptive extends Generations {
  /** More would keep an entry for too long after its popularity has passed. */
  static final int MOST_USES = 7;

  final Probation probation = new Probation(this);
  final Frontier coldEntries;
  final Frontier allEntries;

  private int orders;

  public Adaptive(int segments, LongSupplier size) {
    super(size);
    coldEntries = new Frontier(segments);
    allEntries = new Frontier(segments);
  }

  /** Uses within one generation count once: a burst says little about the time after it. */
  @Override
  void record(Node node) {
    super.record(node);
    int uses = node.uses;
    if (uses < MOST_USES) {
      node.uses = (byte) (uses + 1);
    }
  }

  @Override
  public Order newOrder(SegmentLock lock) {
    return new AdaptiveOrder(this, orders++);
  }

  @Override
  public int victimSegment(int home) {
    long now = generation;
    long due = now - probation.generations();
    long own = coldEntries.get(home);
    int leader = coldEntries.leader();
    long least = coldEntries.get(leader);
    // Probation can be a single generation, which segments do not use up at quite the same pace.
    if (least <= due && Math.min(own, due) - least > Frontier.tolerance(now - least)) {
      return leader;
    }
    if (own <= due) {
      return home;
    }
    int oldest = allEntries.choose(home, now);
    return oldest != home && least <= due ? leader : oldest;
  }

  /** Returns the age of the cache's oldest entry. */
  long greatestAge() {
    return Math.max(0, generation - allEntries.get(allEntries.leader()));
  }
}
