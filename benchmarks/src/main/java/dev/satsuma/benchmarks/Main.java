package dev.satsuma.benchmarks;

import dev.satsuma.benchmarks.harness.Cell;
import dev.satsuma.benchmarks.harness.Effort;
import dev.satsuma.benchmarks.harness.Figure;
import dev.satsuma.benchmarks.harness.JmhTrial;
import dev.satsuma.benchmarks.harness.ReleasedTrial;
import dev.satsuma.benchmarks.harness.Results;
import dev.satsuma.benchmarks.harness.Rounds;
import dev.satsuma.benchmarks.harness.Trial;
import dev.satsuma.benchmarks.part.Part;
import dev.satsuma.benchmarks.part.Parts;
import dev.satsuma.benchmarks.report.Details;
import dev.satsuma.benchmarks.report.Grid;
import dev.satsuma.benchmarks.report.ReleaseComparison;
import dev.satsuma.benchmarks.report.Section;
import dev.satsuma.benchmarks.report.Text;
import java.io.IOException;
import java.io.PrintStream;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;

/** Runs the benchmarks. {@link Arguments#USAGE} says how. */
public final class Main {
  private final Path resultsFolder;
  private final Path page;
  private final Path release;
  private final PrintStream out;

  /** The root is the project's folder. */
  Main(Path root, PrintStream out) {
    this.resultsFolder = root.resolve("benchmarks").resolve("results");
    this.page = root.resolve("docs").resolve("performance.md");
    this.release = root.resolve("target").resolve("release");
    this.out = out;
  }

  public static void main(String[] words) {
    try {
      var main = new Main(Path.of(System.getProperty("benchmarks.root", ".")), System.out);
      System.exit(main.run(new Arguments(List.of(words))) ? 0 : 1);
    } catch (IllegalArgumentException | IOException e) {
      System.err.println(e instanceof FileSystemException ? e : e.getMessage());
      System.exit(2);
    }
  }

  /** Returns false if a part could not be measured. The others still run. */
  boolean run(Arguments arguments) throws IOException {
    if (arguments.has("--help")) {
      out.print(Arguments.USAGE);
      return true;
    }
    if (arguments.has("--report")) {
      for (Part part : arguments.parts()) {
        report(part);
      }
      return true;
    }
    Effort effort = arguments.effort();
    boolean complete = true;
    for (Map.Entry<Part, List<Trial>> planned : plan(arguments, effort).entrySet()) {
      Part part = planned.getKey();
      out.println("== " + part.name());
      long start = System.nanoTime();
      Results results;
      try {
        results = Rounds.run(planned.getValue(), arguments::forks, effort, out);
      } catch (IllegalStateException e) {
        e.printStackTrace(out);
        complete = false;
        continue;
      }
      summarize(results);
      if (arguments.has("--release")) {
        out.println(ReleaseComparison.table(results));
      }
      if (!arguments.isQuick()) {
        save(part, results);
      }
      out.printf("== %s took %d s%n", part.name(), (System.nanoTime() - start) / 1_000_000_000);
    }
    return complete;
  }

  private Map<Part, List<Trial>> plan(Arguments arguments, Effort effort) throws IOException {
    var plan = new LinkedHashMap<Part, List<Trial>>();
    var workloads = new LinkedHashSet<String>();
    for (Part part : arguments.parts()) {
      String lacking = part.lacks(arguments.traces());
      if (lacking != null) {
        if (arguments.isNamed(part)) {
          throw new IllegalArgumentException("The part " + part.name() + " needs " + lacking);
        }
        out.println("Leaving out " + part.name() + ", which needs " + lacking);
        continue;
      }
      for (Trial trial : part.trials(effort, arguments.traces())) {
        workloads.add(trial.cell().workload());
        if (arguments.selects(trial.cell())) {
          List<Trial> trials = plan.computeIfAbsent(part, unused -> new ArrayList<>());
          trials.add(trial);
          if (arguments.has("--release") && isReleased(trial.cell().contender())) {
            trials.add(new ReleasedTrial(trial, release));
          }
        }
      }
    }
    if (plan.isEmpty()) {
      throw new IllegalArgumentException(
          "Nothing matches the filters; see --help. The workloads here are " + workloads);
    }
    return plan;
  }

  /** The last release has no coarse clock. */
  private static boolean isReleased(String contender) {
    return Grid.isSatsuma(contender) && !contender.contains("coarse");
  }

  void save(Part part, Results results) throws IOException {
    Files.createDirectories(resultsFolder);
    results.write(file(part));
    report(part);
  }

  private Path file(Part part) {
    return resultsFolder.resolve(part.name() + ".tsv");
  }

  private void report(Part part) throws IOException {
    if (!Files.exists(file(part))) {
      out.println("No saved results for " + part.name());
      return;
    }
    Results results = Results.read(file(part));
    sectionOf(part, results).writeTo(page.resolveSibling(part.page()), part.name());
    reportMethods();
  }

  /** Rewrites what depends on all the saved results: the machine, and the page of details. */
  private void reportMethods() throws IOException {
    var details = new Details();
    var machines = new LinkedHashSet<String>();
    for (Part part : Parts.ALL) {
      if (Files.exists(file(part))) {
        Results results = Results.read(file(part));
        details.add(part.name(), results, sectionOf(part, results));
        machines.add(results.machine());
      }
    }
    details.writeTo(resultsFolder.resolve("README.md"));
    var machine = new Section();
    machine.add("Measured on: " + String.join("; and on ", machines) + ".");
    machine.writeTo(page, "machine");
  }

  private static Section sectionOf(Part part, Results results) {
    var section = new Section();
    part.report(results, section);
    return section;
  }

  /** Prints each throughput over its forks, and its ratio to the fastest peer's. */
  private void summarize(Results results) {
    for (Cell cell : results.cells()) {
      Figure speed = results.figure(cell, JmhTrial.SPEED);
      if (speed == null) {
        continue;
      }
      double fastest =
          results.contenders().stream()
              .filter(Grid::isPeer)
              .map(peer -> results.figure(cell.with(peer), JmhTrial.SPEED))
              .filter(Objects::nonNull)
              .mapToDouble(Figure::median)
              .reduce(0, Math::max);
      out.printf(
          "%s median %12s ops/us%s%n",
          cell,
          Text.withSpread(speed).replace("±", "+-"),
          fastest == 0 ? "" : "  " + Text.number(speed.median() / fastest) + "x the fastest peer");
    }
  }
}
