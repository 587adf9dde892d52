package dev.satsuma.tiers.internal.format;

import static dev.satsuma.cache.internal.Lifetimes.FOREVER;

import dev.satsuma.cache.Ticker;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;

/**
 * The time in records: nanoseconds since the cache was first created. It runs with the engine's
 * clock while the cache is open, and with the wall clock while it is closed.
 */
final class Timeline {
  /** The length of what {@link #save} writes. */
  static final int BYTES = 3 * Long.BYTES;

  /** The origin of a user's ticker may be another in each process, so its word counts this far. */
  private static final long LONGEST_TICKER_GAP = Duration.ofDays(3650).toNanos();

  private final Ticker ticker;

  /** The stored time at which the engine's clock began. */
  private final long base;

  private final long closedAt;
  private final boolean continuous;

  private Timeline(Ticker ticker, long closedAt, long downtime, boolean continuous) {
    this.ticker = ticker;
    this.closedAt = closedAt;
    this.base = plus(closedAt, downtime);
    this.continuous = continuous;
  }

  static Timeline begin(Ticker ticker) {
    return new Timeline(ticker, /* closedAt= */ 0, /* downtime= */ 0, /* continuous= */ true);
  }

  /** Goes on from a saved time. The engine's clock has just begun. */
  static Timeline resume(Ticker ticker, ByteBuffer saved) {
    long closedAt = saved.getLong();
    long downtime = wallTime() - saved.getLong();
    long tickerGap = ticker.read() - saved.getLong();
    boolean continuous = downtime >= 0;
    if (!ticker.equals(Ticker.systemTicker())) {
      downtime = Math.max(downtime, Math.min(tickerGap, LONGEST_TICKER_GAP));
    }
    return new Timeline(ticker, closedAt, Math.max(1, downtime), continuous);
  }

  void save(long engineNow, ByteBuffer out) {
    out.putLong(toStored(engineNow)).putLong(wallTime()).putLong(ticker.read());
  }

  /** Returns false if the wall clock has been set back, so that the downtime is unknown. */
  boolean isContinuous() {
    return continuous;
  }

  /** Returns when the last run ended, on the engine's clock. It is zero if there was none. */
  long lastClose() {
    return toEngine(closedAt);
  }

  long toStored(long engineTime) {
    return engineTime == FOREVER ? FOREVER : plus(base, Math.max(-base, engineTime));
  }

  /** The result is negative for a time before this run. */
  long toEngine(long storedTime) {
    return storedTime == FOREVER ? FOREVER : storedTime - base;
  }

  /** Adds without overflow, and never makes a time that comes into one that does not. */
  private static long plus(long time, long duration) {
    return duration >= FOREVER - time ? FOREVER - 1 : time + duration;
  }

  private static long wallTime() {
    return ChronoUnit.NANOS.between(Instant.EPOCH, Instant.now());
  }
}
