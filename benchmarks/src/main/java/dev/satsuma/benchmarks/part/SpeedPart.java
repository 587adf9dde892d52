package dev.satsuma.benchmarks.part;

import static dev.satsuma.benchmarks.harness.JmhTrial.ALLOCATION;
import static dev.satsuma.benchmarks.harness.JmhTrial.HIT_RATE;
import static dev.satsuma.benchmarks.harness.JmhTrial.SPEED;

import dev.satsuma.benchmarks.cache.Api;
import dev.satsuma.benchmarks.cache.Contender;
import dev.satsuma.benchmarks.harness.Effort;
import dev.satsuma.benchmarks.harness.Results;
import dev.satsuma.benchmarks.harness.Trial;
import dev.satsuma.benchmarks.report.Goal;
import dev.satsuma.benchmarks.report.Grid;
import dev.satsuma.benchmarks.report.Section;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The four main workloads through one API, at 2 threads and at 1. */
record SpeedPart(Api api) implements Part {
  private static final List<Workload> WORKLOADS =
      List.of(Workload.READS, Workload.MIXED, Workload.MISSES, Workload.LIFETIME);

  @Override
  public String name() {
    return api.id();
  }

  @Override
  public List<Trial> trials(Effort effort, @Nullable Path traces) {
    var trials = new ArrayList<Trial>();
    for (int threads : List.of(2, 1)) {
      for (Workload workload : WORKLOADS) {
        for (Contender contender : Contender.through(api)) {
          if (workload.suits(contender)) {
            trials.add(workload.trial(contender, api, threads, forks(threads), effort));
          }
        }
      }
    }
    return trials;
  }

  private int forks(int threads) {
    if (threads == 2) {
      return 3;
    }
    return api == Api.JCACHE ? 2 : 1;
  }

  @Override
  public void report(Results results, Section section) {
    Grid two = speeds(results, 2);
    String way = api == Api.JCACHE ? "JCache" : "Native APIs";
    section.chart(name(), way + ", 2 threads: operations per µs (more is better)", two);
    section.add(two.table("ops/µs, 2 threads"));
    section.add(two.ratios());
    section.add(speeds(results, 1).table("ops/µs, 1 thread"));

    List<String> caches =
        results.contenders().stream().filter(name -> !name.equals(Contender.MAP.label())).toList();
    var rates = new Grid(caches);
    rates.add("1 thread", results, Workload.MISSES.cell(api, 1), HIT_RATE, List.of());
    rates.add("2 threads", results, Workload.MISSES.cell(api, 2), HIT_RATE, List.of());
    section.add(rates.table("Hit rate in % of get, put on a miss", 1));

    var allocation = new Grid(caches);
    for (Workload workload : WORKLOADS) {
      allocation.add(workload.label, results, workload.cell(api, 2), ALLOCATION, List.of());
    }
    section.add(allocation.table("Bytes allocated an operation, 2 threads", 1));
  }

  private Grid speeds(Results results, int threads) {
    var grid = new Grid(results.contenders());
    for (Workload workload : WORKLOADS) {
      grid.add(workload.label, results, workload.cell(api, threads), SPEED, goals(workload));
    }
    return grid;
  }

  private List<Goal> goals(Workload workload) {
    String caffeine = Contender.CAFFEINE.label();
    if (api == Api.NATIVE) {
      return List.of(new Goal(1, caffeine), new Goal(3, Contender.GUAVA.label()));
    }
    return List.of(
        switch (workload) {
          case READS -> Goal.overFastest(1.5);
          case LIFETIME -> new Goal(2, caffeine);
          default -> Goal.overFastest(1.2);
        });
  }
}
