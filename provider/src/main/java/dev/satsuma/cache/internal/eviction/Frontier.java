package dev.satsuma.cache.internal.eviction;

import java.util.concurrent.atomic.AtomicLongArray;

/**
 * The generation of each segment's oldest entry, as that segment last saw it. This is all that
 * segments know of each other. It changes about once in a generation, and a stale value can only be
 * too old, which the segment puts right when it is asked for a victim.
 */
final class Frontier {
  /** The generation of a segment without entries, later than any other. */
  static final long EMPTY = Long.MAX_VALUE;

  /** Taking a second lock is not worth it for an entry that is older by less than a 32nd. */
  private static final int TOLERANCE = 32;

  private static final int NO_SEGMENT = -1;

  private final AtomicLongArray oldest;

  /** Racing writers may leave a segment here that is not the oldest, until the next change. */
  private volatile int leader;

  Frontier(int segments) {
    oldest = new AtomicLongArray(segments);
    for (int i = 0; i < segments; i++) {
      oldest.set(i, EMPTY);
    }
  }

  /** Returns by how many generations an entry may be younger than the oldest, and go first. */
  static long tolerance(long oldestAge) {
    return oldestAge / TOLERANCE;
  }

  long get(int segment) {
    return oldest.get(segment);
  }

  /** Needs the segment's lock. */
  void set(int segment, long generation) {
    if (get(segment) != generation) {
      oldest.set(segment, generation);
      int found = search(NO_SEGMENT, segment);
      if (leader != found) {
        leader = found;
      }
    }
  }

  /** Notes that the segment has gained an entry of this generation. Needs the segment's lock. */
  void include(int segment, long generation) {
    if (generation < get(segment)) {
      set(segment, generation);
    }
  }

  /** Returns the segment with the oldest entry, which is empty only if all are. */
  int leader() {
    int segment = leader;
    return get(segment) == EMPTY ? search(NO_SEGMENT, segment) : segment;
  }

  /** Returns the segment that should give up its oldest entry for a write to {@code home}. */
  int choose(int home, long now) {
    long own = get(home);
    int first = leader();
    if (own >= now) {
      // The oldest entry at home may be the one just written.
      return first == home ? search(home, home) : get(first) == EMPTY ? home : first;
    }
    long least = get(first);
    return own - least <= tolerance(Math.max(0, now - least)) ? home : first;
  }

  private int search(int excluded, int ifAllEmpty) {
    int found = ifAllEmpty;
    long least = EMPTY;
    for (int i = 0; i < oldest.length(); i++) {
      long generation = get(i);
      if (generation < least && i != excluded) {
        least = generation;
        found = i;
      }
    }
    return found;
  }
}
