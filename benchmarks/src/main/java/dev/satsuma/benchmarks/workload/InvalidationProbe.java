package dev.satsuma.benchmarks.workload;

import dev.satsuma.benchmarks.cache.Redis;
import dev.satsuma.benchmarks.harness.Cell;
import dev.satsuma.benchmarks.harness.Probe;
import dev.satsuma.jcache.SatsumaCache;
import java.io.IOException;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import javax.cache.Cache;

/**
 * Times how long one node keeps its near copy of a key that another node puts. The argument is the
 * number of puts to time, after as many again to warm up.
 */
public final class InvalidationProbe implements Probe {
  private static final String FROM_CALL = "from the call of put";
  private static final String FROM_RETURN = "from its return";

  private static final long PATIENCE_NANOS = 60_000_000_000L;

  @Override
  @SuppressWarnings("ThreadPriorityCheck") // Spinning would keep a core from the threads awaited.
  public Map<String, Double> measure(Cell cell, List<String> arguments) throws IOException {
    int count = Integer.parseInt(arguments.get(0));
    var fromCall = new long[count];
    var fromReturn = new long[count];
    try (var redis = new Redis()) {
      Cache<String, Integer> writer = redis.satsuma(Integer.class, 1);
      Cache<String, Integer> reader = redis.satsuma(Integer.class, 1);
      SatsumaCache<?, ?> near = reader.unwrap(SatsumaCache.class);
      writer.put("key", -1);
      for (int i = 0; i < 2 * count; i++) {
        if (!Integer.valueOf(i - 1).equals(reader.get("key")) || near.size() != 1) {
          throw new IllegalStateException("The reader has no near copy of the last value");
        }
        long called = System.nanoTime();
        writer.put("key", i);
        long returned = System.nanoTime();
        while (near.size() != 0 && System.nanoTime() - returned < PATIENCE_NANOS) {
          Thread.yield();
        }
        long dropped = System.nanoTime();
        fromCall[i % count] = dropped - called;
        fromReturn[i % count] = dropped - returned;
      }
    }
    var figures = new LinkedHashMap<String, Double>();
    addPercentiles(FROM_CALL, fromCall, figures);
    addPercentiles(FROM_RETURN, fromReturn, figures);
    return figures;
  }

  private static void addPercentiles(String name, long[] nanos, Map<String, Double> micros) {
    Arrays.sort(nanos);
    micros.put("Median, " + name, nanos[nanos.length / 2] / 1e3);
    micros.put("p99, " + name, nanos[nanos.length * 99 / 100] / 1e3);
  }
}
