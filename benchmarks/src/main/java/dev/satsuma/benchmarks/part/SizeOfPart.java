package dev.satsuma.benchmarks.part;

import dev.satsuma.benchmarks.cache.Api;
import dev.satsuma.benchmarks.harness.Cell;
import dev.satsuma.benchmarks.harness.Effort;
import dev.satsuma.benchmarks.harness.JmhTrial;
import dev.satsuma.benchmarks.harness.Results;
import dev.satsuma.benchmarks.harness.Trial;
import dev.satsuma.benchmarks.report.Grid;
import dev.satsuma.benchmarks.report.Section;
import dev.satsuma.benchmarks.workload.SizeOfBenchmark;
import dev.satsuma.benchmarks.workload.SizeOfBenchmark.Estimator;
import dev.satsuma.benchmarks.workload.SizeOfBenchmark.Value;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The estimate behind {@code maximumBytes}, beside the one behind Ehcache's heap in bytes. */
final class SizeOfPart implements Part {
  @Override
  public String name() {
    return "size-of";
  }

  private static String label(Value value) {
    return value.name().toLowerCase(Locale.ROOT);
  }

  private static Cell cell(Value value) {
    return new Cell("size-" + label(value), Api.NATIVE.id(), 1, "");
  }

  @Override
  public List<Trial> trials(Effort effort, @Nullable Path traces) {
    var trials = new ArrayList<Trial>();
    for (Value value : Value.values()) {
      for (Estimator estimator : Estimator.values()) {
        trials.add(
            new JmhTrial(
                cell(value).with(estimator == Estimator.SATSUMA ? "Satsuma" : "Ehcache"),
                2,
                3,
                SizeOfBenchmark.class,
                "size",
                Map.of("estimator", estimator.name(), "value", value.name())));
      }
    }
    return trials;
  }

  @Override
  public void report(Results results, Section section) {
    var grid = new Grid(results.contenders());
    for (Value value : Value.values()) {
      grid.add(label(value), results, cell(value), JmhTrial.SPEED);
    }
    section.add(grid.table("values/µs"));
    section.addDetail(grid.ratios());
  }
}
