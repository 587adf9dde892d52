package dev.satsuma.cache.internal.eviction;

/**
 * The {@link Ghost}s of one segment, found by hash. A hash belongs to a bucket of four, newest
 * first, so each call touches about one cache line. Nothing is kept before the first {@link #fit}.
 */
final class GhostTable {
  private static final int WAYS = 4;
  private static final int GHOSTS_PER_ENTRY = 3;
  private static final int MOST_BUCKETS = 1 << 28;

  /** Spares a segment of a few entries a new array at each change of its size. */
  private static final int SLACK_BUCKETS = 2;

  private long[] ghosts = {};

  /**
   * The newest ghost is stored by the next call, so that the cache misses of both calls overlap.
   */
  private long pending = Ghost.NONE;

  /** Resizes for this many entries, if that changes the size by a fifth, so rebuilds are rare. */
  void fit(int entries) {
    int buckets = ghosts.length / WAYS;
    int wanted = (int) Math.min(MOST_BUCKETS, (long) entries * GHOSTS_PER_ENTRY / WAYS + 1);
    if (buckets == 0 || Math.abs(wanted - buckets) > buckets / 5 + SLACK_BUCKETS) {
      long[] old = ghosts;
      ghosts = new long[wanted * WAYS];
      for (int way = WAYS - 1; way >= 0; way--) {
        for (int i = way; i < old.length; i += WAYS) {
          store(old[i]);
        }
      }
    }
  }

  /** Remembers a ghost in the place of its bucket's oldest. */
  void add(long ghost) {
    store(pending);
    pending = ghost;
  }

  private void store(long ghost) {
    if (ghost != Ghost.NONE && ghosts.length > 0) {
      int start = bucket(Ghost.hash(ghost));
      for (int i = start + WAYS - 1; i > start; i--) {
        ghosts[i] = ghosts[i - 1];
      }
      ghosts[start] = ghost;
    }
  }

  /** Forgets and returns the ghost with this hash, or {@link Ghost#NONE}. */
  long take(int hash) {
    add(Ghost.NONE);
    int start = bucket(hash);
    int last = Math.min(start + WAYS, ghosts.length) - 1;
    for (int i = start; i <= last; i++) {
      long ghost = ghosts[i];
      if (Ghost.hash(ghost) == hash) {
        for (int j = i; j < last; j++) {
          ghosts[j] = ghosts[j + 1];
        }
        ghosts[last] = Ghost.NONE;
        return ghost;
      }
    }
    return Ghost.NONE;
  }

  /** Uses the hash's high bits, because its low ones chose the segment. */
  private int bucket(int hash) {
    return (int) ((Integer.toUnsignedLong(hash) * (ghosts.length / WAYS)) >>> Integer.SIZE) * WAYS;
  }
}
