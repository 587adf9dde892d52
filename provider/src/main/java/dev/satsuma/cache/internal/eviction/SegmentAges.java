package dev.satsuma.cache.internal.eviction;

import java.util.concurrent.atomic.AtomicLongArray;

/**
 * The generation of each segment's oldest entry, which decides the segment that evicts next. A
 * segment publishes it when it looks for a victim, so it changes about once in a generation. A
 * stale value can only be too old, and then has the segment asked for a victim, which corrects it.
 */
final class SegmentAges {
  /** The generation of a segment without entries, later than any other. */
  static final long EMPTY = Long.MAX_VALUE;

  /** Taking a second lock is not worth it for an entry that is older by less than a 32nd. */
  private static final int TOLERANCE = 32;

  private static final int NO_SEGMENT = -1;

  private final AtomicLongArray oldest;

  /** Racing writers may leave a segment here that is not the oldest, until the next change. */
  private volatile int oldestSegment;

  SegmentAges(int segments) {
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

  /** Publishes the generation of a segment's oldest entry. Needs the segment's lock. */
  void set(int segment, long generation) {
    if (get(segment) != generation) {
      oldest.set(segment, generation);
      int found = search(NO_SEGMENT, segment);
      if (oldestSegment != found) {
        oldestSegment = found;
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
  int oldestSegment() {
    int segment = oldestSegment;
    return get(segment) == EMPTY ? search(NO_SEGMENT, segment) : segment;
  }

  /** Returns the age of the oldest entry of all. */
  long greatestAge(long now) {
    return Math.max(0, now - get(oldestSegment()));
  }

  /** Returns the segment that should give up its oldest entry for a write to {@code home}. */
  int choose(int home, long now) {
    long own = get(home);
    int first = oldestSegment();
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
