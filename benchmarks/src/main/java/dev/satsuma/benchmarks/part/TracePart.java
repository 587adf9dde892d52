package dev.satsuma.benchmarks.part;

import static java.util.Objects.requireNonNull;

import dev.satsuma.benchmarks.cache.Api;
import dev.satsuma.benchmarks.cache.Contender;
import dev.satsuma.benchmarks.harness.Cell;
import dev.satsuma.benchmarks.harness.Effort;
import dev.satsuma.benchmarks.harness.Figure;
import dev.satsuma.benchmarks.harness.ProbeTrial;
import dev.satsuma.benchmarks.harness.Results;
import dev.satsuma.benchmarks.harness.Trial;
import dev.satsuma.benchmarks.report.Grid;
import dev.satsuma.benchmarks.report.Section;
import dev.satsuma.benchmarks.workload.TraceProbe;
import java.nio.file.Path;
import java.util.List;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Hit rates on the user's traces. */
final class TracePart extends ReplayPart {
  private static final Cell CELL = new Cell("replay", Api.NATIVE.id(), 1, "");

  @Override
  public String name() {
    return "traces";
  }

  @Override
  List<Trial> trialsOn(Path traces, Effort effort) {
    return Stream.concat(
            Contender.through(Api.NATIVE).stream()
                .filter(contender -> contender != Contender.MAP)
                .map(Contender::label),
            Stream.of(TraceProbe.EXACT_LRU, TraceProbe.OPTIMUM))
        .<Trial>map(
            contender ->
                new ProbeTrial(
                    CELL.with(contender),
                    1,
                    List.of("-XX:+UseSerialGC"),
                    TraceProbe.class,
                    List.of(traces.toString())))
        .toList();
  }

  @Override
  public void report(Results results, Section section) {
    List<String> rows = results.metrics(CELL.with(TraceProbe.EXACT_LRU));
    Function<String, @Nullable Figure> mean =
        contender ->
            Figure.exactly(
                rows.stream().mapToDouble(row -> rate(results, contender, row)).sum()
                    / rows.size());
    Function<String, @Nullable Figure> worstLoss =
        contender ->
            Figure.exactly(
                rows.stream()
                    .mapToDouble(
                        row ->
                            rate(results, TraceProbe.EXACT_LRU, row)
                                - rate(results, contender, row))
                    .reduce(0, Math::max));

    var chart = new Grid(results.contenders());
    chart.add("Mean of " + rows.size() + " pairs of trace and size", mean);
    section.chart(name(), "Hit rate in % (more is better)", chart);

    var grid = new Grid(results.contenders());
    rows.forEach(row -> grid.add(row, results, CELL, row));
    grid.add("**Mean**", mean);
    grid.add("Most points under exact LRU", worstLoss);
    section.addDetail(grid.table("Hit rate in %", 2));
  }

  private static double rate(Results results, String contender, String row) {
    return requireNonNull(results.figure(CELL.with(contender), row)).median();
  }
}
