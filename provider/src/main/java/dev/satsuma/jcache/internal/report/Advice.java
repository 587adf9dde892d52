package dev.satsuma.jcache.internal.report;

import static dev.satsuma.jcache.internal.report.Text.percent;

import dev.satsuma.cache.Eviction;
import dev.satsuma.jcache.internal.report.Estimates.Point;
import java.util.List;
import java.util.Optional;

/**
 * Says in one sentence what to do about a cache's bound. A better policy comes first, as it costs
 * the least, then more room where that pays, and then less room where that loses next to nothing.
 */
record Advice(Estimates estimates, Eviction eviction, Bound bound) {
  /** A gain of this share of the lookups is worth a change. So is one of half the misses. */
  private static final double GAIN = 0.02;

  /** A smaller difference may be the estimate's own error. */
  private static final double LEAST_GAIN = 0.005;

  /** A loss is negligible if it is under this share of the lookups, and a tenth of the misses. */
  private static final double LOSS = 0.01;

  String sentence() {
    Point present = estimates.present();
    if (present.maximum() == 0) {
      return "This cache keeps nothing, as " + bound.option + " is 0: raise it to get estimates.";
    }
    List<Point> round = estimates.roundPoints();
    Eviction other = eviction == Eviction.LRU ? Eviction.ADAPTIVE : Eviction.LRU;
    if (isGain(present.hitRate(other))) {
      return "Set eviction=" + Text.name(other) + gain(present.hitRate(other)) + " at this size.";
    }
    for (Point point : round) {
      if (point.multiple() > 1 && isGain(point.hitRate(eviction))) {
        return "Raise " + setting(point) + gain(point.hitRate(eviction)) + ".";
      }
    }
    if (rate() < GAIN) {
      return "This cache hardly hits, and four times the room would not help: check its keys and"
          + " lifetimes, or remove it.";
    }
    Optional<Point> smaller =
        round.stream()
            .filter(point -> point.multiple() < 1 && isNegligible(point.hitRate(eviction)))
            .findFirst();
    if (smaller.isPresent()) {
      return "Lower %s: the hit rate would be about %s, against %s now."
          .formatted(
              setting(smaller.get()), percent(smaller.get().hitRate(eviction)), percent(rate()));
    }
    return "Keep %s at %s: the hit rate of about %s would be %s with half the room, and %s with"
            .formatted(
                bound.option,
                bound.format(present.maximum()),
                percent(rate()),
                percent(round.get(1).hitRate(eviction)),
                percent(round.get(round.size() - 1).hitRate(eviction)))
        + " four times as much.";
  }

  private double rate() {
    return estimates.present().hitRate(eviction);
  }

  private boolean isGain(double newRate) {
    return newRate - rate() >= Math.max(LEAST_GAIN, Math.min(GAIN, (1 - rate()) / 2));
  }

  private boolean isNegligible(double newRate) {
    return rate() - newRate <= Math.min(LOSS, (1 - rate()) / 10);
  }

  private String setting(Point point) {
    return bound.option + " to " + bound.format(point.maximum());
  }

  private String gain(double newRate) {
    return ": the hit rate would rise from about " + percent(rate()) + " to " + percent(newRate);
  }
}
