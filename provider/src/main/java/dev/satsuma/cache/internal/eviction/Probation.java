package dev.satsuma.cache.internal.eviction;

/**
 * For how many generations a cold entry is safe. At 1, nearly all of the cache is hot; at the age
 * of the oldest entry, the policy is plain LRU.
 *
 * <p>A key that returns just after its eviction would have been a hit had its queue been a little
 * longer. Each such return pulls space towards that queue, so the length settles where a little
 * more space is worth the same to both.
 */
final class Probation {
  /** The entries' worth of space that the nearest miss moves. */
  private static final double STEP = 2;

  /** A miss by this share of the cache pulls a quarter as hard as the nearest. */
  private static final double NEAR = 0.1;

  /**
   * The pull of a cold key that LRU would have missed too. In a loop nothing else returns, and
   * without this a long probation would never end.
   */
  static final double FUTILE_PULL = -STEP / 32;

  /** Segments save up their pulls to this many generations, so that they seldom write here. */
  private static final double LEAST_CHANGE = 1.0 / 16;

  private final Adaptive policy;

  /** Of two racing changes one may be lost, which only slows the adaptation. */
  private volatile double length = 1;

  Probation(Adaptive policy) {
    this.policy = policy;
  }

  /** Returns the pull of a key that a queue longer by this share of the cache would have kept. */
  static double pull(double missedBy) {
    double distance = 1 + missedBy / NEAR;
    return STEP / (distance * distance);
  }

  long generations() {
    return (long) length;
  }

  /** Returns about what share of the entries are cold, if misses are what ends generations. */
  double share() {
    return length * policy.insertionsPerGeneration() / policy.entries();
  }

  /** Changes the length by a sum of pulls, unless it is too small, and returns what is left. */
  double apply(double pulls) {
    double change = pulls / policy.insertionsPerGeneration();
    if (Math.abs(change) < LEAST_CHANGE) {
      return pulls;
    }
    double before = length;
    double after = Math.max(1, Math.min(before + change, policy.greatestAge() + 1.0));
    if (after != before) {
      length = after;
    }
    return 0;
  }
}
