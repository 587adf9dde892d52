package dev.satsuma.benchmarks.harness;

import java.util.Map;

/** One cell and the way to measure it. */
public interface Trial {
  Cell cell();

  /** Returns how many forks a run of the default length gives it. */
  int forks();

  /** Measures once, in a fresh JVM, and returns the figures by name. */
  Map<String, Double> measure(Effort effort) throws Exception;
}
