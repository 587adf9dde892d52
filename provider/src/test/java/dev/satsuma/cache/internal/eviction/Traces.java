package dev.satsuma.cache.internal.eviction;

import dev.satsuma.cache.Cache;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Random;
import java.util.stream.IntStream;

/** Seeded sequences of keys, and their hit rates in percent when each miss is followed by a put. */
final class Traces {
  private Traces() {}

  /** Keys from {@code first} up, each less popular than the one before. */
  static int[] zipf(int first, int keys, int length) {
    double[] sums = new double[keys];
    Arrays.setAll(sums, i -> 1 / Math.pow(i + 1, 0.9));
    Arrays.parallelPrefix(sums, Double::sum);
    return new Random(1)
        .doubles(length, 0, sums[keys - 1])
        .mapToInt(x -> first + Math.abs(Arrays.binarySearch(sums, x) + 1))
        .toArray();
  }

  static int[] loop(int first, int keys, int laps) {
    return IntStream.range(0, keys * laps).map(i -> first + i % keys).toArray();
  }

  /** A third of the keys are new; the rest repeat a use that is about {@code reach} uses back. */
  static int[] recent(int reach, int length) {
    Random random = new Random(2);
    int[] trace = new int[length];
    for (int i = 0; i < length; i++) {
      int back = 1 + (int) (-reach * Math.log(1 - random.nextDouble()));
      trace[i] = back > i || random.nextInt(3) == 0 ? i : trace[i - back];
    }
    return trace;
  }

  /** Each key is used twice, with {@code gap} new keys between: the worst case for frequency. */
  static int[] twice(int gap, int length) {
    return IntStream.range(0, length).map(i -> i / 2 + (i % 2 == 0 ? gap : 0)).toArray();
  }

  static double replay(Cache<Integer, Integer> cache, int[] trace) {
    int hits = 0;
    for (int key : trace) {
      if (cache.getIfPresent(key) != null) {
        hits++;
      } else {
        cache.put(key, key);
      }
    }
    return 100.0 * hits / trace.length;
  }

  static double exactLru(int size, int[] trace) {
    Map<Integer, Integer> map = new LinkedHashMap<>(16, 0.75f, true);
    int hits = 0;
    for (int key : trace) {
      if (map.put(key, key) != null) {
        hits++;
      } else if (map.size() > size) {
        map.remove(map.keySet().iterator().next());
      }
    }
    return 100.0 * hits / trace.length;
  }
}
