package dev.satsuma.benchmarks.part;

import dev.satsuma.benchmarks.harness.Effort;
import dev.satsuma.benchmarks.harness.Results;
import dev.satsuma.benchmarks.harness.Trial;
import dev.satsuma.benchmarks.report.Section;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A group of measurements that run together, and so may be compared. To add one, list it in {@link
 * Parts} and give it a pair of markers on the page.
 */
public interface Part {
  /** Names the part on the command line, in its markers and in its file of results. */
  String name();

  /**
   * Returns what to measure, with the contenders of a workload next to each other.
   *
   * @param traces the user's folder of traces, if any
   */
  List<Trial> trials(Effort effort, @Nullable Path traces) throws IOException;

  /** Shows the results of a run of all the trials. */
  void report(Results results, Section section);

  /** Returns the name of the page under {@code docs} that has the part's markers. */
  default String page() {
    return "performance.md";
  }

  /** Returns the option that the part cannot run without, if it was not given. */
  default @Nullable String lacks(@Nullable Path traces) {
    return null;
  }
}
