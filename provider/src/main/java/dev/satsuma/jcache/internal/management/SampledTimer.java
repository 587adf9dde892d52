package dev.satsuma.jcache.internal.management;

import dev.satsuma.cache.internal.HitSampler;
import java.util.concurrent.atomic.LongAdder;

/**
 * The mean time of one kind of operation. Reading the clock costs more than a hit, so the more
 * operations there have been, the fewer are timed. Each stands for those that were passed over.
 */
final class SampledTimer {
  /** One in so many operations is timed at each stage. A token of stage 0 was not timed. */
  private static final int[] ONE_IN = {0, 1, 64, 1024};

  private static final int SAMPLES_PER_STAGE = 1024;
  private static final long UNTIMED = 0;
  private static final int FIRST_STAGE = 1;

  /** A start token is the time, shifted left to make room for its stage. */
  private static final int STAGE_BITS = 2;

  private static final int LAST_STAGE = (1 << STAGE_BITS) - 1;

  private final LongAdder nanos = new LongAdder();
  private final LongAdder operations = new LongAdder();

  /** Racing threads may lose a count, and so time a few more. */
  private int samples;

  private int lastTimedTicket = HitSampler.lastTicket(ONE_IN[FIRST_STAGE]);

  static long startAlways() {
    return token(FIRST_STAGE);
  }

  private static long token(int stage) {
    return System.nanoTime() << STAGE_BITS | stage;
  }

  long start() {
    return HitSampler.next() <= lastTimedTicket ? startSample() : UNTIMED;
  }

  private long startSample() {
    int taken = samples;
    int stage = FIRST_STAGE + taken / SAMPLES_PER_STAGE;
    if (stage < LAST_STAGE) {
      samples = taken + 1;
    }
    int last = HitSampler.lastTicket(ONE_IN[FIRST_STAGE + samples / SAMPLES_PER_STAGE]);
    if (lastTimedTicket != last) {
      lastTimedTicket = last;
    }
    return token(stage);
  }

  void stop(long start, int count) {
    if (start != UNTIMED && count > 0) {
      int stage = (int) start & LAST_STAGE;
      nanos.add(ONE_IN[stage] * Math.max(0, (token(stage) - start) >> STAGE_BITS));
      operations.add((long) ONE_IN[stage] * count);
    }
  }

  /** Adds an operation that someone else has timed. */
  void add(long elapsed) {
    nanos.add(elapsed);
    operations.increment();
  }

  long totalNanos() {
    return nanos.sum();
  }

  float averageMicros() {
    long count = operations.sum();
    return count == 0 ? 0 : (float) (nanos.sum() / 1000.0 / count);
  }
}
