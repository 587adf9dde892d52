package dev.satsuma.benchmarks.report;

import dev.satsuma.benchmarks.harness.Results;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/** The page beside the saved results: how each part was measured, and its further tables. */
public final class Details {
  private static final String OPENING =
      """
      # Detailed results

      `benchmarks/run` writes this page from the files beside it. It says how each part was measured,
      and has the tables that [Performance](../../docs/performance.md) leaves out. A figure is the
      median of the forks, and ± is half their range.\
      """;

  private final List<String> blocks = new ArrayList<>(List.of(OPENING));

  public void add(String part, Results results, Section section) {
    blocks.add("## " + part);
    blocks.add("Measured on: " + results.method());
    blocks.addAll(section.details());
  }

  public void writeTo(Path page) throws IOException {
    Files.writeString(page, String.join("\n\n", blocks) + "\n");
  }
}
