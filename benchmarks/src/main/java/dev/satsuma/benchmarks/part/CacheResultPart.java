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
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** A hit on an annotated method. */
final class CacheResultPart implements Part {
  private static final Cell CELL = new Cell("cache-result", Api.JCACHE.id(), 2, "");

  @Override
  public String name() {
    return "cdi";
  }

  @Override
  public List<Trial> trials(Effort effort, @Nullable Path traces) {
    return Contender.PROVIDERS.stream()
        .filter(contender -> contender != Contender.ADAPTIVE)
        .<Trial>map(
            contender ->
                new JmhTrial(
                    CELL.with(contender.label()),
                    2,
                    7,
                    CacheResultBenchmark.class,
                    "hit",
                    Map.of("contender", contender.name())))
        .toList();
  }

  @Override
  public void report(Results results, Section section) {
    var speed = new Grid(results.contenders());
    speed.add("`@CacheResult` hit", results, CELL, JmhTrial.SPEED, List.of());
    section.add(speed.table("ops/µs, 2 threads"));
    section.add(speed.ratios());
    var allocation = new Grid(results.contenders());
    allocation.add("`@CacheResult` hit", results, CELL, JmhTrial.ALLOCATION, List.of());
    section.add(allocation.table("Bytes allocated", 0));
  }
}
