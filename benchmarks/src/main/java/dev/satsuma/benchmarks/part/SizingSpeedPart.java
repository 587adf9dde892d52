package dev.satsuma.benchmarks.part;

import static java.util.Objects.requireNonNull;

import dev.satsuma.benchmarks.cache.Api;
import dev.satsuma.benchmarks.harness.Cell;
import dev.satsuma.benchmarks.harness.Effort;
import dev.satsuma.benchmarks.harness.Figure;
import dev.satsuma.benchmarks.harness.JmhTrial;
import dev.satsuma.benchmarks.harness.Results;
import dev.satsuma.benchmarks.harness.Trial;
import dev.satsuma.benchmarks.report.Section;
import dev.satsuma.benchmarks.report.Text;
import dev.satsuma.benchmarks.workload.ZipfBenchmark;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** What {@code sizing} costs a cache that does nothing but serve two threads. */
final class SizingSpeedPart implements Part {
  private static final String WITHOUT = "Satsuma LRU";
  private static final String WITH = "Satsuma sizing";

  private record Case(Workload workload, int bound) {
    Cell cell(String contender) {
      String name = workload.cell(Api.JCACHE, 2).workload() + "-" + bound;
      return new Cell(name, Api.JCACHE.id(), 2, contender);
    }
  }

  /** A small cache is the hard case, as its simulations sample every key, however hot. */
  private static final List<Case> CASES =
      List.of(
          new Case(Workload.TYPICAL, Workload.BOUND),
          new Case(Workload.READS, Workload.BOUND),
          new Case(Workload.READS, 512));

  @Override
  public String name() {
    return "sizing-speed";
  }

  @Override
  public String page() {
    return "sizing.md";
  }

  @Override
  public List<Trial> trials(Effort effort, @Nullable Path traces) {
    var trials = new ArrayList<Trial>();
    for (Case each : CASES) {
      for (String contender : List.of(WITHOUT, WITH)) {
        trials.add(
            new JmhTrial(
                each.cell(contender),
                2,
                16,
                ZipfBenchmark.class,
                each.workload.method,
                Map.of(
                    "scene", each.workload.scene.name(),
                    "size", String.valueOf(effort.size(each.bound)),
                    "sizing", String.valueOf(contender.equals(WITH)))));
      }
    }
    return trials;
  }

  @Override
  public void report(Results results, Section section) {
    var lines = new ArrayList<List<String>>();
    lines.add(List.of("ops/µs, 2 threads", "Without", "With `sizing`", "Ratio"));
    for (Case each : CASES) {
      Figure without = requireNonNull(results.figure(each.cell(WITHOUT), JmhTrial.SPEED));
      Figure with = requireNonNull(results.figure(each.cell(WITH), JmhTrial.SPEED));
      lines.add(
          List.of(
              each.workload.label + ", bound " + each.bound,
              Text.withSpread(without),
              Text.withSpread(with),
              Text.decimals(with.median() / without.median(), 2)));
    }
    section.add(Text.table(lines));
  }
}
