package dev.satsuma.cache.internal.sizing;

import dev.satsuma.cache.Ticker;

/**
 * Holds the simulations to a small share of the time. A cache that would give them more work than
 * that is watched in bursts, with rests between. Most caches are never so busy.
 */
public final class Pacer {
  /** The work is at most one part in so many of the time that passes. */
  private static final int SHARE = 100;

  /** The nanoseconds of work in a burst: enough to replace each simulation's entries many times. */
  private static final long BURST = 20_000_000;

  /** So many lookups come before the first rest, so that an answer comes soon. */
  private static final long UNPACED = 1 << 21;

  /** The nanoseconds that it may take to pass an event between processors, which is not timed. */
  private static final long RECORDING = 100;

  private final Ticker stopwatch;
  private long unpaced;

  /** The time at which the work so far will have been its share. */
  private volatile long paidAt;

  /** The work still to do after a rest, before the simulations are up to date again. */
  private long warmUp;

  /** Measures by the system's clock, as the cache's own ticker need not keep real time. */
  public Pacer() {
    this(Ticker.systemTicker(), UNPACED);
  }

  Pacer(Ticker stopwatch, long unpaced) {
    this.stopwatch = stopwatch;
    this.unpaced = unpaced;
    this.paidAt = stopwatch.read();
  }

  long now() {
    return stopwatch.read();
  }

  /**
   * Records work on so many events, which came with so many lookups. Returns whether to rest now.
   */
  boolean worked(long start, int events, long lookups) {
    if (unpaced > 0) {
      unpaced -= Math.max(events, lookups);
      return false;
    }
    long end = now();
    // A longer time is that of a thread which lost its processor.
    long work = Math.min(end - start, BURST / 16) + RECORDING * events;
    warmUp -= work;
    paidAt = (paidAt - start > 0 ? paidAt : start) + work * SHARE;
    if (paidAt - end < BURST * SHARE) {
      return false;
    }
    warmUp = BURST / 2;
    return true;
  }

  /** Returns whether a rest may end. It needs no lock. */
  boolean isRested() {
    return now() - paidAt >= 0;
  }

  /** Returns whether the simulations still lack keys that came into use during the last rest. */
  boolean isWarmingUp() {
    return warmUp > 0;
  }
}
