package dev.satsuma.jcache.internal.management;

import dev.satsuma.cache.RemovalCause;
import dev.satsuma.jcache.internal.store.SharedCount;

/**
 * Records operations. This class itself records nothing, and stands for statistics that are off.
 * Each {@code start} method returns a token for the {@code record} method of that operation.
 */
public class StatsRecorder {
  /** Starts an operation that is too rare or too slow to be worth sampling. */
  public long start() {
    return 0;
  }

  public long startGet() {
    return 0;
  }

  public long startPut() {
    return 0;
  }

  public long startRemove() {
    return 0;
  }

  public void recordGet(long start, boolean hit) {}

  public void recordGets(long start, int hits, int misses) {}

  public void recordPuts(long start, int count) {}

  public void recordRemovals(long start, int count) {}

  public void recordLoad(long nanos, boolean success) {}

  public void recordStaleHit() {}

  public void recordEviction(RemovalCause cause) {}

  public void record(SharedCount what) {}
}
