package dev.satsuma.jcache.internal.report;

import dev.satsuma.cache.Eviction;
import dev.satsuma.jcache.internal.report.Estimates.Point;
import java.util.DoubleSummaryStatistics;
import java.util.Locale;
import java.util.stream.Collectors;

/** Draws a cache's curves as SVG, with the bound on a logarithmic scale. */
final class Chart {
  private static final int WIDTH = 420;
  private static final int HEIGHT = 240;
  private static final int LEFT = 54;
  private static final int RIGHT = WIDTH - 40;
  private static final int TOP = 12;
  private static final int BOTTOM = HEIGHT - 28;

  /** The percentages between grid lines, from which the least that gives few lines is taken. */
  private static final int[] GRID_STEPS = {2, 5, 10, 20};

  private static final int MOST_GRID_STEPS = 5;

  private final Estimates estimates;
  private final int step;
  private final int lowest;
  private final int highest;

  Chart(Estimates estimates) {
    DoubleSummaryStatistics percent =
        estimates.points().stream()
            .flatMap(point -> point.hitRates().values().stream())
            .mapToDouble(rate -> 100 * rate)
            .summaryStatistics();
    int chosen = 0;
    int from = 0;
    int to = 0;
    for (int candidate : GRID_STEPS) {
      chosen = candidate;
      // At least four steps, so that the noise of a flat curve does not look like a slope.
      to = Math.max(4, (int) Math.ceil(percent.getMax() / chosen));
      from = Math.min(to - 4, (int) (percent.getMin() / chosen));
      if (to - from <= MOST_GRID_STEPS) {
        break;
      }
    }
    this.estimates = estimates;
    this.step = chosen;
    this.lowest = from * chosen;
    this.highest = to * chosen;
  }

  /** Returns the drawing, with a dot where the cache is now. */
  String draw(Eviction present, Bound bound) {
    StringBuilder svg = new StringBuilder();
    svg.append("<svg viewBox=\"0 0 " + WIDTH + " " + HEIGHT + "\" role=\"img\"")
        .append(" aria-label=\"Estimated hit rate by " + bound.option + "\">\n");
    for (int percent = lowest; percent <= highest; percent += step) {
      double y = y(percent / 100.0);
      svg.append(
              String.format(
                  Locale.ROOT, "<path class=\"grid\" d=\"M%d %.1fH%d\"/>", LEFT, y, RIGHT))
          .append(label(LEFT - 8, y + 4, "end", percent + "%"));
    }
    for (Point point : estimates.roundPoints()) {
      svg.append(label(x(point), BOTTOM + 20, "middle", bound.abbreviate(point.maximum())));
    }
    for (Eviction eviction : Eviction.values()) {
      String points =
          estimates.points().stream()
              .map(p -> String.format(Locale.ROOT, "%.1f,%.1f", x(p), y(p.hitRate(eviction))))
              .collect(Collectors.joining(" "));
      svg.append("<polyline class=\"" + Text.name(eviction) + "\" points=\"" + points + "\"/>\n");
    }
    Point now = estimates.present();
    return svg.append(
            String.format(
                Locale.ROOT,
                "<circle cx=\"%.1f\" cy=\"%.1f\" r=\"5\"/></svg>\n",
                x(now),
                y(now.hitRate(present))))
        .toString();
  }

  private static String label(double x, double y, String anchor, String text) {
    return String.format(
        Locale.ROOT,
        "<text x=\"%.1f\" y=\"%.1f\" text-anchor=\"%s\">%s</text>\n",
        x,
        y,
        anchor,
        text);
  }

  private static double x(Point point) {
    return LEFT + (RIGHT - LEFT) * (1 + Math.log(point.multiple()) / Math.log(4)) / 2;
  }

  private double y(double rate) {
    return BOTTOM - (BOTTOM - TOP) * (100 * rate - lowest) / (highest - lowest);
  }
}
