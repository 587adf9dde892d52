package dev.satsuma.benchmarks.harness;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.regex.Pattern;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.profile.GCProfiler;
import org.openjdk.jmh.results.IterationResult;
import org.openjdk.jmh.results.RunResult;
import org.openjdk.jmh.runner.Runner;
import org.openjdk.jmh.runner.RunnerException;
import org.openjdk.jmh.runner.options.ChainedOptionsBuilder;
import org.openjdk.jmh.runner.options.Options;
import org.openjdk.jmh.runner.options.OptionsBuilder;
import org.openjdk.jmh.runner.options.TimeValue;
import org.openjdk.jmh.runner.options.VerboseMode;

/**
 * The throughput of one JMH benchmark method.
 *
 * @param warmUps how many iterations it takes to settle
 * @param parameters the values of its {@code Param} fields
 */
public record JmhTrial(
    Cell cell,
    int forks,
    int warmUps,
    Class<?> benchmark,
    String method,
    Map<String, String> parameters)
    implements Trial {
  /** Operations a microsecond, over all threads. */
  public static final String SPEED = "ops/us";

  public static final String ALLOCATION = "B/op";

  /** Given if the benchmark has the auxiliary counters {@code hits} and {@code misses}. */
  public static final String HIT_RATE = "hit%";

  /** The last iteration's speed over the first's. Well above 1, the warm-up was too short. */
  public static final String DRIFT = "drift";

  private static final int WARM_UP_MILLIS = 500;
  private static final int ITERATIONS = 3;
  private static final int ITERATION_MILLIS = 400;

  @Override
  public Map<String, Double> measure(Effort effort) throws RunnerException {
    RunResult result = new Runner(options(effort)).runSingle();
    var figures = new LinkedHashMap<String, Double>();
    figures.put(SPEED, result.getPrimaryResult().getScore());
    figures.put(ALLOCATION, secondary(result, "gc.alloc.rate.norm"));
    double hits = secondary(result, "hits");
    figures.put(HIT_RATE, 100 * hits / (hits + secondary(result, "misses")));
    List<IterationResult> iterations =
        List.copyOf(result.getAggregatedResult().getIterationResults());
    figures.put(
        DRIFT,
        iterations.get(iterations.size() - 1).getPrimaryResult().getScore()
            / iterations.get(0).getPrimaryResult().getScore());
    figures.values().removeIf(figure -> !Double.isFinite(figure));
    return figures;
  }

  private static double secondary(RunResult result, String name) {
    var secondary = result.getSecondaryResults().get(name);
    return secondary == null ? Double.NaN : secondary.getScore();
  }

  private Options options(Effort effort) {
    Options user = effort.jmh();
    ChainedOptionsBuilder options =
        new OptionsBuilder()
            .parent(user)
            .include("^" + Pattern.quote(benchmark.getName() + "." + method) + "$")
            .mode(Mode.Throughput)
            .timeUnit(TimeUnit.MICROSECONDS)
            .threads(cell.threads())
            .shouldFailOnError(true)
            .addProfiler(GCProfiler.class)
            .verbosity(
                user.verbosity()
                    .orElse(effort.showJmhOutput() ? VerboseMode.NORMAL : VerboseMode.SILENT));
    parameters.forEach(
        (name, value) -> {
          if (!user.getParameter(name).hasValue()) {
            options.param(name, value);
          }
        });
    if (effort.smoke()) {
      return options
          .forks(0)
          .warmupIterations(0)
          .measurementIterations(1)
          .measurementTime(TimeValue.milliseconds(1))
          .build();
    }
    return options
        .forks(user.getForkCount().orElse(1))
        .jvmArgs(user.getJvmArgs().orElse(Effort.heap("256m")).toArray(String[]::new))
        .warmupIterations(user.getWarmupIterations().orElse(warmUps))
        .warmupTime(user.getWarmupTime().orElse(stretched(WARM_UP_MILLIS, effort)))
        .measurementIterations(user.getMeasurementIterations().orElse(ITERATIONS))
        .measurementTime(user.getMeasurementTime().orElse(stretched(ITERATION_MILLIS, effort)))
        .build();
  }

  private static TimeValue stretched(int millis, Effort effort) {
    return TimeValue.milliseconds((long) millis * effort.stretch());
  }

  /** Describes the timing of a trial with that many warm-up iterations. */
  String timing(Effort effort) {
    return String.format(
        Locale.ROOT,
        "%d × %d ms of warm-up and %d × %d ms of measurement",
        warmUps,
        WARM_UP_MILLIS * effort.stretch(),
        ITERATIONS,
        ITERATION_MILLIS * effort.stretch());
  }
}
