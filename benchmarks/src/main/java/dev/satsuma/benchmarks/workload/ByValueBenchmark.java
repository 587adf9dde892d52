package dev.satsuma.benchmarks.workload;

import static java.util.Objects.requireNonNull;

import dev.satsuma.benchmarks.cache.Api;
import dev.satsuma.benchmarks.cache.Contender;
import dev.satsuma.benchmarks.cache.Spec;
import dev.satsuma.benchmarks.cache.Subject;
import org.jspecify.annotations.Nullable;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.TearDown;
import org.openjdk.jmh.infra.ThreadParams;

/** Gets and overwrites orders in a JCache cache that stores by value. */
@State(Scope.Benchmark)
@SuppressWarnings("NullAway.Init") // JMH sets the parameters and runs the set-up.
public class ByValueBenchmark {
  @Param("LRU")
  public Contender contender;

  private final String[] keys = Keys.strings(Turn.KEYS);
  private final Order[] orders = new Order[Turn.KEYS];
  private Subject<String, Order> cache;

  @Setup
  public void fill() {
    cache =
        contender.open(
            Api.JCACHE,
            Spec.bounded(String.class, Order.class, 65_536).with(Spec.Feature.BY_VALUE));
    for (int i = 0; i < keys.length; i++) {
      orders[i] = new Order(i);
      cache.put(keys[i], orders[i]);
    }
    requireNonNull(cache.get(keys[0])).lines.get(0).quantity = -1;
    orders[0].lines.get(0).quantity = 2;
    if (requireNonNull(cache.get(keys[0])).lines.get(0).quantity != 1) {
      throw new IllegalStateException(contender + " does not copy orders on the way in and out");
    }
  }

  /** A thread's state. */
  @State(Scope.Thread)
  public static class Caller extends Turn {
    @TearDown
    public void finish(ByValueBenchmark benchmark, ThreadParams thread) {
      if (thread.getThreadIndex() == 0) {
        benchmark.cache.close();
      }
    }
  }

  @Benchmark
  public @Nullable Object get(Caller caller) {
    return cache.get(keys[caller.next()]);
  }

  @Benchmark
  public void put(Caller caller) {
    int next = caller.next();
    cache.put(keys[next], orders[next]);
  }
}
