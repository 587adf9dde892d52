package dev.satsuma.cache.internal.sizing;

/**
 * Finds out whether the application stores the keys that it misses. Most do, but one that keeps
 * sessions, for example, writes each key once and accepts its loss. Not thread-safe.
 */
final class LoadDetector {
  private static final int BITS = 8;

  /** A verdict takes at least this many misses, and as many writes. */
  private static final int LEAST_EVIDENCE = 32;

  /** With this many of both, the counts are halved, so that the verdict follows the workload. */
  private static final int MOST_EVIDENCE = 1024;

  /** By chance, up to one write in so many follows a miss of its key. */
  private static final int CHANCE = 8;

  /** The hashes of recent misses. */
  private final int[] missed = new int[1 << BITS];

  private long misses;
  private long writes;
  private long loads;

  boolean loadsMisses() {
    long evidence = Math.min(misses, writes);
    return evidence < LEAST_EVIDENCE || loads > evidence / CHANCE;
  }

  void observe(Event event) {
    int slot = Sample.slot(event.hash, BITS);
    if (event.kind == Event.Kind.MISS) {
      missed[slot] = event.hash;
      misses++;
    } else if (event.kind == Event.Kind.WRITE) {
      writes++;
      if (missed[slot] == event.hash) {
        missed[slot] = ~event.hash;
        loads++;
      }
    }
    if (Math.min(misses, writes) == MOST_EVIDENCE) {
      misses /= 2;
      writes /= 2;
      loads /= 2;
    }
  }
}
