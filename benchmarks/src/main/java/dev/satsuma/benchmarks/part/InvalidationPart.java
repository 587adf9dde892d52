package dev.satsuma.benchmarks.part;

import dev.satsuma.benchmarks.cache.Api;
import dev.satsuma.benchmarks.harness.Cell;
import dev.satsuma.benchmarks.harness.Effort;
import dev.satsuma.benchmarks.harness.ProbeTrial;
import dev.satsuma.benchmarks.harness.Results;
import dev.satsuma.benchmarks.harness.Trial;
import dev.satsuma.benchmarks.report.Grid;
import dev.satsuma.benchmarks.report.Section;
import dev.satsuma.benchmarks.workload.InvalidationProbe;
import java.nio.file.Path;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** How long a near copy outlives another node's put. */
final class InvalidationPart implements Part {
  private static final Cell CELL = new Cell("invalidation", Api.JCACHE.id(), 1, "Satsuma");

  @Override
  public String name() {
    return "invalidation";
  }

  @Override
  public @Nullable String lacks(@Nullable Path traces) {
    return SharedPart.lacksRedis();
  }

  @Override
  public List<Trial> trials(Effort effort, @Nullable Path traces) {
    return List.of(
        new ProbeTrial(
            CELL,
            2,
            ProbeTrial.timed("256m"),
            InvalidationProbe.class,
            List.of("" + effort.size(20_000))));
  }

  @Override
  public void report(Results results, Section section) {
    var grid = new Grid(results.contenders());
    results.metrics(CELL).forEach(metric -> grid.add(metric, results, CELL, metric));
    section.add(grid.table("µs until the near copy is gone"));
  }
}
