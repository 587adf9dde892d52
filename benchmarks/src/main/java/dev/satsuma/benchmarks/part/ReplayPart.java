package dev.satsuma.benchmarks.part;

import static java.util.Objects.requireNonNull;

import dev.satsuma.benchmarks.harness.Effort;
import dev.satsuma.benchmarks.harness.Trial;
import dev.satsuma.benchmarks.workload.Traces;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A part that needs the user's folder of traces. */
abstract class ReplayPart implements Part {
  @Override
  public final @Nullable String lacks(@Nullable Path traces) {
    return traces == null ? "--traces FOLDER" : null;
  }

  @Override
  public final List<Trial> trials(Effort effort, @Nullable Path traces) throws IOException {
    // Refuse a bad folder now, not after the other parts have run.
    new Traces(requireNonNull(traces)).sizes();
    return trialsOn(traces, effort);
  }

  abstract List<Trial> trialsOn(Path traces, Effort effort);
}
