package dev.satsuma.cache.internal.claim;

import dev.satsuma.cache.internal.SegmentLock;
import java.util.function.BiPredicate;
import org.jspecify.annotations.Nullable;

/**
 * Notes which keys are written during a bulk load, whose loader may return keys that it holds no
 * claim on. It keeps their hashes, so it errs only by calling an unwritten key written: one that
 * has the hash of a written key, or any key once a million have been written.
 */
public final class WriteWatch {
  private static final int MOST_HASHES = 1 << 20;
  private static final int[] NONE = new int[1];

  /** Taken under a segment's lock, and never the other way round. */
  private final SegmentLock lock = new SegmentLock();

  /** An open-addressed set, at most half full. Zero marks a free slot. */
  private int[] hashes = NONE;

  private int size;
  private boolean zeroWritten;
  private volatile boolean allWritten;
  private volatile @Nullable InvalidationFilter filter;

  void written(int hash) {
    if (allWritten) {
      return;
    }
    lock.lock();
    try {
      if (hash == 0) {
        zeroWritten = true;
      } else if (hashes[slot(hashes, hash)] == 0) {
        addLocked(hash);
      }
    } finally {
      lock.unlock();
    }
  }

  private void addLocked(int hash) {
    if (++size > MOST_HASHES) {
      allWritten = true;
      hashes = NONE;
      return;
    }
    if (2 * size > hashes.length) {
      int[] larger = new int[Math.max(64, 2 * hashes.length)];
      for (int each : hashes) {
        if (each != 0) {
          larger[slot(larger, each)] = each;
        }
      }
      hashes = larger;
    }
    hashes[slot(hashes, hash)] = hash;
  }

  /** Returns the slot that has the hash, or else the free one where it belongs. */
  private static int slot(int[] set, int hash) {
    int index = hash & (set.length - 1);
    while (set[index] != 0 && set[index] != hash) {
      index = (index + 1) & (set.length - 1);
    }
    return index;
  }

  void allWritten() {
    allWritten = true;
  }

  void filter(BiPredicate<Object, Object> test) {
    lock.lock();
    try {
      filter = InvalidationFilter.add(filter, test);
    } finally {
      lock.unlock();
    }
  }

  public boolean wasWritten(int hash) {
    lock.lock();
    try {
      return allWritten || (hash == 0 ? zeroWritten : hashes[slot(hashes, hash)] != 0);
    } finally {
      lock.unlock();
    }
  }

  /** Returns whether an {@code invalidateIf} has covered this entry. It runs user code. */
  public boolean wasInvalidated(Object key, Object value) {
    InvalidationFilter tests = filter;
    return tests != null && tests.matches(key, value);
  }
}
