package dev.satsuma.benchmarks.workload;

import static java.util.Objects.requireNonNullElse;

import dev.satsuma.benchmarks.cache.Api;
import dev.satsuma.benchmarks.cache.Contender;
import dev.satsuma.benchmarks.cache.Spec;
import dev.satsuma.benchmarks.cache.Subject;
import dev.satsuma.benchmarks.harness.Cell;
import dev.satsuma.benchmarks.harness.Probe;
import java.io.IOException;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;

/**
 * Replays each trace at each of its sizes: read the key, and on a miss put it. The argument is the
 * folder. The figures are hit rates in percent.
 */
public final class TraceProbe implements Probe {
  public static final String EXACT_LRU = "Exact LRU";
  public static final String OPTIMUM = "Optimum";

  @Override
  public Map<String, Double> measure(Cell cell, List<String> arguments) throws IOException {
    var traces = new Traces(Path.of(arguments.get(0)));
    var rates = new LinkedHashMap<String, Double>();
    for (Map.Entry<String, Set<Integer>> trace : traces.sizes().entrySet()) {
      long[] keys = traces.read(trace.getKey());
      for (int size : trace.getValue()) {
        int hits =
            switch (cell.contender()) {
              case EXACT_LRU -> exactLruHits(keys, size);
              case OPTIMUM -> optimalHits(keys, size);
              default -> hits(Contender.of(cell.contender()), keys, size);
            };
        rates.put(trace.getKey() + " at " + size, 100.0 * hits / keys.length);
      }
    }
    return rates;
  }

  private static int hits(Contender contender, long[] keys, int size) {
    int hits = 0;
    try (Subject<Long, Long> cache =
        contender.open(
            Api.NATIVE,
            Spec.bounded(Long.class, Long.class, size).with(Spec.Feature.STRICT_BOUND))) {
      for (Long key : keys) {
        if (cache.get(key) != null) {
          hits++;
        } else {
          cache.put(key, key);
        }
      }
    }
    return hits;
  }

  private static int exactLruHits(long[] keys, int size) {
    var oldestFirst = new LinkedHashSet<Long>();
    int hits = 0;
    for (Long key : keys) {
      if (oldestFirst.remove(key)) {
        hits++;
      } else if (oldestFirst.size() == size) {
        oldestFirst.remove(oldestFirst.iterator().next());
      }
      oldestFirst.add(key);
    }
    return hits;
  }

  /** Belady's rule: evict the key whose next use is furthest, even if that is the new one. */
  private static int optimalHits(long[] keys, int size) {
    var nextUse = new int[keys.length];
    var later = new HashMap<Long, Integer>();
    for (int i = keys.length - 1; i >= 0; i--) {
      // A key that is never used again gets a time of its own beyond the end.
      nextUse[i] = requireNonNullElse(later.put(keys[i], i), keys.length + i);
    }
    // An entry is known by the time of its next use.
    var entries = new TreeSet<Integer>();
    int hits = 0;
    for (int now = 0; now < keys.length; now++) {
      if (entries.remove(now)) {
        hits++;
      }
      entries.add(nextUse[now]);
      if (entries.size() > size) {
        entries.pollLast();
      }
    }
    return hits;
  }
}
