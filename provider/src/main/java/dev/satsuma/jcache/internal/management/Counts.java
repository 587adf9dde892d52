package dev.satsuma.jcache.internal.management;

import dev.satsuma.cache.RemovalCause;
import java.util.concurrent.atomic.LongAdder;

/** The tally of a cache with statistics on, since they were last cleared. */
final class Counts extends Tally {
  final LongAdder hits = new LongAdder();
  final LongAdder misses = new LongAdder();
  final LongAdder puts = new LongAdder();
  final LongAdder removals = new LongAdder();
  final LongAdder loadSuccesses = new LongAdder();
  final LongAdder loadFailures = new LongAdder();
  final LongAdder evictedForSize = new LongAdder();
  final LongAdder expired = new LongAdder();
  final LongAdder collected = new LongAdder();
  final Timer getTime = new Timer();
  final Timer putTime = new Timer();
  final Timer removeTime = new Timer();
  final Timer loadTime = new Timer();

  @Override
  public long start() {
    return Timer.startAlways();
  }

  @Override
  public long startGet() {
    return getTime.start();
  }

  @Override
  public long startPut() {
    return putTime.start();
  }

  @Override
  public long startRemove() {
    return removeTime.start();
  }

  @Override
  public void got(long start, boolean hit) {
    (hit ? hits : misses).increment();
    getTime.stop(start, 1);
  }

  @Override
  public void gotAll(long start, int hitCount, int missCount) {
    hits.add(hitCount);
    misses.add(missCount);
    getTime.stop(start, hitCount + missCount);
  }

  @Override
  public void put(long start, int count) {
    puts.add(count);
    putTime.stop(start, count);
  }

  @Override
  public void removed(long start, int count) {
    removals.add(count);
    removeTime.stop(start, count);
  }

  @Override
  public void loaded(long start, boolean success) {
    (success ? loadSuccesses : loadFailures).increment();
    loadTime.stop(start, 1);
  }

  @Override
  public void evicted(RemovalCause cause) {
    (cause == RemovalCause.SIZE
            ? evictedForSize
            : cause == RemovalCause.EXPIRED ? expired : collected)
        .increment();
  }
}
