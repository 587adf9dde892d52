package dev.satsuma.cache.internal.expiry;

import java.util.concurrent.TimeUnit;

/** Pauses that start at a 16th of the longest, and double up to it. */
public record Backoff(long longest) {
  private static final int DOUBLINGS = 4;
  private static final long LONGEST_STALE_PAUSE = TimeUnit.SECONDS.toNanos(16);

  /** Returns the default pauses after a failed load, for values that stand in for that long. */
  public static Backoff forStaleValues(long grace) {
    return new Backoff(Math.min(grace / 4, LONGEST_STALE_PAUSE));
  }

  /** Returns when the {@code n}th pause in a row ends, counting from 1. */
  public long endOfPause(int n, long now) {
    return TimerWheel.add(now, longest >> Math.max(0, DOUBLINGS + 1 - n));
  }

  /** Counts one more failure. It stops where the pauses have long stopped growing. */
  public static int increment(int failures) {
    return Math.min(failures + 1, 2 * DOUBLINGS);
  }
}
