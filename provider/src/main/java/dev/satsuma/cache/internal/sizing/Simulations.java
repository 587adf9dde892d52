package dev.satsuma.cache.internal.sizing;

import dev.satsuma.cache.Eviction;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalDouble;
import java.util.function.LongSupplier;

/**
 * The miniature caches of each policy, at bounds from a quarter to four times the real one, and the
 * curves through their hit rates. One thread at a time may use it.
 */
final class Simulations {
  /** The greatest factor between a simulated bound and the real one. */
  static final int REACH = 4;

  /** The number of simulated bounds on each side of the real one, in equal ratios. */
  private static final int STEPS = 2;

  /** The bound may drift by this factor before the simulations follow it and count afresh. */
  private static final double DRIFT = 1.05;

  /** An answer needs this many lookups, and {@link #LEAST_PER_ENTRY} for each entry. */
  private static final int LEAST_LOOKUPS = 4096;

  private static final int LEAST_PER_ENTRY = 4;

  /** A lookup counts half after this many others, or {@link #HALF_LIFE_PER_ENTRY} if more. */
  private static final int HALF_LIFE = 500_000;

  private static final int HALF_LIFE_PER_ENTRY = 32;
  private static final int FADES_PER_HALF_LIFE = 16;
  private static final double FADE = Math.pow(0.5, 1.0 / FADES_PER_HALF_LIFE);

  private final Map<Eviction, List<MiniCache>> curves = new EnumMap<>(Eviction.class);
  private final MiniCache[] all;
  private final ExpiryModel expiry;
  private final LongSupplier realEntries;

  /** The bound around which the simulated ones lie. */
  private long centre;

  private long lookups;
  private long nextFade = HALF_LIFE / FADES_PER_HALF_LIFE;
  private boolean seenEnough;

  Simulations(long maximum, ExpiryModel expiry, LongSupplier realEntries) {
    this.centre = maximum;
    this.expiry = expiry;
    this.realEntries = realEntries;
    for (Eviction eviction : Eviction.values()) {
      List<MiniCache> curve = new ArrayList<>();
      for (int point = 0; point <= 2 * STEPS; point++) {
        curve.add(new MiniCache(eviction, boundAt(point), expiry));
      }
      curves.put(eviction, curve);
    }
    this.all = curves.values().stream().flatMap(List::stream).toArray(MiniCache[]::new);
  }

  private double boundAt(int point) {
    return Math.ceil((double) centre * Math.pow(REACH, (point - STEPS) / (double) STEPS));
  }

  /** Returns the threshold of the largest sample, which holds all the others. */
  long threshold() {
    long threshold = 0;
    for (MiniCache cache : all) {
      threshold = Math.max(threshold, cache.threshold());
    }
    return threshold;
  }

  void setMaximum(long maximum) {
    if ((double) Math.max(maximum, centre) > DRIFT * (double) Math.min(maximum, centre)) {
      centre = maximum;
      lookups = 0;
      nextFade = 0;
      seenEnough = false;
      for (List<MiniCache> curve : curves.values()) {
        for (int point = 0; point < curve.size(); point++) {
          curve.get(point).setMaximum(boundAt(point));
        }
      }
    }
  }

  /** Plays an event in each cache whose sample has its key. */
  void play(Event event, boolean counted) {
    expiry.advanceTo(event);
    int rank = Sample.rank(event.hash);
    for (MiniCache cache : all) {
      if (cache.samples(rank)) {
        switch (event.kind) {
          case HIT, MISS -> cache.lookUp(event, counted);
          case USE -> cache.use(event);
          case WRITE -> cache.write(event);
          case REMOVAL -> cache.remove(event.hash);
        }
      }
    }
  }

  /** Counts the real cache's lookups of all keys, and lets older ones fade. */
  void countReal(long hits, long misses) {
    lookups += hits + misses;
    boolean fades = lookups >= nextFade;
    if (fades) {
      long halfLife = Math.max(HALF_LIFE, HALF_LIFE_PER_ENTRY * realEntries.getAsLong());
      nextFade = lookups + halfLife / FADES_PER_HALF_LIFE;
    }
    for (MiniCache cache : all) {
      cache.countReal(hits, misses);
      if (fades) {
        cache.tally().fade(FADE);
      }
    }
  }

  void clear() {
    for (MiniCache cache : all) {
      cache.clear();
    }
  }

  /** Removes about this share of the entries whose hashes are not among the spared. */
  void removeShare(double share, int[] spared) {
    for (MiniCache cache : all) {
      for (int hash : spared) {
        cache.spare(hash);
      }
      cache.removeShare(share, Sample.rank(Long.hashCode(lookups)) | 1);
    }
  }

  /** Reads a policy's curve, which is straight between its points on a logarithmic scale. */
  OptionalDouble hitRate(long maximum, Eviction eviction) {
    List<MiniCache> curve = curves.getOrDefault(eviction, List.of());
    seenEnough |= lookups >= Math.max(LEAST_LOOKUPS, LEAST_PER_ENTRY * realEntries.getAsLong());
    if (!seenEnough || !curve.stream().allMatch(cache -> cache.tally().hasEnough())) {
      return OptionalDouble.empty();
    }
    double[] rates = curve.stream().mapToDouble(cache -> cache.tally().hitRate()).toArray();
    // Each point has a sample of its own, so by chance a larger cache could seem to hit less.
    for (int step = 1; step <= STEPS; step++) {
      rates[STEPS + step] = Math.max(rates[STEPS + step], rates[STEPS + step - 1]);
      rates[STEPS - step] = Math.min(rates[STEPS - step], rates[STEPS - step + 1]);
    }
    double ratio = maximum == centre ? 1 : (double) maximum / (double) centre;
    double position = STEPS * (1 + Math.max(-1, Math.min(1, Math.log(ratio) / Math.log(REACH))));
    int below = Math.min((int) position, 2 * STEPS - 1);
    double rate = rates[below] + (position - below) * (rates[below + 1] - rates[below]);
    return OptionalDouble.of(Math.min(1, rate));
  }
}
