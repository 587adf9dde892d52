package dev.satsuma.cache.internal.view;

import dev.satsuma.cache.CacheStats;
import java.util.concurrent.Callable;
import java.util.concurrent.atomic.LongAdder;
import org.jspecify.annotations.Nullable;

/** Counts for {@link CacheStats}. This class itself counts nothing. */
public class StatsCounter {
  public void hits(int count) {}

  public void misses(int count) {}

  public void eviction() {}

  /** Returns the time to pass to {@link #loaded}. */
  public long startLoad() {
    return 0;
  }

  public void loaded(long start, boolean success) {}

  public CacheStats snapshot() {
    return new CacheStats(0, 0, 0, 0, 0, 0);
  }

  /** Runs a loader and counts it: a null result or an exception is a failure. */
  public final <T> @Nullable T time(Callable<? extends @Nullable T> loader) throws Exception {
    long start = startLoad();
    T value = null;
    try {
      value = loader.call();
      return value;
    } finally {
      loaded(start, value != null);
    }
  }

  /** The counter of a cache that records statistics. */
  public static class Recording extends StatsCounter {
    private final LongAdder hits = new LongAdder();
    private final LongAdder misses = new LongAdder();
    private final LongAdder successes = new LongAdder();
    private final LongAdder failures = new LongAdder();
    private final LongAdder loadNanos = new LongAdder();
    private final LongAdder evictions = new LongAdder();

    @Override
    public void hits(int count) {
      hits.add(count);
    }

    @Override
    public void misses(int count) {
      misses.add(count);
    }

    @Override
    public void eviction() {
      evictions.increment();
    }

    @Override
    public long startLoad() {
      return System.nanoTime();
    }

    @Override
    public void loaded(long start, boolean success) {
      (success ? successes : failures).increment();
      loadNanos.add(Math.max(0, System.nanoTime() - start));
    }

    @Override
    public CacheStats snapshot() {
      return new CacheStats(
          hits.sum(),
          misses.sum(),
          successes.sum(),
          failures.sum(),
          loadNanos.sum(),
          evictions.sum());
    }
  }
}
