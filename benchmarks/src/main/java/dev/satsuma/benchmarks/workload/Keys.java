package dev.satsuma.benchmarks.workload;

import java.util.Arrays;
import java.util.Collections;
import java.util.Random;
import java.util.SplittableRandom;

/** Seeded keys and sequences of them, the same for every contender. */
final class Keys {
  private static final double SKEW = 0.99;

  private Keys() {}

  /** Returns distinct strings, shuffled so that the first few are not neighbours in memory. */
  static String[] strings(int count) {
    var keys = new String[count];
    Arrays.setAll(keys, i -> "key-" + i);
    Collections.shuffle(Arrays.asList(keys), new Random(1));
    return keys;
  }

  /** Returns distinct numbers, scrambled so that consecutive ones share no part of a table. */
  static Long[] numbers(int count) {
    var random = new SplittableRandom(1);
    var keys = new Long[count];
    Arrays.setAll(keys, i -> random.nextLong());
    return keys;
  }

  /** Draws keys by Zipf's law: the nth with a chance in proportion to 1 / n^0.99. */
  static String[] zipf(String[] keys, int length, long seed) {
    var cumulative = new double[keys.length];
    double total = 0;
    for (int rank = 0; rank < keys.length; rank++) {
      total += Math.pow(rank + 1, -SKEW);
      cumulative[rank] = total;
    }
    // Where each equal slice of the total starts, so that a draw needs only a short scan.
    double slice = total / keys.length;
    var starts = new int[keys.length];
    for (int i = 0, rank = 0; i < starts.length; i++) {
      while (cumulative[rank] < i * slice) {
        rank++;
      }
      starts[i] = rank;
    }

    var random = new SplittableRandom(seed);
    var sequence = new String[length];
    for (int i = 0; i < length; i++) {
      double draw = random.nextDouble(keys.length);
      int rank = starts[(int) draw];
      while (rank < keys.length - 1 && cumulative[rank] < draw * slice) {
        rank++;
      }
      sequence[i] = keys[rank];
    }
    return sequence;
  }
}
