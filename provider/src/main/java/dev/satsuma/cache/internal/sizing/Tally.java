package dev.satsuma.cache.internal.sizing;

/**
 * Turns one simulation's misses into a hit rate for all keys.
 *
 * <p>The sample's own hit rate would be far off whenever it has more or fewer than its share of the
 * hottest keys. So the real cache's counts, which cover all keys, are the starting point, and the
 * sample says only where the simulation differs: how many real misses it avoids, and how many real
 * hits it loses. Hot keys hit in both, and so do not enter into it.
 */
final class Tally {
  /** Fewer lookups of sampled keys say too little. */
  private static final int LEAST_SAMPLED = 100;

  private double realHits;
  private double realMisses;

  /** Each of these counts a sampled lookup as the number of lookups that it stands for. */
  private double sampledRealMisses;

  private double missesAvoided;
  private double hitsLost;

  private long sampled;

  void addReal(long hits, long misses) {
    realHits += (double) hits;
    realMisses += (double) misses;
  }

  void addSampled(boolean realHit, boolean simulatedHit, double standsFor) {
    sampled++;
    if (realHit) {
      hitsLost += simulatedHit ? 0 : standsFor;
    } else {
      sampledRealMisses += standsFor;
      missesAvoided += simulatedHit ? standsFor : 0;
    }
  }

  /** Multiplies the weight of everything so far by a factor below 1. */
  void fade(double factor) {
    realHits *= factor;
    realMisses *= factor;
    sampledRealMisses *= factor;
    missesAvoided *= factor;
    hitsLost *= factor;
  }

  void clear() {
    fade(0);
    sampled = 0;
  }

  boolean hasEnough() {
    return sampled >= LEAST_SAMPLED && realHits + realMisses > 0;
  }

  double realHitRate() {
    return realHits / (realHits + realMisses);
  }

  double hitRate() {
    // By chance the sample stands for more or fewer misses than there were. Hot keys that miss at
    // every bound can make most of that difference, so less than the sample's share is avoidable.
    double share = sampledRealMisses == 0 ? 0 : missesAvoided / sampledRealMisses;
    double unexplained = realMisses - sampledRealMisses;
    double gained = Math.max(0, Math.min(realMisses, missesAvoided + share * share * unexplained));
    return (Math.max(0, realHits - hitsLost) + gained) / (realHits + realMisses);
  }
}
