package dev.satsuma.cache.internal.sizing;

import dev.satsuma.cache.internal.table.Node;
import java.util.Arrays;
import java.util.Iterator;

/** Looks among a cache's entries for keys with equal hashes, which a simulation takes for one. */
final class HashCollisions {
  private static final int MOST_EXAMINED = 2048;

  /**
   * If one entry in so many repeats a hash, up to twice that share of the misses seem to be hits,
   * and eight times that share at four times the bound.
   */
  private static final int ENTRIES_PER_REPEAT = 200;

  /** Fewer repeats may be a few unlucky keys. */
  private static final int LEAST_REPEATS = 4;

  private HashCollisions() {}

  /** Takes entries that come by ranges of hashes, so that the first ones include their twins. */
  static boolean areCommon(Iterable<Node> entries) {
    int[] hashes = new int[MOST_EXAMINED];
    int examined = 0;
    for (Iterator<Node> nodes = entries.iterator(); examined < hashes.length && nodes.hasNext(); ) {
      hashes[examined++] = nodes.next().hash;
    }
    Arrays.sort(hashes, 0, examined);
    int repeats = 0;
    for (int i = 1; i < examined; i++) {
      repeats += hashes[i] == hashes[i - 1] ? 1 : 0;
    }
    return repeats >= Math.max(LEAST_REPEATS, examined / ENTRIES_PER_REPEAT);
  }
}
