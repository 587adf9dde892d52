package dev.satsuma.benchmarks.part;

import static java.util.Objects.requireNonNull;

import dev.satsuma.benchmarks.cache.Api;
import dev.satsuma.benchmarks.harness.Cell;
import dev.satsuma.benchmarks.harness.Effort;
import dev.satsuma.benchmarks.harness.Figure;
import dev.satsuma.benchmarks.harness.ProbeTrial;
import dev.satsuma.benchmarks.harness.Results;
import dev.satsuma.benchmarks.harness.Trial;
import dev.satsuma.benchmarks.report.Grid;
import dev.satsuma.benchmarks.report.Section;
import dev.satsuma.benchmarks.workload.SizingMemoryProbe;
import dev.satsuma.benchmarks.workload.SizingProbe;
import dev.satsuma.cache.Eviction;
import java.nio.file.Path;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** How close the estimates of {@code sizing} come on the user's traces, and the heap they take. */
final class SizingPart extends ReplayPart {
  private static final Cell ERRORS = new Cell("estimates", Api.NATIVE.id(), 1, "");
  private static final Cell MEMORY = new Cell("simulations", Api.NATIVE.id(), 1, "");
  private static final List<String> POLICIES = List.of("LRU", "Adaptive");
  private static final List<String> HEAPS = List.of("Heap under 32 GB", "Larger heap");

  @Override
  public String name() {
    return "sizing";
  }

  @Override
  public String page() {
    return "sizing.md";
  }

  @Override
  List<Trial> trialsOn(Path traces, Effort effort) {
    return List.of(
        errors(POLICIES.get(0), Eviction.LRU, traces),
        errors(POLICIES.get(1), Eviction.ADAPTIVE, traces),
        memory(HEAPS.get(0), "-XX:+UseCompressedOops", effort),
        memory(HEAPS.get(1), "-XX:-UseCompressedOops", effort));
  }

  private static Trial errors(String label, Eviction eviction, Path traces) {
    return new ProbeTrial(
        ERRORS.with(label),
        1,
        List.of("-XX:+UseSerialGC"),
        SizingProbe.class,
        List.of(traces.toString(), eviction.name()));
  }

  private static Trial memory(String label, String references, Effort effort) {
    return new ProbeTrial(
        MEMORY.with(label),
        1,
        List.of("-XX:+UseSerialGC", "-XX:MarkSweepDeadRatio=0", references),
        SizingMemoryProbe.class,
        List.of(String.valueOf(effort.size(200_000))));
  }

  @Override
  public void report(Results results, Section section) {
    var errors = new Grid(POLICIES);
    for (double multiple : SizingProbe.MULTIPLES) {
      String label = String.valueOf(multiple).replace(".0", "") + " × the bound";
      errors.add(label, policy -> mean(errors(results, policy, SizingProbe.suffix(multiple))));
    }
    errors.add("**All**", policy -> mean(errors(results, policy, "")));
    errors.add("Worst single estimate", policy -> worst(errors(results, policy, "")));
    section.add(errors.table("Mean error in points", 2));
    Figure pairs = requireNonNull(results.figure(ERRORS.with(POLICIES.get(0)), SizingProbe.PAIRS));
    section.add(
        "Of %d pairs of trace and size, %d gave estimates."
            .formatted(
                (int) pairs.median(),
                errors(results, POLICIES.get(0), SizingProbe.suffix(1)).getCount()));

    var memory = new Grid(HEAPS);
    results
        .metrics(MEMORY.with(HEAPS.get(0)))
        .forEach(row -> memory.add(row, results, MEMORY, row));
    section.add(memory.table("kB added to a cache", 0));
  }

  private static List<String> estimates(Results results, String policy) {
    return results.metrics(ERRORS.with(policy)).stream()
        .filter(m -> !m.equals(SizingProbe.PAIRS))
        .toList();
  }

  private static DoubleSummaryStatistics errors(Results results, String policy, String suffix) {
    return estimates(results, policy).stream()
        .filter(metric -> metric.endsWith(suffix))
        .map(metric -> requireNonNull(results.figure(ERRORS.with(policy), metric)))
        .mapToDouble(figure -> Math.abs(figure.median()))
        .summaryStatistics();
  }

  private static @Nullable Figure mean(DoubleSummaryStatistics errors) {
    return errors.getCount() == 0 ? null : Figure.exactly(errors.getAverage());
  }

  private static @Nullable Figure worst(DoubleSummaryStatistics errors) {
    return errors.getCount() == 0 ? null : Figure.exactly(errors.getMax());
  }
}
