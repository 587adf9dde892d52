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
import dev.satsuma.benchmarks.workload.MemoryProbe;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Bytes per entry, at a million entries. */
final class MemoryPart implements Part {
  /** A full collection of this collector leaves nothing dead, so the heap's size is exact. */
  private static final List<String> JVM =
      List.of("-XX:+UseSerialGC", "-XX:MarkSweepDeadRatio=0", "-Xms2g", "-Xmx2g");

  @Override
  public String name() {
    return "memory";
  }

  private static Cell cell(Api api) {
    return new Cell("footprint", api.id(), 1, "");
  }

  @Override
  public List<Trial> trials(Effort effort, @Nullable Path traces) {
    var trials = new ArrayList<Trial>();
    List<String> size = List.of("" + effort.size(1_000_000));
    for (Api api : Api.values()) {
      for (Contender contender : Contender.through(api)) {
        trials.add(
            new ProbeTrial(cell(api).with(contender.label()), 1, JVM, MemoryProbe.class, size));
      }
    }
    return trials;
  }

  @Override
  public void report(Results results, Section section) {
    var grid = new Grid(Contender.through(Api.NATIVE).stream().map(Contender::label).toList());
    grid.add("JCache", results, cell(Api.JCACHE), MemoryProbe.BYTES);
    grid.add("Native API", results, cell(Api.NATIVE), MemoryProbe.BYTES);
    section.chart(name(), "Bytes per entry, keys and values aside (fewer is better)", grid);
    section.addDetail(grid.table("Bytes per entry", 1));
  }
}
