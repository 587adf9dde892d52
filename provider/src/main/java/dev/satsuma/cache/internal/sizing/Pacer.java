package dev.satsuma.cache.internal.sizing;

/**
 * Holds the simulations to a small share of the time. A cache that would give them more work than
 * that is watched in bursts, with rests between. Most caches are never so busy.
 */
final class Pacer {
  /** The work is at most one part in so many of the time that passes. */
  static final int SHARE = 50;

  /** The nanoseconds of work in a burst: enough to replace each simulation's entries many times. */
  static final long BURST = 20_000_000;

  /** So many lookups and events come before the first rest, so that an answer comes soon. */
  static final long UNPACED = 1 << 23;

  private long unpaced = UNPACED;

  /** The time at which the work so far will have been its share. */
  private volatile long paidAt;

  /** The work still to do after a rest, before the simulations are up to date again. */
  private long warmUp;

  /** Takes the time, which like every time here is in nanoseconds from any origin. */
  Pacer(long now) {
    paidAt = now;
  }

  /** Records work on so many lookups and events, and returns whether to rest now. */
  boolean worked(long start, long end, long steps) {
    if (unpaced > 0) {
      unpaced -= steps;
      return false;
    }
    // A longer time is that of a thread which lost its processor.
    long work = Math.min(end - start, BURST / 16);
    warmUp -= work;
    paidAt = (paidAt - start > 0 ? paidAt : start) + work * SHARE;
    if (paidAt - end < BURST * SHARE) {
      return false;
    }
    warmUp = BURST / 4;
    return true;
  }

  /** Returns whether a rest may end. It needs no lock. */
  boolean isRested(long now) {
    return now - paidAt >= 0;
  }

  /** Returns whether the simulations still lack keys that came into use during the last rest. */
  boolean isWarmingUp() {
    return warmUp > 0;
  }
}
