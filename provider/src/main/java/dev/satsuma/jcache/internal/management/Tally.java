package dev.satsuma.jcache.internal.management;

import dev.satsuma.cache.RemovalCause;

/**
 * Where operations are counted. This class itself counts nothing. Each {@code start} method returns
 * what the count of that operation takes as {@code start}.
 */
public class Tally {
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

  public void got(long start, boolean hit) {}

  public void gotAll(long start, int hits, int misses) {}

  public void put(long start, int count) {}

  public void removed(long start, int count) {}

  public void loaded(long start, boolean success) {}

  public void evicted(RemovalCause cause) {}
}
