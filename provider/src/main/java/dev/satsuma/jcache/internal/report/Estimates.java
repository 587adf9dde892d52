package dev.satsuma.jcache.internal.report;

import static java.util.Objects.requireNonNull;

import dev.satsuma.cache.Eviction;
import dev.satsuma.cache.Policy;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;

/**
 * A cache's estimated hit rates at some bounds around its own.
 *
 * @param points in rising order, with the cache's own bound in the middle
 */
public record Estimates(List<Point> points) {
  private static final double[] MULTIPLES = {0.25, 0.35, 0.5, 0.7, 1, 1.4, 2, 2.8, 4};

  /** The hit rates, from 0 to 1, at a multiple of the cache's bound. */
  record Point(double multiple, long maximum, Map<Eviction, Double> hitRates) {
    double hitRate(Eviction eviction) {
      return requireNonNull(hitRates.get(eviction));
    }

    /** Returns whether it is one of the halvings and doublings, which tables show. */
    boolean isRound() {
      return multiple == Math.scalb(1.0, Math.getExponent(multiple));
    }
  }

  /** Returns nothing unless the cache has an estimate for each point. */
  public static Optional<Estimates> of(Policy<?> policy) {
    long own = policy.maximum().orElse(0);
    List<Point> points = new ArrayList<>();
    for (double multiple : MULTIPLES) {
      long maximum = multiple == 1 ? own : Math.round(multiple * (double) own);
      Map<Eviction, Double> rates = new EnumMap<>(Eviction.class);
      for (Eviction eviction : Eviction.values()) {
        OptionalDouble rate = policy.estimatedHitRate(maximum, eviction);
        if (rate.isEmpty()) {
          return Optional.empty();
        }
        rates.put(eviction, rate.getAsDouble());
      }
      points.add(new Point(multiple, maximum, rates));
    }
    return Optional.of(new Estimates(points));
  }

  /** Returns the rates at the round points, under names that give the bound and the policy. */
  public Map<String, Double> byName() {
    Map<String, Double> rates = new LinkedHashMap<>();
    for (Eviction eviction : Eviction.values()) {
      for (Point point : roundPoints()) {
        String name = "maximum=" + point.maximum() + ", eviction=" + Text.name(eviction);
        rates.put(name, point.hitRate(eviction));
      }
    }
    return rates;
  }

  Point present() {
    return points.get(points.size() / 2);
  }

  List<Point> roundPoints() {
    return points.stream().filter(Point::isRound).toList();
  }
}
