package dev.satsuma.testing;

import dev.satsuma.cache.Ticker;
import java.time.Duration;
import java.util.concurrent.atomic.AtomicLong;

/** A clock that moves only when told. It starts just short of overflow, to catch naive sums. */
public final class FakeTicker implements Ticker {
  private final AtomicLong nanos;

  public FakeTicker() {
    this(Long.MAX_VALUE - 500_000_000);
  }

  public FakeTicker(long start) {
    nanos = new AtomicLong(start);
  }

  @Override
  public long read() {
    return nanos.get();
  }

  public void advance(Duration duration) {
    nanos.addAndGet(duration.toNanos());
  }
}
