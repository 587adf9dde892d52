package dev.satsuma.cache.internal.expiry;

import static java.util.Objects.requireNonNull;

import dev.satsuma.cache.internal.Lifetimes;
import dev.satsuma.cache.internal.table.TimedNode;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * One segment's time and timer wheel. Until an entry has a deadline there is no wheel, and the
 * clock is not read. Every method but {@link #due} and {@link #now} needs the segment's lock.
 */
public final class Timers {
  /** The most timers that are worked off under one hold of the lock. */
  public static final int BATCH = 16;

  private final Clock clock;
  private final NextExpiry nextExpiry;
  private @Nullable TimerWheel wheel;
  private volatile long due = Lifetimes.FOREVER;
  private long now;

  public Timers(Clock clock, NextExpiry nextExpiry) {
    this.clock = clock;
    this.nextExpiry = nextExpiry;
  }

  /** Returns when the wheel next needs attention. */
  public long due() {
    return due;
  }

  /** Returns the last reading of the clock. Without the lock it is some time in the past. */
  public long now() {
    return now;
  }

  public boolean isStarted() {
    return wheel != null;
  }

  /** Makes the wheel and reads the clock, if this is the first entry with a deadline. */
  public void start() {
    if (wheel == null) {
      now = clock.now();
      wheel = new TimerWheel();
    }
  }

  public void readClock() {
    if (wheel != null) {
      now = clock.now();
    }
  }

  /** Takes a reading of the clock that the caller has made. */
  public void setNow(long time) {
    now = Math.max(now, time);
  }

  public boolean hasPassed(TimedNode node) {
    return TimedNode.time(node.deadline) <= now;
  }

  public void schedule(TimedNode node) {
    long time = requireNonNull(wheel).schedule(node);
    if (time < due) {
      due = time;
      nextExpiry.include(time);
    }
  }

  /** Brings up the timers of past ticks, and returns whether there can be any. */
  public boolean advanceIfDue() {
    if (wheel == null || now < due) {
      return false;
    }
    wheel.advance(now);
    return true;
  }

  /** Brings up every timer that may have passed, and returns whether there can be any. */
  public boolean advanceThroughTick() {
    if (wheel == null || TimerWheel.add(now, TimerWheel.TICK) < due) {
      return false;
    }
    wheel.advanceThroughTick(now);
    return true;
  }

  /** Works off a batch of the timers that have come up, and returns whether more may be waiting. */
  public boolean pollBatch(Consumer<TimedNode> expire) {
    TimerWheel timers = requireNonNull(wheel);
    int budget = BATCH;
    for (TimedNode node; budget > 0 && (node = timers.poll()) != null; budget--) {
      if (hasPassed(node)) {
        expire.accept(node);
      } else {
        timers.schedule(node);
      }
    }
    long next = timers.nextDue();
    if (next != due) {
      due = next;
      nextExpiry.include(next);
    }
    return budget == 0;
  }
}
