package dev.satsuma.cache.internal.sizing;

/**
 * Counts the real cache's hits and misses, for one plain addition each. Threads whose ids differ by
 * a multiple of {@link #STRIPES} may lose a count if they add at the same instant. The counts wrap
 * around, so only their differences mean anything.
 */
final class LookupCounter {
  private static final int STRIPES = 64;

  /** A stripe has a cache line to itself. */
  private static final int SPACING = 16;

  private static final int HITS = 0;
  private static final int MISSES = 1;

  private static final int UNCOUNTED = 2;

  private final int[] counts = new int[(STRIPES + 2) * SPACING];

  void count(boolean hit) {
    counts[stripe() + (hit ? HITS : MISSES)]++;
  }

  /** Passes over a lookup, and returns how many this thread has passed over. */
  int skip() {
    return ++counts[stripe() + UNCOUNTED];
  }

  private static int stripe() {
    return (((int) Thread.currentThread().getId() & (STRIPES - 1)) + 1) * SPACING;
  }

  int hits() {
    return sum(HITS);
  }

  int misses() {
    return sum(MISSES);
  }

  private int sum(int kind) {
    int sum = 0;
    for (int stripe = 1; stripe <= STRIPES; stripe++) {
      sum += counts[stripe * SPACING + kind];
    }
    return sum;
  }
}
