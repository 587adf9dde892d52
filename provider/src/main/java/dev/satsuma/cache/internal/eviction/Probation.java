package dev.satsuma.cache.internal.eviction;

/**
 * For how many generations a cold entry is safe. At 1, nearly all of the cache is hot; at the age
 * of the oldest entry, the policy is plain LRU.
 *
 * <p>A key that returns just after its eviction would have been a hit had its queue been a little
 * longer. As in ARC, each such ghost hit moves some space to that queue, so the length settles
 * where more space is worth the same to both. Adjustments are given in entries.
 */
final class Probation {
  /** The adjustment for a key that returns at once. */
  private static final double STEP = 2;

  /** A key that a queue longer by this share of the cache would have kept counts for a quarter. */
  private static final double NEAR = 0.1;

  /**
   * The adjustment for a cold key that LRU would have missed too. In a loop no other key returns,
   * and without this a long probation would never end.
   */
  static final double DECAY = -STEP / 32;

  /** Segments save up adjustments to this many generations, so that they seldom write here. */
  private static final double LEAST_CHANGE = 1.0 / 16;

  private final GenerationClock clock;
  private final SegmentAges ages;

  /** Of two racing changes one may be lost, which only slows the adaptation. */
  private volatile double length = 1;

  private volatile long lastAddition;

  /** The generation up to which cold entries count as having waited. */
  private volatile long countedUntil;

  Probation(GenerationClock clock, SegmentAges ages) {
    this.clock = clock;
    this.ages = ages;
  }

  /** Returns the adjustment for a key that a queue longer by this share of the cache would hold. */
  static double adjustment(double missedBy) {
    double distance = 1 + missedBy / NEAR;
    return STEP / (distance * distance);
  }

  /**
   * Notes that an entry has been added. This writes at most three times in a generation.
   *
   * <p>An entry turns hot by a use in a later generation than its own. A heavy entry could begin
   * that generation and displace the whole cold queue before any reader had the chance, so for such
   * a write the time is counted only up to the write before it.
   */
  void added(int weight) {
    long now = clock.completedUntil();
    long last = lastAddition;
    long until = weight > 1 ? last : now;
    if (countedUntil != until) {
      countedUntil = until;
    }
    if (last != now) {
      lastAddition = now;
    }
  }

  /** Returns the latest generation whose cold entries have had their probation. */
  long lastDueGeneration() {
    return countedUntil - (long) length;
  }

  /** Returns about what share of the entries are cold, if insertions are what ends generations. */
  double share() {
    return length * clock.insertionsPerGeneration() / clock.entries();
  }

  /** Applies a sum of adjustments, unless it is too small, and returns what is left of it. */
  double adjust(double entries) {
    double change = entries / clock.insertionsPerGeneration();
    if (Math.abs(change) < LEAST_CHANGE) {
      return entries;
    }
    double before = length;
    double after = Math.max(1, Math.min(before + change, ages.greatestAge(clock.now()) + 1.0));
    if (after != before) {
      length = after;
    }
    return 0;
  }
}
