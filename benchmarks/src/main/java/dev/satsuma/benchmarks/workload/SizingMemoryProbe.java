package dev.satsuma.benchmarks.workload;

import dev.satsuma.benchmarks.harness.Cell;
import dev.satsuma.benchmarks.harness.Probe;
import dev.satsuma.cache.Cache;
import dev.satsuma.cache.CacheBuilder;
import java.lang.ref.Reference;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;

/**
 * Measures the kilobytes of live heap that {@code sizing} adds to a cache. The argument is the
 * number of lookups that fill the simulations.
 */
public final class SizingMemoryProbe implements Probe {
  private static final int CACHES = 4;
  private static final int KEYS = 1_000_000;

  @Override
  public Map<String, Double> measure(Cell cell, List<String> arguments) {
    int lookups = Integer.parseInt(arguments.get(0));
    // The first caches load classes, which are not counted.
    bytes("maximumSize=100, expireAfterWrite=1h, sizing", lookups / 10);
    var figures = new LinkedHashMap<String, Double>();
    figures.put("Unused", added("maximumSize=10000", 0));
    figures.put("Bound of 100", added("maximumSize=100", lookups));
    figures.put("Bound of 10,000", added("maximumSize=10000", lookups));
    figures.put("With a lifetime", added("maximumSize=10000, expireAfterWrite=1h", lookups));
    return figures;
  }

  private static double added(String spec, int lookups) {
    return (bytes(spec + ", sizing", lookups) - bytes(spec, lookups)) / 1000.0 / CACHES;
  }

  private static long bytes(String spec, int lookups) {
    long before = MemoryProbe.liveBytes();
    var caches = new ArrayList<Cache<Integer, Integer>>();
    var random = new Random(1);
    while (caches.size() < CACHES) {
      Cache<Integer, Integer> cache = CacheBuilder.from(spec).build();
      caches.add(cache);
      for (int i = 0; i < lookups; i++) {
        Integer key = (int) Math.pow(KEYS, random.nextDouble());
        if (cache.getIfPresent(key) == null) {
          cache.put(key, key);
        }
      }
    }
    try {
      return MemoryProbe.liveBytes() - before;
    } finally {
      Reference.reachabilityFence(caches);
    }
  }
}
