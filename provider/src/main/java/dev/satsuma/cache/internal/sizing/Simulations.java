package dev.satsuma.cache.internal.sizing;

import static java.util.Objects.requireNonNull;

import dev.satsuma.cache.Eviction;
import java.util.EnumMap;
import java.util.Map;
import java.util.function.LongSupplier;

/** The curves of both policies, and how much of the workload they have seen. Not thread-safe. */
final class Simulations {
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

  /** A difference in hit rate that chance does not explain. */
  private static final double CONTRADICTION = 0.05;

  private final Map<Eviction, Curve> curves = new EnumMap<>(Eviction.class);
  private final MiniCache[] all;
  private final ExpiryModel expiry;
  private final LoadDetector loads = new LoadDetector();
  private final Eviction realEviction;
  private final LongSupplier realEntries;

  /** The bound around which the simulated ones lie. */
  private long centre;

  private long lookups;
  private long nextFade = HALF_LIFE / FADES_PER_HALF_LIFE;
  private boolean seenEnough;

  Simulations(SizedCache real, ExpiryModel expiry) {
    long maximum = real.maximum();
    this.realEviction = real.eviction();
    this.centre = maximum;
    this.expiry = expiry;
    this.realEntries = real.entries();
    for (Eviction eviction : Eviction.values()) {
      curves.put(eviction, Curve.of(eviction, maximum, expiry));
    }
    this.all =
        curves.values().stream()
            .flatMap(curve -> curve.caches().stream())
            .toArray(MiniCache[]::new);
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
      curves.values().forEach(curve -> curve.setMiddle(maximum));
    }
  }

  /** Plays an event in each cache whose sample has its key. */
  void play(Event event, boolean counted) {
    expiry.advanceTo(event);
    loads.observe(event);
    int rank = Sample.rank(event.hash);
    for (MiniCache cache : all) {
      if (cache.samples(rank)) {
        switch (event.kind) {
          case HIT, MISS -> cache.lookUp(event, counted, loads);
          case USE -> cache.use(event);
          case WRITE -> cache.write(event);
          case REMOVAL -> cache.invalidate(event.hash);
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

  /** Halves the weight of the lookups so far, as many that were not seen have come since. */
  void halve() {
    for (MiniCache cache : all) {
      cache.tally().fade(0.5);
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
      cache.removeShare(share, spared, Sample.rank(Long.hashCode(lookups)) | 1);
    }
  }

  boolean hasSeenEnough() {
    seenEnough |= lookups >= Math.max(LEAST_LOOKUPS, LEAST_PER_ENTRY * realEntries.getAsLong());
    return seenEnough && curves.values().stream().allMatch(Curve::hasEnough);
  }

  /**
   * Returns whether the real cache misses keys that even a smaller simulation holds. Keys with
   * equal hashes do that, as a simulation takes them for one.
   */
  boolean isContradicted() {
    return requireNonNull(curves.get(realEviction)).leadOfHalfTheBound() > CONTRADICTION;
  }

  double hitRate(long maximum, Eviction eviction) {
    double multiple = maximum == centre ? 1 : (double) maximum / (double) centre;
    return requireNonNull(curves.get(eviction)).hitRate(multiple, eviction == realEviction);
  }
}
