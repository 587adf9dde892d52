package dev.satsuma.benchmarks.harness;

import java.util.Arrays;

/** One quantity over several forks. */
public record Figure(double median, double min, double max) {
  public static Figure exactly(double value) {
    return new Figure(value, value, value);
  }

  static Figure of(double[] forks) {
    double[] sorted = Arrays.stream(forks).sorted().toArray();
    int last = sorted.length - 1;
    return new Figure((sorted[last / 2] + sorted[(last + 1) / 2]) / 2, sorted[0], sorted[last]);
  }

  /** Returns half the range, in percent of the median. */
  public double spread() {
    return median == 0 ? 0 : 50 * (max - min) / Math.abs(median);
  }
}
