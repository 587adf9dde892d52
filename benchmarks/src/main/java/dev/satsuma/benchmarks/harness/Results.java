package dev.satsuma.benchmarks.harness;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Every fork's figures from one run of one part.
 *
 * @param method when, on what and for how long it was measured
 */
public record Results(String method, List<Sample> samples) {
  private static final String HEADER = "workload\tapi\tthreads\tcontender\tfork\tmetric\tvalue";

  /** One figure of one fork. */
  public record Sample(Cell cell, int fork, String metric, double value) {}

  /** Returns the hardware and the JVM, which the method names before the date. */
  public String machine() {
    return method.replaceFirst(", \\d{4}-\\d\\d-\\d\\d\\..*", "");
  }

  /** Returns null for what was not measured. */
  public @Nullable Figure figure(Cell cell, String metric) {
    double[] forks =
        of(cell).filter(s -> s.metric.equals(metric)).mapToDouble(Sample::value).toArray();
    return forks.length == 0 ? null : Figure.of(forks);
  }

  /** Returns the cells in the order first measured. */
  public List<Cell> cells() {
    return samples.stream().map(Sample::cell).distinct().toList();
  }

  public List<String> contenders() {
    return cells().stream().map(Cell::contender).distinct().toList();
  }

  public List<String> metrics(Cell cell) {
    return of(cell).map(Sample::metric).distinct().toList();
  }

  private Stream<Sample> of(Cell cell) {
    return samples.stream().filter(sample -> sample.cell.equals(cell));
  }

  /** Writes tab-separated values, after a comment line with the method. */
  public void write(Path file) throws IOException {
    var lines = new ArrayList<>(List.of("# " + method, HEADER));
    for (Sample sample : samples) {
      Cell cell = sample.cell;
      lines.add(
          String.join(
              "\t",
              cell.workload(),
              cell.api(),
              String.valueOf(cell.threads()),
              cell.contender(),
              String.valueOf(sample.fork),
              sample.metric,
              String.valueOf(sample.value)));
    }
    Files.write(file, lines);
  }

  public static Results read(Path file) throws IOException {
    List<String> lines = Files.readAllLines(file);
    if (lines.size() < 2 || !lines.get(0).startsWith("# ") || !lines.get(1).equals(HEADER)) {
      throw new IOException(file + " is not a file of results; delete it, or run its part again");
    }
    var samples = new ArrayList<Sample>();
    for (int i = 2; i < lines.size(); i++) {
      String[] fields = lines.get(i).split("\t", -1);
      try {
        var cell = new Cell(fields[0], fields[1], Integer.parseInt(fields[2]), fields[3]);
        samples.add(
            new Sample(
                cell, Integer.parseInt(fields[4]), fields[5], Double.parseDouble(fields[6])));
      } catch (NumberFormatException | IndexOutOfBoundsException e) {
        throw new IOException(file + ":" + (i + 1) + " is damaged; run its part again", e);
      }
    }
    return new Results(lines.get(0).substring(2), samples);
  }
}
