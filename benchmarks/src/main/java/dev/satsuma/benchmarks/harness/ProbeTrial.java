package dev.satsuma.benchmarks.harness;

import java.io.BufferedReader;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.StringJoiner;
import java.util.stream.Stream;

/** Runs a probe in a JVM of its own, which prints the figures. */
public record ProbeTrial(
    Cell cell,
    int forks,
    List<String> jvmOptions,
    Class<? extends Probe> probe,
    List<String> arguments)
    implements Trial {
  private static final String FIGURE = "figure\t";

  /** Returns the JVM options of a timed probe: the JMH trials', with a heap of its own size. */
  public static List<String> timed(String heap, String... more) {
    return Stream.concat(Effort.heap(heap).stream(), Stream.of(more)).toList();
  }

  @Override
  public Map<String, Double> measure(Effort effort) throws Exception {
    if (effort.smoke()) {
      return probe.getConstructor().newInstance().measure(cell, arguments);
    }
    Process process = new ProcessBuilder(command(effort)).redirectErrorStream(true).start();
    var figures = new LinkedHashMap<String, Double>();
    var output = new StringJoiner("\n");
    try (BufferedReader lines = process.inputReader()) {
      for (String line = lines.readLine(); line != null; line = lines.readLine()) {
        if (line.startsWith(FIGURE)) {
          String[] fields = line.split("\t", -1);
          figures.put(fields[1], Double.valueOf(fields[2]));
        } else {
          output.add(line);
        }
      }
      if (process.waitFor() != 0) {
        throw new IllegalStateException("The forked JVM failed:\n" + output);
      }
    } finally {
      process.destroy();
    }
    if (output.length() > 0) {
      System.out.println(output);
    }
    return figures;
  }

  private List<String> command(Effort effort) {
    var command = new ArrayList<String>();
    command.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
    command.addAll(effort.jmh().getJvmArgs().orElse(jvmOptions));
    command.addAll(effort.jmh().getJvmArgsAppend().orElse(List.of()));
    command.addAll(List.of("-cp", System.getProperty("java.class.path")));
    command.addAll(List.of(ProbeTrial.class.getName(), probe.getName()));
    command.addAll(List.of(cell.workload(), cell.api(), "" + cell.threads(), cell.contender()));
    command.addAll(arguments);
    return command;
  }

  /** The forked side. */
  public static void main(String[] words) throws Exception {
    Class.forName(words[0])
        .asSubclass(Probe.class)
        .getConstructor()
        .newInstance()
        .measure(
            new Cell(words[1], words[2], Integer.parseInt(words[3]), words[4]),
            List.of(words).subList(5, words.length))
        .forEach((name, value) -> System.out.println(FIGURE + name + "\t" + value));
  }
}
