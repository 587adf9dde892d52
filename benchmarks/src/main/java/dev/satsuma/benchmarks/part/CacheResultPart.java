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
import dev.satsuma.benchmarks.workload.CacheResultBenchmark;
import dev.satsuma.benchmarks.workload.CacheResultBenchmark.Jta;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** A hit on an annotated method. */
final class CacheResultPart implements Part {
  private static final Cell CELL = cell(Jta.ABSENT);

  @Override
  public String name() {
    return "cdi";
  }

  @Override
  public List<Trial> trials(Effort effort, @Nullable Path traces) {
    List<Trial> trials = new ArrayList<>();
    for (Contender contender : Contender.PROVIDERS) {
      if (contender != Contender.ADAPTIVE) {
        trials.add(trial(contender, Jta.ABSENT));
      }
    }
    for (Jta jta : List.of(Jta.OUTSIDE, Jta.INSIDE, Jta.CHANGED)) {
      trials.add(trial(Contender.LRU, jta));
    }
    return trials;
  }

  private static Trial trial(Contender contender, Jta jta) {
    return new JmhTrial(
        cell(jta).with(contender.label()),
        2,
        7,
        CacheResultBenchmark.class,
        "hit",
        Map.of("contender", contender.name(), "jta", jta.name()));
  }

  private static Cell cell(Jta jta) {
    String workload =
        jta == Jta.ABSENT ? "cache-result" : "jta-" + jta.name().toLowerCase(Locale.ROOT);
    return new Cell(workload, Api.JCACHE.id(), 2, "");
  }

  @Override
  public void report(Results results, Section section) {
    var speed = new Grid(results.contenders());
    speed.add("`@CacheResult` hit", results, CELL, JmhTrial.SPEED);
    section.add(speed.table("ops/µs, 2 threads"));
    section.addDetail(speed.ratios());
    var jta = new Grid(List.of(Contender.LRU.label()));
    jta.add("No transaction manager", results, CELL, JmhTrial.SPEED);
    jta.add("Narayana, outside a transaction", results, cell(Jta.OUTSIDE), JmhTrial.SPEED);
    jta.add("Inside a transaction", results, cell(Jta.INSIDE), JmhTrial.SPEED);
    jta.add("Inside one that has changed the cache", results, cell(Jta.CHANGED), JmhTrial.SPEED);
    section.addDetail(jta.table("Hits per µs, 2 threads"));
    var allocation = new Grid(results.contenders());
    allocation.add("`@CacheResult` hit", results, CELL, JmhTrial.ALLOCATION);
    section.addDetail(allocation.table("Bytes allocated", 0));
  }
}
