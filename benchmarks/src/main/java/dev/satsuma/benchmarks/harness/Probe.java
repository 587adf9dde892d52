package dev.satsuma.benchmarks.harness;

import java.util.List;
import java.util.Map;

/** A measurement that is not of a steady state, so not for JMH. It needs a public constructor. */
public interface Probe {
  /** Returns the figures by name. */
  Map<String, Double> measure(Cell cell, List<String> arguments) throws Exception;
}
