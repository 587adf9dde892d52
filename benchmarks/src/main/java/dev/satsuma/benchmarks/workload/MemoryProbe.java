package dev.satsuma.benchmarks.workload;

import dev.satsuma.benchmarks.cache.Api;
import dev.satsuma.benchmarks.cache.Contender;
import dev.satsuma.benchmarks.cache.Spec;
import dev.satsuma.benchmarks.cache.Subject;
import dev.satsuma.benchmarks.harness.Cell;
import dev.satsuma.benchmarks.harness.Probe;
import java.lang.management.ManagementFactory;
import java.lang.management.MemoryType;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ForkJoinPool;
import java.util.concurrent.TimeUnit;

/**
 * Measures the live heap that a full cache adds, keys and values aside. The argument is its bound.
 */
public final class MemoryProbe implements Probe {
  public static final String BYTES = "B/entry";

  /** Caches' worth of keys to put. The evictions fill any history of evicted keys. */
  private static final int TURNOVER = 4;

  @Override
  public Map<String, Double> measure(Cell cell, List<String> arguments) {
    int size = Integer.parseInt(arguments.get(0));
    Contender contender = Contender.of(cell.contender());
    Long[] keys = Keys.numbers(contender == Contender.MAP ? size : TURNOVER * size);
    Api api = Api.of(cell.api());

    // A small cache first, so that what a library keeps once for all its caches is not counted.
    try (Subject<Long, Long> cache = contender.open(api, spec(16))) {
      Arrays.stream(keys).limit(64).forEach(key -> cache.put(key, key));
    }
    long before = liveBytes();
    try (Subject<Long, Long> cache = contender.open(api, spec(size))) {
      for (Long key : keys) {
        cache.put(key, key);
      }
      // Caffeine evicts on the common pool.
      if (!ForkJoinPool.commonPool().awaitQuiescence(1, TimeUnit.MINUTES)) {
        throw new IllegalStateException("The cache's maintenance did not end");
      }
      long bytes = liveBytes() - before;
      long entries = Arrays.stream(keys).filter(key -> cache.get(key) != null).count();
      return Map.of(BYTES, (double) bytes / entries);
    }
  }

  private static Spec<Long, Long> spec(int size) {
    return Spec.bounded(Long.class, Long.class, size);
  }

  /** Asks what the collection left, which excludes the buffers that threads take after it. */
  static long liveBytes() {
    System.gc();
    return ManagementFactory.getMemoryPoolMXBeans().stream()
        .filter(pool -> pool.getType() == MemoryType.HEAP)
        .mapToLong(pool -> pool.getCollectionUsage().getUsed())
        .sum();
  }
}
