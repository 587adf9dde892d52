package dev.satsuma.cache.internal.claim;

import java.util.concurrent.atomic.AtomicLongArray;

/**
 * Notes which keys are written during a bulk load, whose loader may return keys that it holds no
 * claim on. It has a fixed size, and errs only by calling an unwritten key written.
 */
public final class WriteWatch {
  private static final int WORDS = 128;

  private final AtomicLongArray bits = new AtomicLongArray(WORDS);
  private volatile boolean cleared;

  public void written(int hash) {
    bits.accumulateAndGet(word(hash), 1L << hash, (a, b) -> a | b);
  }

  public void allWritten() {
    cleared = true;
  }

  public boolean wasWritten(int hash) {
    return cleared || (bits.get(word(hash)) & (1L << hash)) != 0;
  }

  private static int word(int hash) {
    return (hash >>> 6) & (WORDS - 1);
  }
}
