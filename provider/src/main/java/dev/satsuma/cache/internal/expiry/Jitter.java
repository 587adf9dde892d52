package dev.satsuma.cache.internal.expiry;

import dev.satsuma.cache.internal.Lifetimes;
import java.util.concurrent.ThreadLocalRandom;

/**
 * Shortens lifetimes, so that entries which were loaded together do not expire together. This class
 * itself shortens nothing.
 */
public class Jitter {
  private Jitter() {}

  /** Returns a jitter that takes off up to this share, from 0 to 1. */
  public static Jitter upTo(double share) {
    return share == 0 ? new Jitter() : new ByKey(share);
  }

  long shorten(long duration, int hash) {
    return duration;
  }

  /**
   * Draws one share for each key, from its hash and a seed of the cache's own. A new draw at each
   * read would often move a deadline earlier, which needs the segment's lock.
   */
  private static final class ByKey extends Jitter {
    private static final long GOLDEN_RATIO = 0x9E3779B97F4A7C15L;

    private final long seed = ThreadLocalRandom.current().nextLong();
    private final double most;

    ByKey(double most) {
      this.most = most;
    }

    @Override
    long shorten(long duration, int hash) {
      if (duration == 0 || duration == Lifetimes.FOREVER) {
        return duration;
      }
      long mixed = (hash ^ seed) * GOLDEN_RATIO;
      mixed = (mixed ^ (mixed >>> 32)) * GOLDEN_RATIO;
      double share = most * (mixed >>> 11) * 0x1p-53;
      return Math.max(1, duration - (long) (duration * share));
    }
  }
}
