package dev.satsuma.benchmarks.part;

import dev.satsuma.benchmarks.cache.Api;
import dev.satsuma.benchmarks.cache.Contender;
import dev.satsuma.benchmarks.harness.Cell;
import dev.satsuma.benchmarks.harness.Effort;
import dev.satsuma.benchmarks.harness.ProbeTrial;
import dev.satsuma.benchmarks.harness.Results;
import dev.satsuma.benchmarks.harness.Trial;
import dev.satsuma.benchmarks.report.Grid;
import dev.satsuma.benchmarks.report.Section;
import dev.satsuma.benchmarks.workload.LatencyProbe;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The slowest operations while a cache evicts, resizes or expires. */
final class LatencyPart implements Part {
  private static final List<String> WORKLOADS =
      List.of(LatencyProbe.EVICTING, LatencyProbe.RESIZING, LatencyProbe.EXPIRING);

  @Override
  public String name() {
    return "latency";
  }

  private static Cell cell(String workload) {
    return new Cell(workload, Api.JCACHE.id(), 2, "");
  }

  @Override
  public List<Trial> trials(Effort effort, @Nullable Path traces) {
    var trials = new ArrayList<Trial>();
    for (String workload : WORKLOADS) {
      for (Contender contender : Contender.through(Api.JCACHE)) {
        if (contender != Contender.MAP || workload.equals(LatencyProbe.RESIZING)) {
          trials.add(
              new ProbeTrial(
                  cell(workload).with(contender.label()),
                  2,
                  // A large young generation keeps most of the collector's pauses out of the tail.
                  ProbeTrial.timed("640m", "-Xmn500m"),
                  LatencyProbe.class,
                  List.of("" + effort.size(Workload.BOUND), "" + effort.size(500_000))));
        }
      }
    }
    return trials;
  }

  @Override
  public void report(Results results, Section section) {
    var grid = new Grid(Contender.through(Api.JCACHE).stream().map(Contender::label).toList());
    for (String workload : WORKLOADS) {
      for (String metric : List.of("p50", "p99.9", "max")) {
        grid.add(workload + ", " + metric, results, cell(workload), metric);
      }
    }
    section.add(grid.table("µs, 2 threads"));
  }
}
