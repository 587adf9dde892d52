package dev.satsuma.benchmarks.part;

import dev.satsuma.benchmarks.cache.Api;
import dev.satsuma.benchmarks.cache.Contender;
import dev.satsuma.benchmarks.harness.Cell;
import dev.satsuma.benchmarks.harness.Effort;
import dev.satsuma.benchmarks.harness.JmhTrial;
import dev.satsuma.benchmarks.harness.Results;
import dev.satsuma.benchmarks.harness.Trial;
import dev.satsuma.benchmarks.report.Grid;
import dev.satsuma.benchmarks.report.Section;
import dev.satsuma.benchmarks.workload.ByValueBenchmark;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Store by value. */
final class ByValuePart implements Part {
  private static final List<String> METHODS = List.of("get", "put");

  @Override
  public String name() {
    return "by-value";
  }

  private static Cell cell(String method) {
    return new Cell(method + "-order", Api.JCACHE.id(), 2, "");
  }

  @Override
  public List<Trial> trials(Effort effort, @Nullable Path traces) {
    var trials = new ArrayList<Trial>();
    for (String method : METHODS) {
      for (Contender contender : Contender.PROVIDERS) {
        if (contender != Contender.ADAPTIVE) {
          // Serialization is a great deal of code, and slow to reach its full speed.
          trials.add(
              new JmhTrial(
                  cell(method).with(contender.label()),
                  2,
                  10,
                  ByValueBenchmark.class,
                  method,
                  Map.of("contender", contender.name())));
        }
      }
    }
    return trials;
  }

  @Override
  public void report(Results results, Section section) {
    var grid = new Grid(results.contenders());
    for (String method : METHODS) {
      grid.add(method, results, cell(method), JmhTrial.SPEED);
    }
    section.chart(name(), "By value, 2 threads: operations per µs (more is better)", grid);
    section.add(grid.ratiosToFastest());
    section.addDetail(grid.table("ops/µs, 2 threads"));
    section.addDetail(grid.ratios());
  }
}
