package dev.satsuma.benchmarks.workload;

import dev.satsuma.benchmarks.cache.Api;
import dev.satsuma.benchmarks.cache.BareMap;
import dev.satsuma.benchmarks.cache.Contender;
import dev.satsuma.benchmarks.cache.Spec;
import dev.satsuma.benchmarks.cache.Subject;
import dev.satsuma.benchmarks.harness.Cell;
import dev.satsuma.benchmarks.harness.Probe;
import java.lang.management.GarbageCollectorMXBean;
import java.lang.management.ManagementFactory;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;

/**
 * Measures nanoseconds an operation in a full cache, on keys picked evenly so that the processor's
 * caches help little. The arguments are the number of entries and of operations.
 */
public final class GrowthProbe implements Probe {
  public static final String GET = "get";
  public static final String OVERWRITE = "overwrite";
  public static final String INSERT = "insert and evict";

  @Override
  public Map<String, Double> measure(Cell cell, List<String> arguments) {
    int size = Integer.parseInt(arguments.get(0));
    int operations = Integer.parseInt(arguments.get(1));
    Long[] keys = Keys.numbers(size + operations);
    for (int warmUp = 0; warmUp < 3; warmUp++) {
      play(cell, keys, Math.min(size, operations / 32), operations / 8);
    }
    return play(cell, keys, size, operations);
  }

  private static Map<String, Double> play(Cell cell, Long[] keys, int size, int operations) {
    var random = new SplittableRandom(2);
    var picks = new Long[operations];
    // Fresh boxes, read in order: picking a key must not itself miss the processor's caches.
    Arrays.setAll(picks, i -> Long.valueOf(keys[random.nextInt(size)].longValue()));

    try (Subject<Long, Long> cache =
        Contender.of(cell.contender())
            .open(Api.of(cell.api()), Spec.bounded(Long.class, Long.class, size))) {
      for (int i = 0; i < size; i++) {
        cache.put(keys[i], keys[i]);
      }
      var figures = new LinkedHashMap<String, Double>();
      long collections = collections();
      figures.put(GET, nanosEach(operations, () -> read(cache, picks)));
      figures.put(OVERWRITE, nanosEach(operations, () -> overwrite(cache, picks)));
      figures.put(INSERT, nanosEach(operations, () -> insert(cache, keys, size, operations)));
      figures.put("collections", (double) (collections() - collections));
      return figures;
    }
  }

  private static long collections() {
    return ManagementFactory.getGarbageCollectorMXBeans().stream()
        .mapToLong(GarbageCollectorMXBean::getCollectionCount)
        .sum();
  }

  private static double nanosEach(int operations, Runnable all) {
    long start = System.nanoTime();
    all.run();
    return (double) (System.nanoTime() - start) / operations;
  }

  private static void read(Subject<Long, Long> cache, Long[] picks) {
    for (Long key : picks) {
      if (cache.get(key) == null) {
        throw new IllegalStateException("The cache evicted a key while under its bound");
      }
    }
  }

  private static void overwrite(Subject<Long, Long> cache, Long[] picks) {
    for (Long key : picks) {
      cache.put(key, key);
    }
  }

  /** The bare map is told to remove its oldest key, so that it does a cache's work. */
  private static void insert(Subject<Long, Long> cache, Long[] keys, int size, int operations) {
    for (int i = 0; i < operations; i++) {
      cache.put(keys[size + i], keys[size + i]);
      if (cache instanceof BareMap<Long, Long> bare) {
        bare.map().remove(keys[i]);
      }
    }
  }
}
