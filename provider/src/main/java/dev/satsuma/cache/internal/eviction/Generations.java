package dev.satsuma.cache.internal.eviction;

import dev.satsuma.cache.internal.table.Node;
import java.util.function.LongSupplier;

/**
 * Time as eviction sees it. A generation lasts until a 64th of the entries are new or half of them
 * have been used, so a hit writes to its entry once in a generation and to nothing else but a
 * sampled counter. Generations wrap at 16 bits: an entry unused for that long may get one stay that
 * it did not earn.
 */
abstract class Generations extends Recency {
  private static final int INSERTION = 32;
  private static final int SAMPLE = 64;
  private static final int SAMPLED_FROM = 8192;
  private static final int PROGRESS = 16;

  /** One counter, away from the cache line of {@link #generation}, which every hit reads. */
  private final int[] progress = new int[2 * PROGRESS];

  private final LongSupplier size;
  private int length;

  Generations(LongSupplier size) {
    this.size = size;
  }

  @Override
  void record(Node node) {
    stamp(node, 1);
  }

  final void stampNew(Node node) {
    stamp(node, INSERTION);
  }

  /** Returns how many generations ago a stamp was current. */
  final int age(int stamp) {
    return (char) (generation - stamp);
  }

  private void stamp(Node node, int step) {
    int now = generation;
    node.stamp = (char) now;
    if (length < SAMPLED_FROM) {
      advance(now, step);
    } else if ((((node.hash >>> 8) + now) & (SAMPLE - 1)) == 0) {
      advance(now, step * SAMPLE);
    }
  }

  private void advance(int now, int step) {
    progress[PROGRESS] += step;
    if (progress[PROGRESS] >= length && now == generation) {
      progress[PROGRESS] = 0;
      length = (int) Math.min(1 << 30, size.getAsLong() / 2);
      generation = (char) (now + 1);
    }
  }
}
