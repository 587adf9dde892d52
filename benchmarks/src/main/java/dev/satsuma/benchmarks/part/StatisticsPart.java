package dev.satsuma.benchmarks.part;

import dev.satsuma.benchmarks.cache.Api;
import dev.satsuma.benchmarks.cache.Contender;
import dev.satsuma.benchmarks.harness.Effort;
import dev.satsuma.benchmarks.harness.JmhTrial;
import dev.satsuma.benchmarks.harness.Results;
import dev.satsuma.benchmarks.harness.Trial;
import dev.satsuma.benchmarks.report.Grid;
import dev.satsuma.benchmarks.report.Section;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** What statistics cost a hit. It measures hits without them again, to compare within one run. */
final class StatisticsPart implements Part {
  private static final List<Workload> WORKLOADS = List.of(Workload.READS, Workload.STATISTICS);

  @Override
  public String name() {
    return "statistics";
  }

  @Override
  public List<Trial> trials(Effort effort, @Nullable Path traces) {
    var trials = new ArrayList<Trial>();
    for (Contender contender : Contender.PROVIDERS) {
      if (contender != Contender.ADAPTIVE) {
        WORKLOADS.forEach(each -> trials.add(each.trial(contender, Api.JCACHE, 2, 2, effort)));
      }
    }
    return trials;
  }

  @Override
  public void report(Results results, Section section) {
    var grid = new Grid(results.contenders());
    for (Workload workload : WORKLOADS) {
      String label = workload == Workload.READS ? "Statistics off" : "Statistics on";
      grid.add(label, results, workload.cell(Api.JCACHE, 2), JmhTrial.SPEED);
    }
    section.add(grid.table("ops/µs, 2 threads"));
    section.addDetail(grid.ratios());
  }
}
