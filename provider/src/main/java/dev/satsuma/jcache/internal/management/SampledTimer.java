package dev.satsuma.jcache.internal.management;

import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.atomic.LongAdder;

/**
 * The mean time of one kind of operation. Reading the clock costs more than a hit, so after the
 * first few operations one in {@link #ONE_IN} is timed, and stands for that many.
 */
final class SampledTimer {
  private static final int ONE_IN = 64;
  private static final int TIMED_AT_FIRST = 1024;
  private static final long UNTIMED = 0;

  /** A start token is the time shifted left by two, with these flags in the two low bits. */
  private static final long TIMED = 1;

  private static final long SAMPLED = 2;

  private final LongAdder nanos = new LongAdder();
  private final LongAdder operations = new LongAdder();

  /** Racing threads may lose a count, and so time a few more. */
  private int timed;

  static long startAlways() {
    return System.nanoTime() << 2 | TIMED;
  }

  long start() {
    if (timed < TIMED_AT_FIRST) {
      timed++;
      return startAlways();
    }
    return ThreadLocalRandom.current().nextInt(ONE_IN) == 0 ? startAlways() | SAMPLED : UNTIMED;
  }

  void stop(long start, int count) {
    if (start != UNTIMED && count > 0) {
      long weight = (start & SAMPLED) == 0 ? 1 : ONE_IN;
      nanos.add(weight * Math.max(0, (startAlways() - (start & ~SAMPLED)) >> 2));
      operations.add(weight * count);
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
