package dev.satsuma.benchmarks.workload;

import dev.satsuma.benchmarks.cache.Api;
import dev.satsuma.benchmarks.cache.Contender;
import dev.satsuma.benchmarks.cache.Spec;
import dev.satsuma.benchmarks.cache.Subject;
import dev.satsuma.benchmarks.harness.Cell;
import dev.satsuma.benchmarks.harness.Probe;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.concurrent.CyclicBarrier;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;

/**
 * Times single operations, each a get that misses and then a put, while the cache has other work to
 * do. The arguments are the bound while evicting, and the number of operations.
 */
public final class LatencyProbe implements Probe {
  public static final String EVICTING = "evicting";
  public static final String RESIZING = "resizing";
  public static final String EXPIRING = "mass-expiring";

  @Override
  public Map<String, Double> measure(Cell cell, List<String> arguments) throws Exception {
    int bound = Integer.parseInt(arguments.get(0));
    int operations = Integer.parseInt(arguments.get(1));
    Long[] keys = Keys.numbers(2 * operations);
    // Twice first, because the compiler throws away code when it meets a second cache's start.
    play(cell, keys, bound, operations / 4);
    play(cell, keys, bound, operations / 4);
    long[] nanos = play(cell, keys, bound, operations);

    Arrays.sort(nanos);
    var figures = new LinkedHashMap<String, Double>();
    figures.put("p50", percentile(nanos, 0.5));
    figures.put("p99.9", percentile(nanos, 0.999));
    figures.put("max", percentile(nanos, 1));
    return figures;
  }

  /** Returns microseconds. */
  private static double percentile(long[] sorted, double fraction) {
    return sorted[(int) Math.ceil(fraction * sorted.length) - 1] / 1e3;
  }

  private static long[] play(Cell cell, Long[] keys, int bound, int operations) throws Exception {
    Spec<Long, Long> roomy = Spec.bounded(Long.class, Long.class, 2 * keys.length);
    // A microsecond an entry is about the time that it takes to put them.
    Duration lifetime = Duration.ofMillis(1 + operations / 1000);
    Spec<Long, Long> spec =
        switch (cell.workload()) {
          case EVICTING -> Spec.bounded(Long.class, Long.class, bound);
          case EXPIRING -> roomy.expiringAfter(lifetime);
          default -> roomy;
        };
    try (Subject<Long, Long> cache =
        Contender.of(cell.contender()).open(Api.of(cell.api()), spec)) {
      if (cell.workload().equals(EVICTING)) {
        fill(cache, keys, bound);
      } else if (cell.workload().equals(EXPIRING)) {
        fill(cache, keys, operations);
        Thread.sleep(lifetime.toMillis());
      }
      return time(cache, keys, operations, cell.threads());
    }
  }

  /** Uses the last keys, which the timed operations do not. */
  private static void fill(Subject<Long, Long> cache, Long[] keys, int count) {
    for (int i = keys.length - count; i < keys.length; i++) {
      cache.put(keys[i], keys[i]);
    }
  }

  private static long[] time(Subject<Long, Long> cache, Long[] keys, int operations, int threads)
      throws InterruptedException, ExecutionException {
    var nanos = new long[operations];
    var start = new CyclicBarrier(threads);
    var shares = new ArrayList<Callable<Integer>>();
    for (int thread = 0; thread < threads; thread++) {
      int from = operations * thread / threads;
      int to = operations * (thread + 1) / threads;
      shares.add(
          () -> {
            start.await();
            for (int i = from; i < to; i++) {
              nanos[i] = timeOne(cache, keys[i]);
            }
            return to;
          });
    }
    ExecutorService pool = Executors.newFixedThreadPool(threads);
    try {
      for (Future<Integer> share : pool.invokeAll(shares)) {
        share.get();
      }
    } finally {
      pool.shutdown();
    }
    return nanos;
  }

  private static long timeOne(Subject<Long, Long> cache, Long key) {
    long start = System.nanoTime();
    if (cache.get(key) == null) {
      cache.put(key, key);
    }
    return System.nanoTime() - start;
  }
}
