package dev.satsuma.jcache.internal.management;

import dev.satsuma.cache.CacheStats;
import java.util.concurrent.locks.ReentrantLock;
import javax.cache.management.CacheStatisticsMXBean;

/** A cache's statistics, which can be switched on and off. Switching them off keeps the counts. */
public final class Statistics implements CacheStatisticsMXBean {
  private static final StatsRecorder OFF = new StatsRecorder();

  private final ReentrantLock lock = new ReentrantLock();
  private volatile Counters counts = new Counters();
  private volatile StatsRecorder recorder = OFF;

  /** Returns where an operation that starts now is counted. */
  public StatsRecorder recorder() {
    return recorder;
  }

  public void setEnabled(boolean enabled) {
    lock.lock();
    try {
      recorder = enabled ? counts : OFF;
    } finally {
      lock.unlock();
    }
  }

  @Override
  public void clear() {
    lock.lock();
    try {
      counts = new Counters();
      setEnabled(recorder instanceof Counters);
    } finally {
      lock.unlock();
    }
  }

  Counters counters() {
    return counts;
  }

  public CacheStats snapshot() {
    Counters now = counts;
    return new CacheStats(
        now.hits.sum(),
        now.misses.sum(),
        now.loadSuccesses.sum(),
        now.loadFailures.sum(),
        now.loadTime.totalNanos(),
        now.evictedForSize.sum() + now.collected.sum() + now.expired.sum(),
        now.staleHits.sum());
  }

  @Override
  public long getCacheHits() {
    return counts.hits.sum();
  }

  @Override
  public long getCacheMisses() {
    return counts.misses.sum();
  }

  @Override
  public long getCacheGets() {
    return getCacheHits() + getCacheMisses();
  }

  @Override
  public float getCacheHitPercentage() {
    return percentage(getCacheHits(), getCacheMisses());
  }

  @Override
  public float getCacheMissPercentage() {
    return percentage(getCacheMisses(), getCacheHits());
  }

  private static float percentage(long part, long rest) {
    return part == 0 ? 0 : (float) part / (part + rest) * 100;
  }

  @Override
  public long getCachePuts() {
    return counts.puts.sum();
  }

  @Override
  public long getCacheRemovals() {
    return counts.removals.sum();
  }

  /** The standard ties eviction to freeing space, so expiry is not counted. */
  @Override
  public long getCacheEvictions() {
    return counts.evictedForSize.sum() + counts.collected.sum();
  }

  @Override
  public float getAverageGetTime() {
    return counts.getTime.averageMicros();
  }

  @Override
  public float getAveragePutTime() {
    return counts.putTime.averageMicros();
  }

  @Override
  public float getAverageRemoveTime() {
    return counts.removeTime.averageMicros();
  }
}
