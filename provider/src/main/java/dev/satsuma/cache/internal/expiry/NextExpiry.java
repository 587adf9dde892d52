package dev.satsuma.cache.internal.expiry;

import dev.satsuma.cache.internal.Lifetimes;
import java.util.concurrent.atomic.AtomicLongFieldUpdater;

/** The time before which no timer of a cache is due, unless a thread is already seeing to them. */
public final class NextExpiry {
  private static final AtomicLongFieldUpdater<NextExpiry> TIME =
      AtomicLongFieldUpdater.newUpdater(NextExpiry.class, "time");

  private volatile long time = Lifetimes.FOREVER;

  public long time() {
    return time;
  }

  public boolean isSet() {
    return time != Lifetimes.FOREVER;
  }

  /** Moves the time earlier, never later. */
  public void include(long due) {
    long seen;
    do {
      seen = time;
    } while (due < seen && !TIME.compareAndSet(this, seen, due));
  }

  /** Returns true to one caller once the time has come, who must then include every segment's. */
  public boolean tryTake(long now) {
    long seen = time;
    return now >= seen && TIME.compareAndSet(this, seen, Lifetimes.FOREVER);
  }
}
