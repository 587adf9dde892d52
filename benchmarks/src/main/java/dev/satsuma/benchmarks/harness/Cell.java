package dev.satsuma.benchmarks.harness;

import java.util.Locale;

/** Names one thing that is measured. */
public record Cell(String workload, String api, int threads, String contender) {
  public Cell with(String otherContender) {
    return new Cell(workload, api, threads, otherContender);
  }

  @Override
  public String toString() {
    return String.format(Locale.ROOT, "%-18s %-6s t=%d %-17s", workload, api, threads, contender);
  }
}
