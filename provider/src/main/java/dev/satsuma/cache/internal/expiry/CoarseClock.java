package dev.satsuma.cache.internal.expiry;

import static dev.satsuma.cache.internal.Lifetimes.FOREVER;

import dev.satsuma.cache.internal.concurrent.Scheduler;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * One recent reading of a cache's clock, which spares reads of distant deadlines their own.
 *
 * <p>Nothing ticks. Once readers find themselves busy, one of them publishes a reading and sets a
 * timer to retire it. So a hit writes nothing to keep the clock going, and an idle cache has no
 * timer. A deadline counts as distant only beyond {@link #MARGIN}, so the answers stay right unless
 * the timer is late by that much.
 */
public final class CoarseClock {
  /** How long a reading is used. */
  static final long PERIOD = TimeUnit.MILLISECONDS.toNanos(100);

  static final long MARGIN = TimeUnit.SECONDS.toNanos(30);

  /** So many reads of distant deadlines within one period are worth a timer. */
  static final int BUSY_READS = 256;

  private final Clock clock;
  private final @Nullable Scheduler scheduler;

  /** The latest that the time can be, or forever while there is no reading. */
  private volatile long horizon = FOREVER;

  private volatile long reading;

  /** Racing readers may lose a count or publish twice, and each reading still gets its timer. */
  private int reads;

  private volatile long countingSince;

  private CoarseClock(Clock clock, @Nullable Scheduler scheduler) {
    this.clock = clock;
    this.scheduler = scheduler;
  }

  /** Returns a clock whose readings the scheduler retires. */
  public static CoarseClock on(Clock clock, Scheduler scheduler) {
    return new CoarseClock(clock, scheduler);
  }

  /** Returns a clock that never has a reading. */
  public static CoarseClock off(Clock clock) {
    return new CoarseClock(clock, null);
  }

  /** Returns whether a time is known not to have come. */
  public boolean isDistant(long time) {
    return time > horizon;
  }

  public boolean hasReading() {
    return horizon != FOREVER;
  }

  /** Returns the last reading that was published. */
  public long reading() {
    return reading;
  }

  /** Counts a reader that had to read the exact clock to check this deadline. */
  public void offer(long now, long deadline) {
    if (scheduler == null || hasReading() || deadline - now <= PERIOD + MARGIN) {
      return;
    }
    if (now - countingSince > PERIOD) {
      countingSince = now;
      reads = 0;
    }
    if (++reads >= BUSY_READS) {
      reads = 0;
      publish(scheduler);
    }
  }

  /** The timer is set last, so that it cannot run before the reading that it must retire. */
  private void publish(Scheduler timer) {
    // The reader's own time may be old, as a listener or an expiry rule can have run since.
    long now = clock.now();
    boolean timed = false;
    try {
      reading = now;
      horizon = now + PERIOD + MARGIN;
      var unused = timer.schedule(() -> horizon = FOREVER, PERIOD);
      timed = true;
    } catch (RejectedExecutionException | OutOfMemoryError noThread) {
      // Reads go on with the exact clock.
    } finally {
      if (!timed) {
        horizon = FOREVER;
      }
    }
  }
}
