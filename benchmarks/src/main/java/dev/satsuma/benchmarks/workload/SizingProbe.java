package dev.satsuma.benchmarks.workload;

import dev.satsuma.benchmarks.harness.Cell;
import dev.satsuma.benchmarks.harness.Probe;
import dev.satsuma.cache.Cache;
import dev.satsuma.cache.CacheBuilder;
import dev.satsuma.cache.Eviction;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * Replays each trace through an LRU cache with {@code sizing}, and through real caches of other
 * bounds. The arguments are the folder and the policy to estimate. The figures are the estimates
 * less the real hit rates, in points. A trace that is too short for an estimate has none.
 */
public final class SizingProbe implements Probe {
  /** Three quarters and three are not among the simulated bounds. */
  public static final List<Double> MULTIPLES = List.of(0.25, 0.5, 0.75, 1.0, 2.0, 3.0, 4.0);

  /** The one figure that is no error: the number of pairs of trace and size. */
  public static final String PAIRS = "pairs";

  /** Returns how the names of the figures at a multiple end. */
  public static String suffix(double multiple) {
    return " times " + multiple;
  }

  @Override
  public Map<String, Double> measure(Cell cell, List<String> arguments) throws IOException {
    var traces = new Traces(Path.of(arguments.get(0)));
    Eviction eviction = Eviction.valueOf(arguments.get(1));
    var errors = new LinkedHashMap<String, Double>();
    for (Map.Entry<String, Set<Integer>> trace : traces.sizes().entrySet()) {
      Long[] keys = Arrays.stream(traces.read(trace.getKey())).boxed().toArray(Long[]::new);
      var realRates = new HashMap<Long, Double>();
      for (int size : trace.getValue()) {
        Cache<Long, Long> sized = CacheBuilder.newBuilder().maximumSize(size).sizing().build();
        replay(sized, keys);
        for (double multiple : MULTIPLES) {
          long maximum = Math.round(size * multiple);
          double real =
              realRates.computeIfAbsent(
                  maximum,
                  bound ->
                      replay(
                          CacheBuilder.newBuilder().maximumSize(bound).eviction(eviction).build(),
                          keys));
          String name = trace.getKey() + " at " + size + suffix(multiple);
          sized
              .policy()
              .estimatedHitRate(maximum, eviction)
              .ifPresent(estimate -> errors.put(name, 100 * (estimate - real)));
        }
      }
    }
    errors.put(PAIRS, (double) traces.sizes().values().stream().mapToInt(Set::size).sum());
    return errors;
  }

  /** Returns the hit rate. */
  private static double replay(Cache<Long, Long> cache, Long[] keys) {
    int hits = 0;
    for (Long key : keys) {
      if (cache.getIfPresent(key) != null) {
        hits++;
      } else {
        cache.put(key, key);
      }
    }
    return (double) hits / keys.length;
  }
}
