package dev.satsuma.benchmarks.harness;

import dev.satsuma.benchmarks.harness.Results.Sample;
import java.io.IOException;
import java.io.PrintStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.LocalDate;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.ToIntFunction;
import java.util.stream.Stream;

/**
 * Runs trials in rounds of one fork each, every other round backwards, so that a machine whose
 * speed wanders favours no contender.
 */
public final class Rounds {
  private Rounds() {}

  /** Measures the trials, printing a line for each fork. */
  public static Results run(
      List<Trial> trials, ToIntFunction<Trial> forks, Effort effort, PrintStream out) {
    var samples = new ArrayList<Sample>();
    var order = new ArrayList<>(trials);
    int rounds = trials.stream().mapToInt(forks).max().orElse(0);
    for (int round = 1; round <= rounds; round++) {
      for (Trial trial : order) {
        if (round <= forks.applyAsInt(trial)) {
          samples.addAll(measure(trial, round, effort, out));
        }
      }
      Collections.reverse(order);
    }
    return new Results(method(trials, forks, effort), samples);
  }

  private static List<Sample> measure(Trial trial, int fork, Effort effort, PrintStream out) {
    Map<String, Double> figures;
    try {
      figures = trial.measure(effort);
    } catch (Exception e) {
      throw new IllegalStateException("Could not measure " + trial.cell(), e);
    }
    var line = new StringBuilder(trial.cell() + " fork " + fork);
    var samples = new ArrayList<Sample>();
    figures.forEach(
        (metric, value) -> {
          line.append(String.format(Locale.ROOT, "  %s=%.3f", metric, value));
          samples.add(new Sample(trial.cell(), fork, metric, value));
        });
    out.println(line);
    return samples;
  }

  private static String method(List<Trial> trials, ToIntFunction<Trial> forks, Effort effort) {
    var byThreads = new LinkedHashMap<Integer, String>();
    for (Trial trial : trials) {
      int threads = trial.cell().threads();
      byThreads.putIfAbsent(
          threads,
          count(threads, "thread")
              + ": "
              + count(forks.applyAsInt(trial), "fork")
              + (trial instanceof JmhTrial jmh ? " of " + jmh.timing(effort) : ""));
    }
    return String.format(
        Locale.ROOT,
        "%s%s, %s, %s %s, %s %s, %s. %s.",
        effort.smoke() ? "A smoke test, whose figures mean nothing. " : "",
        processor(),
        count(Runtime.getRuntime().availableProcessors(), "core"),
        System.getProperty("os.name"),
        System.getProperty("os.arch"),
        System.getProperty("java.vm.name"),
        System.getProperty("java.version"),
        LocalDate.now(ZoneOffset.UTC),
        String.join(". ", byThreads.values()));
  }

  private static String count(int number, String noun) {
    return number + " " + noun + (number == 1 ? "" : "s");
  }

  private static String processor() {
    String unknown = "Unknown processor";
    try (Stream<String> lines = Files.lines(Path.of("/proc/cpuinfo"))) {
      return lines
          .filter(line -> line.startsWith("model name"))
          .map(line -> line.substring(line.indexOf(':') + 1).strip())
          .findFirst()
          .orElse(unknown);
    } catch (IOException notLinux) {
      return unknown;
    }
  }
}
