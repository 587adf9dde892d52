package dev.satsuma.benchmarks;

import dev.satsuma.benchmarks.harness.Cell;
import dev.satsuma.benchmarks.harness.Effort;
import dev.satsuma.benchmarks.harness.Trial;
import dev.satsuma.benchmarks.part.Part;
import dev.satsuma.benchmarks.part.Parts;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Iterator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;
import org.openjdk.jmh.runner.options.CommandLineOptionException;
import org.openjdk.jmh.runner.options.CommandLineOptions;

/** The command line. */
final class Arguments {
  static final String USAGE =
      """
      Usage: benchmarks/run [--no-build] [PART...] [OPTION...] [-- JMH OPTION...]

      Measures the parts (all, if none is named), saves each one's results in
      benchmarks/results, and rewrites its tables and charts in docs/performance.md.

      Parts: %s

        --no-build         skip Maven; must come first
        --traces FOLDER    the traces to replay; without it that part is left out
        --forks N          forks of each measurement, in place of the part's own number
        --stretch N        make each JMH iteration N times as long
        --report           measure nothing; rewrite the page from the saved results
        --help

      Each option below makes a quick run, which prints its results and saves nothing.
      It has one fork, and the parts jcache and native, unless told otherwise.

        --quick
        --release          also measure the last release wherever Satsuma is measured
        --workload A,B     such as typical, reads, mixed, misses, lifetime
        --api A,B          jcache, native
        --contender A,B    any piece of a name, such as satsuma, lru, cache2k, map
        --threads A,B      1, 2
        --smoke            run every part for an instant, in one JVM, on tiny caches
        -- JMH OPTION...   such as -wi 5 -r 1s -prof stack -jvmArgsAppend -XX:+UseZGC
      """
          .formatted(names(Parts.ALL));

  private static final List<String> FILTERS =
      List.of("--workload", "--api", "--contender", "--threads");
  private static final List<String> VALUED = List.of("--traces", "--forks", "--stretch");
  private static final List<String> FLAGS =
      List.of("--report", "--help", "--quick", "--release", "--smoke");

  private final Set<Part> named = new LinkedHashSet<>();
  private final Map<String, String> options = new HashMap<>();
  private final List<String> jmh;

  /** Throws {@link IllegalArgumentException} with a message for the user. */
  Arguments(List<String> words) {
    int dashes = words.contains("--") ? words.indexOf("--") : words.size();
    jmh = words.subList(Math.min(dashes + 1, words.size()), words.size());
    for (Iterator<String> rest = words.subList(0, dashes).iterator(); rest.hasNext(); ) {
      String word = rest.next();
      if (FLAGS.contains(word)) {
        options.put(word, "");
      } else if (FILTERS.contains(word) || VALUED.contains(word)) {
        if (!rest.hasNext()) {
          throw new IllegalArgumentException(word + " needs a value");
        }
        options.put(word, rest.next());
      } else {
        named.add(part(word));
      }
    }
    if (has("--release") && (has("--smoke") || effort().jmh().getForkCount().orElse(1) == 0)) {
      throw new IllegalArgumentException(
          "--release needs forks, so it cannot go with --smoke or -f 0");
    }
  }

  private static Part part(String word) {
    for (Part part : Parts.ALL) {
      if (part.name().equals(word)) {
        return part;
      }
    }
    throw new IllegalArgumentException(
        word.startsWith("-")
            ? "Unknown option " + word + "; see --help, and put JMH's options after --"
            : "Unknown part " + word + "; the parts are " + names(Parts.ALL));
  }

  private static String names(List<Part> parts) {
    return String.join(", ", parts.stream().map(Part::name).toList());
  }

  boolean has(String option) {
    return options.containsKey(option);
  }

  boolean isQuick() {
    return has("--quick")
        || has("--release")
        || has("--smoke")
        || !jmh.isEmpty()
        || FILTERS.stream().anyMatch(this::has);
  }

  boolean isNamed(Part part) {
    return named.contains(part);
  }

  List<Part> parts() {
    if (!named.isEmpty()) {
      return List.copyOf(named);
    }
    return isQuick() && !has("--smoke") ? List.of(part("jcache"), part("native")) : Parts.ALL;
  }

  @Nullable Path traces() {
    String folder = options.get("--traces");
    return folder == null ? null : Path.of(folder);
  }

  int forks(Trial trial) {
    return positive("--forks", isQuick() ? 1 : trial.forks());
  }

  Effort effort() {
    try {
      return new Effort(
          positive("--stretch", 1),
          has("--smoke"),
          new CommandLineOptions(jmh.toArray(String[]::new)),
          !jmh.isEmpty());
    } catch (CommandLineOptionException e) {
      throw new IllegalArgumentException("JMH refuses its options: " + e.getMessage(), e);
    }
  }

  private int positive(String option, int unset) {
    String value = options.getOrDefault(option, String.valueOf(unset));
    if (!value.matches("[1-9][0-9]{0,3}")) {
      throw new IllegalArgumentException(
          option + " is " + value + "; give a number from 1 to 9999");
    }
    return Integer.parseInt(value);
  }

  boolean selects(Cell cell) {
    return passes("--workload", cell.workload()::equals)
        && passes("--api", cell.api()::equals)
        && passes("--threads", String.valueOf(cell.threads())::equals)
        && passes("--contender", cell.contender().toLowerCase(Locale.ROOT)::contains);
  }

  private boolean passes(String filter, Predicate<String> matches) {
    String values = options.get(filter);
    return values == null
        || Arrays.stream(values.toLowerCase(Locale.ROOT).split(",", -1)).anyMatch(matches);
  }
}
