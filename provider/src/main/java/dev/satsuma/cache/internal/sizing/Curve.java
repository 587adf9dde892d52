package dev.satsuma.cache.internal.sizing;

import dev.satsuma.cache.Eviction;
import dev.satsuma.cache.internal.eviction.AdaptivePolicy;
import java.util.List;
import java.util.function.Supplier;
import java.util.stream.IntStream;

/** One policy's miniature caches, at bounds in equal ratios on either side of a middle one. */
final class Curve {
  /** The factor between the middle bound and the outermost ones. */
  static final int REACH = 4;

  /**
   * The entries of each simulation, which together stay within 512 kB even with deadlines and
   * without compressed references. LRU gets more, as its curve can have steps where the adaptive
   * policy's is smooth, and its entries are small.
   */
  private static final int[] LRU_ROOMS = {1024, 512, 1024, 512, 1024, 512, 1024, 512, 1024};

  private static final int[] ADAPTIVE_ROOMS = {240, 240, 240, 240, 240};

  /** The number of bounds on each side of the middle one. */
  private final int steps;

  private final List<MiniCache> caches;

  static Curve of(Eviction eviction, long middle, ExpiryModel expiry) {
    return switch (eviction) {
      case LRU -> new Curve(LRU_ROOMS, LruMiniOrder::new, middle, expiry);
      case ADAPTIVE ->
          new Curve(
              ADAPTIVE_ROOMS,
              () -> new PolicyMiniOrder(AdaptivePolicy.forSimulation()),
              middle,
              expiry);
    };
  }

  private Curve(int[] rooms, Supplier<MiniOrder> order, long middle, ExpiryModel expiry) {
    this.steps = rooms.length / 2;
    this.caches =
        IntStream.range(0, rooms.length)
            .mapToObj(i -> new MiniCache(order.get(), rooms[i], boundAt(i, middle), expiry))
            .toList();
  }

  List<MiniCache> caches() {
    return caches;
  }

  void setMiddle(long middle) {
    for (int point = 0; point < caches.size(); point++) {
      caches.get(point).setMaximum(boundAt(point, middle));
    }
  }

  private double boundAt(int point, long middle) {
    return Math.floor((double) middle * Math.pow(REACH, (point - steps) / (double) steps));
  }

  boolean hasEnough() {
    return caches.stream().allMatch(cache -> cache.tally().hasEnough());
  }

  /** Returns by how much half the middle bound seems to hit more than the real cache does. */
  double leadOfHalfTheBound() {
    Tally half = caches.get(steps / 2).tally();
    return half.hitRate() - half.realHitRate();
  }

  /**
   * Returns the hit rate at a multiple of the middle bound, interpolating by its logarithm.
   *
   * @param real whether the middle is the real cache, whose hit rate is known
   */
  double hitRate(double multiple, boolean real) {
    double[] rates = caches.stream().mapToDouble(cache -> cache.tally().hitRate()).toArray();
    if (real) {
      rates[steps] = caches.get(steps).tally().realHitRate();
    }
    // Each point has a sample of its own, so by chance a larger cache could seem to hit less.
    for (int step = 1; step <= steps; step++) {
      rates[steps + step] = Math.max(rates[steps + step], rates[steps + step - 1]);
      rates[steps - step] = Math.min(rates[steps - step], rates[steps - step + 1]);
    }
    double position = steps * (1 + Math.max(-1, Math.min(1, Math.log(multiple) / Math.log(REACH))));
    int below = Math.min((int) position, 2 * steps - 1);
    double rate = rates[below] + (position - below) * (rates[below + 1] - rates[below]);
    return Math.min(1, rate);
  }
}
