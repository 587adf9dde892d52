package dev.satsuma.jcache.internal.management;

import dev.satsuma.cache.RemovalCause;
import dev.satsuma.cache.internal.concurrent.ThreadCounter;
import dev.satsuma.jcache.internal.store.SharedCount;
import java.util.concurrent.atomic.LongAdder;
import java.util.stream.Stream;

/** The statistics of a cache since they were last cleared. */
final class Counters extends StatsRecorder {
  final ThreadCounter hits = new ThreadCounter();
  final ThreadCounter misses = new ThreadCounter();
  final ThreadCounter puts = new ThreadCounter();
  final LongAdder removals = new LongAdder();
  final LongAdder loadSuccesses = new LongAdder();
  final LongAdder loadFailures = new LongAdder();
  final LongAdder staleHits = new LongAdder();
  final LongAdder evictedForSize = new LongAdder();
  final LongAdder expired = new LongAdder();
  final LongAdder collected = new LongAdder();
  private final LongAdder[] shared =
      Stream.of(SharedCount.values()).map(each -> new LongAdder()).toArray(LongAdder[]::new);
  final SampledTimer getTime = new SampledTimer();
  final SampledTimer putTime = new SampledTimer();
  final SampledTimer removeTime = new SampledTimer();
  final SampledTimer loadTime = new SampledTimer();

  @Override
  public long start() {
    return SampledTimer.startAlways();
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
  public void recordGet(long start, boolean hit) {
    (hit ? hits : misses).add(1);
    getTime.stop(start, 1);
  }

  @Override
  public void recordGets(long start, int hitCount, int missCount) {
    hits.add(hitCount);
    misses.add(missCount);
    getTime.stop(start, hitCount + missCount);
  }

  @Override
  public void recordPuts(long start, int count) {
    puts.add(count);
    putTime.stop(start, count);
  }

  @Override
  public void recordRemovals(long start, int count) {
    removals.add(count);
    removeTime.stop(start, count);
  }

  @Override
  public void recordLoad(long nanos, boolean success) {
    (success ? loadSuccesses : loadFailures).increment();
    loadTime.add(nanos);
  }

  @Override
  public void recordStaleHit() {
    staleHits.increment();
  }

  @Override
  public void recordEviction(RemovalCause cause) {
    (cause == RemovalCause.SIZE
            ? evictedForSize
            : cause == RemovalCause.EXPIRED ? expired : collected)
        .increment();
  }

  @Override
  public void record(SharedCount what) {
    adder(what).increment();
  }

  @SuppressWarnings("EnumOrdinal") // The array is made from the same constants.
  LongAdder adder(SharedCount what) {
    return shared[what.ordinal()];
  }
}
