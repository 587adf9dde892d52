package dev.satsuma.benchmarks.harness;

import java.util.List;
import org.openjdk.jmh.runner.options.CommandLineOptions;

/**
 * How hard to measure.
 *
 * @param stretch multiplies the length of each JMH iteration
 * @param smoke only checks that everything runs: in this JVM, briefly and on tiny caches
 * @param jmh the user's JMH options, which win over a trial's own
 */
public record Effort(int stretch, boolean smoke, CommandLineOptions jmh, boolean showJmhOutput) {
  /** Scales a number of entries. */
  public int size(int full) {
    return smoke ? Math.max(64, full / 1024) : full;
  }

  /** Touching the heap at the start keeps page faults out of the measurement. */
  static List<String> heap(String size) {
    return List.of("-Xms" + size, "-Xmx" + size, "-XX:+AlwaysPreTouch", "-XX:+UseG1GC");
  }
}
