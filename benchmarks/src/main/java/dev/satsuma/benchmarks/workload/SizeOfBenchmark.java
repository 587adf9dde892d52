package dev.satsuma.benchmarks.workload;

import dev.satsuma.cache.internal.size.SizeEstimator;
import java.util.HashMap;
import java.util.Map;
import java.util.function.ToLongFunction;
import org.ehcache.sizeof.SizeOf;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Fork;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;

/** Sizes values, as a cache bounded in bytes does for each put. */
@State(Scope.Thread)
// Without these, Ehcache cannot see into the JDK's classes, and gives sizes that are far too small.
@Fork(
    jvmArgsAppend = {
      "--add-opens=java.base/java.lang=ALL-UNNAMED",
      "--add-opens=java.base/java.math=ALL-UNNAMED",
      "--add-opens=java.base/java.util=ALL-UNNAMED"
    })
@SuppressWarnings("NullAway.Init") // JMH sets the parameters and runs the set-up.
public class SizeOfBenchmark {
  /** Whose estimator is measured. */
  public enum Estimator {
    SATSUMA,
    EHCACHE
  }

  /** What is sized. */
  public enum Value {
    STRING,
    ORDER,
    MAP
  }

  @Param("SATSUMA")
  public Estimator estimator;

  @Param("ORDER")
  public Value value;

  private final Object[] values = new Object[256];
  private ToLongFunction<Object> sizeOf;
  private int next;

  @Setup
  public void prepare() {
    sizeOf =
        estimator == Estimator.SATSUMA ? SizeEstimator::sizeOf : SizeOf.newInstance()::deepSizeOf;
    for (int i = 0; i < values.length; i++) {
      values[i] =
          switch (value) {
            case STRING -> "%0100d".formatted(i);
            case ORDER -> new Order(i);
            case MAP -> prices(i);
          };
    }
  }

  private static Map<String, Long> prices(int seed) {
    Map<String, Long> prices = new HashMap<>();
    for (long i = 0; i < 100; i++) {
      prices.put("product-" + (seed + i), 1999 + i);
    }
    return prices;
  }

  @Benchmark
  public long size() {
    return sizeOf.applyAsLong(values[next++ & (values.length - 1)]);
  }
}
