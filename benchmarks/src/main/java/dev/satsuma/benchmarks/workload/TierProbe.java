package dev.satsuma.benchmarks.workload;

import dev.satsuma.benchmarks.cache.Contender;
import dev.satsuma.benchmarks.cache.Subject;
import dev.satsuma.benchmarks.cache.TieredCaches;
import dev.satsuma.benchmarks.cache.TieredCaches.Tier;
import dev.satsuma.benchmarks.harness.Cell;
import dev.satsuma.benchmarks.harness.JmhTrial;
import dev.satsuma.benchmarks.harness.Probe;
import java.io.IOException;
import java.util.List;
import java.util.Map;

/**
 * Measures a tiered cache's hit rate or, if it is persistent, its heap and its restart. The
 * arguments are the tier and the number of keys.
 */
public final class TierProbe implements Probe {
  public static final String CLOSE = "close ms";
  public static final String REOPEN = "reopen ms";

  private static final int HEAP_ENTRIES = 100;

  @Override
  public Map<String, Double> measure(Cell cell, List<String> arguments) throws IOException {
    Tier tier = Tier.valueOf(arguments.get(0));
    int keys = Integer.parseInt(arguments.get(1));
    try (var caches = new TieredCaches(Contender.of(cell.contender()), tier)) {
      if (tier != Tier.PERSISTENT_DISK) {
        return Map.of(JmhTrial.HIT_RATE, hitRate(caches, keys));
      }
      // A small restart first, so that loading the classes is not counted.
      restart(caches, 2 * HEAP_ENTRIES);
    }
    try (var caches = new TieredCaches(Contender.of(cell.contender()), tier)) {
      return restart(caches, keys);
    }
  }

  /** Reads by Zipf's law and puts on a miss, with room for a tenth of the values. */
  private static double hitRate(TieredCaches caches, int keys) {
    String[] reads = Keys.zipf(Keys.strings(keys), 4 * keys, 1);
    int megabytes = Math.max(1, keys / 10 / 1024);
    try (Subject<String, byte[]> cache =
        caches.open(String.class, byte[].class, HEAP_ENTRIES, megabytes)) {
      int hits = 0;
      for (int i = 0; i < reads.length; i++) {
        if (cache.get(reads[i]) == null) {
          cache.put(reads[i], new byte[1024]);
        } else if (i >= keys) {
          hits++;
        }
      }
      return 100.0 * hits / (reads.length - keys);
    }
  }

  private static Map<String, Double> restart(TieredCaches caches, int entries) {
    int megabytes = 16 + entries / 3000;
    Subject<Long, byte[]> cache = caches.open(Long.class, byte[].class, HEAP_ENTRIES, megabytes);
    long empty = MemoryProbe.liveBytes();
    for (long key = 0; key < entries; key++) {
      cache.put(key, new byte[100]);
    }
    long start = System.nanoTime();
    cache.close();
    long closed = System.nanoTime();
    cache = caches.open(Long.class, byte[].class, HEAP_ENTRIES, megabytes);
    long reopened = System.nanoTime();
    try {
      for (long key = 0; key < entries; key += 97) {
        if (cache.get(key) == null) {
          throw new IllegalStateException("The cache has lost an entry in its restart");
        }
      }
      return Map.of(
          CLOSE,
          (closed - start) / 1e6,
          REOPEN,
          (reopened - closed) / 1e6,
          MemoryProbe.BYTES,
          (double) (MemoryProbe.liveBytes() - empty) / entries);
    } finally {
      cache.close();
    }
  }
}
