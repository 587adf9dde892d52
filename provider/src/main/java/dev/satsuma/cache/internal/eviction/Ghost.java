package dev.satsuma.cache.internal.eviction;

import dev.satsuma.cache.internal.table.Node;

/**
 * What is remembered of an entry that has left, packed in a {@code long}. From the top: the key's
 * hash (32 bits), the stamp (16), the uses (3), the cause of its removal (2), and its queue's
 * turnover (11).
 */
final class Ghost {
  /** Differs from every ghost, because no cause is 0. */
  static final long NONE = 0;

  static final int EVICTED_COLD = 1;
  static final int EVICTED_HOT = 2;
  static final int REMOVED = 3;

  private static final int STAMP_SHIFT = 16;
  private static final int USES_SHIFT = 13;
  private static final int USES_MASK = 7;
  private static final int CAUSE_SHIFT = 11;
  private static final int CAUSE_MASK = 3;

  /** Turnover wraps at 16, long after {@link GhostTable} has forgotten the ghost. */
  private static final int TURNOVER_MASK = (1 << CAUSE_SHIFT) - 1;

  private static final double TICKS_PER_TURNOVER = 128;

  private Ghost() {}

  /**
   * Returns the ghost of an entry.
   *
   * @param turnover the evictions from the entry's queue so far, in units of the segment's size
   */
  static long of(Node node, int cause, double turnover) {
    return (long) node.keyHash() << Integer.SIZE
        | (long) node.stamp << STAMP_SHIFT
        | (long) node.uses << USES_SHIFT
        | (long) cause << CAUSE_SHIFT
        | (ticks(turnover) & TURNOVER_MASK);
  }

  static int hash(long ghost) {
    return (int) (ghost >>> Integer.SIZE);
  }

  static char stamp(long ghost) {
    return (char) (ghost >>> STAMP_SHIFT);
  }

  static int uses(long ghost) {
    return (int) (ghost >>> USES_SHIFT) & USES_MASK;
  }

  static int cause(long ghost) {
    return (int) (ghost >>> CAUSE_SHIFT) & CAUSE_MASK;
  }

  /** Returns how far the turnover of the ghost's queue has come since the ghost left it. */
  static double turnoverSince(long ghost, double turnover) {
    return ((ticks(turnover) - ghost) & TURNOVER_MASK) / TICKS_PER_TURNOVER;
  }

  private static long ticks(double turnover) {
    return (long) (turnover * TICKS_PER_TURNOVER);
  }
}
