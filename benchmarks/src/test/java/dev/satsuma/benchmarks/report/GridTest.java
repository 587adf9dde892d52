package dev.satsuma.benchmarks.report;

import static org.assertj.core.api.Assertions.assertThat;

import dev.satsuma.benchmarks.harness.Cell;
import dev.satsuma.benchmarks.harness.Figure;
import dev.satsuma.benchmarks.harness.Results;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeSet;
import org.junit.jupiter.api.Test;

class GridTest {
  @Test
  void ratiosAreToEachPeerAndNotToTheCeiling() {
    Map<String, Double> speeds =
        Map.of(
            "Satsuma A",
            30.0,
            "Satsuma B",
            29.0,
            "fast",
            20.0,
            "slow",
            5.0,
            "ConcurrentHashMap",
            99.0);
    var grid = new Grid(List.copyOf(new TreeSet<>(speeds.keySet())));
    grid.add("reads", name -> Figure.exactly(speeds.get(name)));
    assertThat(grid.ratios())
        .startsWith("| Times as fast as | fast | slow |\n")
        .contains("| reads: Satsuma A | 1.50 | 6.00 |\n")
        .endsWith("| reads: Satsuma B | 1.45 | 5.80 |");
    assertThat(grid.ratiosToFastest()).endsWith("| reads | fast | 1.50 | 1.45 |");
  }

  @Test
  void aFigureIsTheMedianOfItsForksAndHalfTheirRange() {
    var cell = new Cell("reads", "native", 1, "fast");
    var samples = new ArrayList<Results.Sample>();
    for (double speed : List.of(130.0, 90.0, 100.0)) {
      samples.add(new Results.Sample(cell, samples.size(), "speed", speed));
    }
    var grid = new Grid(List.of("fast", "absent"));
    grid.add("reads", new Results("", samples), cell, "speed");
    assertThat(grid.table("")).endsWith("| reads | 100 ±20% | – |");
  }
}
