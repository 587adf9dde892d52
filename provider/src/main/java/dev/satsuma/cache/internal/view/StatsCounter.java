package dev.satsuma.cache.internal.view;

import dev.satsuma.cache.CacheStats;
import dev.satsuma.cache.internal.Loader;
import dev.satsuma.cache.internal.concurrent.ThreadCounter;
import java.util.concurrent.atomic.LongAdder;
import org.jspecify.annotations.Nullable;

/** Counts for {@link CacheStats}. This class itself counts nothing. */
public class StatsCounter {
  public void hits(int count) {}

  public void misses(int count) {}

  public void eviction() {}

  public void staleHit() {}

  /** Returns the time to pass to {@link #loaded}. */
  public long startLoad() {
    return 0;
  }

  /** Counts a load by its result, which is null if it failed. */
  public void loaded(long start, @Nullable Object result) {}

  public void loadSucceeded(long nanos) {}

  public void loadFailed(long nanos) {}

  public CacheStats snapshot() {
    return new CacheStats(0, 0, 0, 0, 0, 0);
  }

  /** Returns a loader whose calls are counted. A null result or an exception is a failure. */
  public <I, O> Loader<I, O> counting(Loader<I, O> loader) {
    return loader;
  }

  /** The counter of a cache that records statistics. */
  public static class Recording extends StatsCounter {
    private final ThreadCounter hits = new ThreadCounter();
    private final ThreadCounter misses = new ThreadCounter();
    private final LongAdder successes = new LongAdder();
    private final LongAdder failures = new LongAdder();
    private final LongAdder loadNanos = new LongAdder();
    private final LongAdder evictions = new LongAdder();
    private final LongAdder staleHits = new LongAdder();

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
    public void loaded(long start, @Nullable Object result) {
      count(System.nanoTime() - start, result);
    }

    @Override
    public <I, O> Loader<I, O> counting(Loader<I, O> loader) {
      return loader.metered((nanos, result, failure) -> count(nanos, result));
    }

    private void count(long nanos, @Nullable Object result) {
      if (result == null) {
        loadFailed(nanos);
      } else {
        loadSucceeded(nanos);
      }
    }

    @Override
    public void loadSucceeded(long nanos) {
      successes.increment();
      loadNanos.add(Math.max(0, nanos));
    }

    @Override
    public void loadFailed(long nanos) {
      failures.increment();
      loadNanos.add(Math.max(0, nanos));
    }

    @Override
    public void staleHit() {
      staleHits.increment();
    }

    @Override
    public CacheStats snapshot() {
      return new CacheStats(
          hits.sum(),
          misses.sum(),
          successes.sum(),
          failures.sum(),
          loadNanos.sum(),
          evictions.sum(),
          staleHits.sum());
    }
  }
}
