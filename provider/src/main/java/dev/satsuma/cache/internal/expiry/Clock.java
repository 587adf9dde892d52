package dev.satsuma.cache.internal.expiry;

import dev.satsuma.cache.Ticker;
import java.util.concurrent.atomic.AtomicLong;

/** A cache's time: the nanoseconds since it was built, so that deadlines never overflow. */
public abstract class Clock {
  private Clock() {}

  public static Clock of(Ticker ticker) {
    return ticker.equals(Ticker.systemTicker()) ? new SystemClock() : new TickerClock(ticker);
  }

  public abstract long now();

  /** Returns the time without running a user's ticker, so it may be that of an earlier reading. */
  public abstract long recent();

  public final boolean isSystemClock() {
    return this instanceof SystemClock;
  }

  /**
   * Returns how far ahead a search for expired entries must look. A timer comes up at the end of
   * its tick, which the system's clock reaches within a millisecond, and a user's ticker may never.
   */
  public final long lookAhead() {
    return isSystemClock() ? 0 : TimerWheel.TICK;
  }

  private static final class SystemClock extends Clock {
    private final long origin = System.nanoTime();

    @Override
    public long now() {
      return Math.max(0, System.nanoTime() - origin);
    }

    @Override
    public long recent() {
      return now();
    }
  }

  /** A user's ticker may step back. Time then goes on from where it was. */
  private static final class TickerClock extends Clock {
    private final Ticker ticker;
    private final AtomicLong origin;

    /**
     * A time that has been reached. It lags by up to a tick, so that most readings write nothing.
     */
    private final AtomicLong reached = new AtomicLong();

    TickerClock(Ticker ticker) {
      this.ticker = ticker;
      this.origin = new AtomicLong(ticker.read());
    }

    @Override
    public long now() {
      // The ticker is read last, so that a slow thread does not mistake its own delay for a step.
      long floor = reached.get();
      long start = origin.get();
      long now = ticker.read() - start;
      if (now < floor) {
        origin.compareAndSet(start, start - (floor - now));
        return floor;
      } else if (now - floor > TimerWheel.TICK) {
        reached.compareAndSet(floor, now);
      }
      return now;
    }

    @Override
    public long recent() {
      return reached.get();
    }
  }
}
