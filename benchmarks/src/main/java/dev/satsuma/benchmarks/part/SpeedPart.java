package dev.satsuma.benchmarks.part;

import static dev.satsuma.benchmarks.harness.JmhTrial.ALLOCATION;
import static dev.satsuma.benchmarks.harness.JmhTrial.HIT_RATE;
import static dev.satsuma.benchmarks.harness.JmhTrial.SPEED;

import dev.satsuma.benchmarks.cache.Api;
import dev.satsuma.benchmarks.cache.Contender;
import dev.satsuma.benchmarks.harness.Effort;
import dev.satsuma.benchmarks.harness.Results;
import dev.satsuma.benchmarks.harness.Trial;
import dev.satsuma.benchmarks.report.Grid;
import dev.satsuma.benchmarks.report.Section;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The main workloads through one API, at 2 threads and at 1. */
record SpeedPart(Api api) implements Part {
  private static final List<Workload> WORKLOADS =
      List.of(Workload.TYPICAL, Workload.READS, Workload.MIXED, Workload.MISSES, Workload.LIFETIME);

  @Override
  public String name() {
    return api.id();
  }

  @Override
  public List<Trial> trials(Effort effort, @Nullable Path traces) {
    var trials = new ArrayList<Trial>();
    for (int threads : List.of(2, 1)) {
      for (Workload workload : WORKLOADS) {
        for (Contender contender : workload.contenders(api)) {
          trials.add(workload.trial(contender, api, threads, forks(threads), effort));
        }
      }
    }
    return trials;
  }

  private int forks(int threads) {
    return api == Api.JCACHE ? 3 : threads;
  }

  @Override
  public void report(Results results, Section section) {
    Grid two = speeds(results, 2);
    String way = api == Api.JCACHE ? "JCache" : "Native APIs";
    section.chart(name(), way + ", 2 threads: operations per µs (more is better)", two);
    section.add(speedsByThreads(results).ratiosToFastest());
    section.addDetail(two.table("ops/µs, 2 threads"));
    section.addDetail(two.ratios());
    Grid one = speeds(results, 1);
    section.addDetail(one.table("ops/µs, 1 thread"));
    section.addDetail(one.ratios());

    List<String> caches =
        results.contenders().stream().filter(name -> !name.equals(Contender.MAP.label())).toList();
    var rates = new Grid(caches);
    for (Workload workload : List.of(Workload.TYPICAL, Workload.MISSES)) {
      rates.add(workload.label + ", 1 thread", results, workload.cell(api, 1), HIT_RATE);
      rates.add(workload.label + ", 2 threads", results, workload.cell(api, 2), HIT_RATE);
    }
    section.addDetail(rates.table("Hit rate in %", 1));

    var allocation = new Grid(caches);
    for (Workload workload : WORKLOADS) {
      allocation.add(workload.label, results, workload.cell(api, 2), ALLOCATION);
    }
    section.addDetail(allocation.table("Bytes allocated per operation, 2 threads", 1));
  }

  private Grid speedsByThreads(Results results) {
    var grid = new Grid(results.contenders());
    for (Workload workload : WORKLOADS) {
      grid.add(workload.label + ", 2 threads", results, workload.cell(api, 2), SPEED);
      grid.add(workload.label + ", 1 thread", results, workload.cell(api, 1), SPEED);
    }
    return grid;
  }

  private Grid speeds(Results results, int threads) {
    var grid = new Grid(results.contenders());
    for (Workload workload : WORKLOADS) {
      grid.add(workload.label, results, workload.cell(api, threads), SPEED);
    }
    return grid;
  }
}
