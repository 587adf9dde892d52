package dev.satsuma.cache.internal.segment;

import java.util.OptionalLong;
import java.util.concurrent.atomic.AtomicLong;

/** A cache's weight and its bound. An unbounded cache does not count. */
public final class TotalWeight {
  private final boolean bounded;
  private final AtomicLong total = new AtomicLong();
  private volatile long maximum;

  public TotalWeight(OptionalLong maximum) {
    this.bounded = maximum.isPresent();
    this.maximum = maximum.orElse(Long.MAX_VALUE);
  }

  public boolean isBounded() {
    return bounded;
  }

  public long total() {
    return total.get();
  }

  public long maximum() {
    return maximum;
  }

  public void setMaximum(long newMaximum) {
    maximum = newMaximum;
  }

  public boolean isExceeded() {
    return total.get() > maximum;
  }

  void add(long weight) {
    if (bounded) {
      total.addAndGet(weight);
    }
  }

  /** Takes weight off if the total is too high, so that two threads never evict for one excess. */
  boolean tryShed(int weight) {
    long before = total.get();
    return before > maximum && total.compareAndSet(before, before - weight);
  }
}
