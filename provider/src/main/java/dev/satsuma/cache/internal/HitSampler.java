package dev.satsuma.cache.internal;

/**
 * Picks evenly spaced hits, at the cost of one addition to a counter of the calling thread.
 *
 * <p>The counter steps by 2<sup>32</sup> over the golden ratio, and a hit is picked when it lands
 * in a small range. Unlike every hundredth hit, that does not keep picking the same keys of a loop,
 * or the same cache of several that a thread reads in turn. So all caches share the counters.
 */
public final class HitSampler {
  private static final int STEP = 0x9E3779B9;

  /** Threads whose ids differ by a multiple of this share a counter, and may lose a step. */
  private static final int STRIPES = 256;

  /** Processors fetch cache lines in pairs, so counters lie 128 bytes apart. */
  private static final int SPACING = 32;

  private static final int[] COUNTERS = new int[(STRIPES + 2) * SPACING];

  private HitSampler() {}

  /** Returns the ticket of this thread's next hit. */
  public static int next() {
    int stripe = (int) Thread.currentThread().getId() & (STRIPES - 1);
    return COUNTERS[(stripe + 1) * SPACING] += STEP;
  }

  /** Returns the number that one ticket in {@code hits} does not exceed. */
  public static int lastTicket(long hits) {
    return (int) (Integer.MIN_VALUE + (1L << Integer.SIZE) / hits - 1);
  }
}
