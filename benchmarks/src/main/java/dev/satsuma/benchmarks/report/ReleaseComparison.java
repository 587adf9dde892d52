package dev.satsuma.benchmarks.report;

import dev.satsuma.benchmarks.harness.Cell;
import dev.satsuma.benchmarks.harness.Figure;
import dev.satsuma.benchmarks.harness.JmhTrial;
import dev.satsuma.benchmarks.harness.ReleasedTrial;
import dev.satsuma.benchmarks.harness.Results;
import java.util.ArrayList;
import java.util.List;

/** Sets each figure of Satsuma's beside the last release's from the same run. */
public final class ReleaseComparison {
  private ReleaseComparison() {}

  public static String table(Results results) {
    var lines = new ArrayList<List<String>>();
    lines.add(List.of("Measurement", "Now", "Released", "Now over released"));
    for (Cell cell : results.cells()) {
      for (String metric : results.metrics(cell)) {
        Figure now = results.figure(cell, metric);
        Figure released = results.figure(ReleasedTrial.cellOf(cell), metric);
        if (now != null && released != null && !metric.equals(JmhTrial.DRIFT)) {
          // Allocation near zero is the harness's own, and its ratio would mislead.
          boolean negligible = released.median() < (metric.equals(JmhTrial.ALLOCATION) ? 1 : 1e-9);
          lines.add(
              List.of(
                  cell + " " + metric,
                  format(now),
                  format(released),
                  negligible ? "-" : Text.decimals(now.median() / released.median(), 3)));
        }
      }
    }
    return Text.table(lines);
  }

  private static String format(Figure figure) {
    String median = Text.decimals(figure.median(), 2);
    return figure.spread() == 0 ? median : median + " +-" + Text.decimals(figure.spread(), 0) + "%";
  }
}
