package dev.satsuma.tiers.internal.store;

import java.util.function.LongSupplier;

/**
 * The hashes that have lately been read below the heap, as a bit each. An entry moves to the heap
 * only if it is read again within about as many such reads as the heap has entries. Otherwise the
 * heap would have evicted it before its next use, and another entry for its sake.
 *
 * <p>Threads race here without locks. A lost or shared bit moves an entry one read later or sooner.
 */
final class RecentReads {
  private static final int LEAST_READS = 64;
  private static final int MOST_READS = 1 << 24;
  private static final int BITS_PER_READ = 32;

  private final LongSupplier heapEntries;
  private volatile Window window = new Window(LEAST_READS);

  private static final class Window {
    final long[] bits;
    int readsLeft;

    Window(int reads) {
      bits = new long[reads * BITS_PER_READ / Long.SIZE];
      readsLeft = reads;
    }

    boolean contains(long hash) {
      return (bits[word(hash)] & bit(hash)) != 0;
    }

    void add(long hash) {
      bits[word(hash)] |= bit(hash);
      readsLeft--;
    }

    /** Like {@link #bit}, it uses the high half, which every key's hash has. */
    private int word(long hash) {
      return (int) (((hash >>> Integer.SIZE) * bits.length) >>> Integer.SIZE);
    }

    private static long bit(long hash) {
      return 1L << (hash >>> Integer.SIZE);
    }
  }

  RecentReads(LongSupplier heapEntries) {
    this.heapEntries = heapEntries;
  }

  /** Notes a read, and returns false if the hash has been read lately. */
  boolean add(long hash) {
    Window current = window;
    if (current.contains(hash)) {
      return false;
    }
    if (current.readsLeft <= 0) {
      long reads = Math.max(LEAST_READS, Math.min(heapEntries.getAsLong(), MOST_READS));
      current = new Window((int) reads);
      window = current;
    }
    current.add(hash);
    return true;
  }
}
