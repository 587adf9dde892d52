package dev.satsuma.cache.internal.eviction;

import dev.satsuma.cache.internal.table.Node;
import java.util.concurrent.atomic.AtomicLongFieldUpdater;
import java.util.function.LongSupplier;

/**
 * Time as eviction sees it. A generation lasts until a 64th of the entries are new or half of them
 * have been used, so a hit writes to its entry once in a generation and to nothing else but a
 * sampled counter. Races on that counter only make a generation a little longer or shorter.
 *
 * <p>Order matters only to evictions, so stamps are paid for with credit that insertions earn. In a
 * cache that only hits, the credit runs out and the clock rests: the generation goes on until new
 * entries have paid for it, or for about {@link #HITS_PER_MISTAKE} hits per entry. Entries that tie
 * meanwhile may be evicted out of order, but each such mistake comes after that many hits.
 *
 * <p>A stamp is a generation's low 16 bits. An entry unused for so long that they wrap may get one
 * stay that it did not earn.
 */
abstract class Generations extends Recency {
  private static final AtomicLongFieldUpdater<Recency> GENERATION =
      AtomicLongFieldUpdater.newUpdater(Recency.class, "generation");

  /** The progress that an insertion makes, where an entry's first use in a generation makes 1. */
  private static final int INSERTION = 32;

  /** A generation is measured by at least this many samples, if it has as many events. */
  private static final int SAMPLES = 32;

  private static final int SPARSEST_SAMPLING = 64;

  /** A racing reader's stamp may be seen before the generation that it names. */
  private static final int MOST_AHEAD = 16;

  /** The stamps that an insertion pays for, and the most that each entry can save up. */
  private static final int HITS_PER_MISTAKE = 64;

  private static final int PROGRESS = 8;
  private static final int CREDIT = PROGRESS + 1;

  /** Two counters, away from the cache line of {@link #generation}, which every hit reads. */
  private final long[] counters = new long[2 * (PROGRESS + 1)];

  private final LongSupplier size;

  /** The progress that ends this generation: half of the entries that there were at its start. */
  private int length;

  Generations(LongSupplier size) {
    this.size = size;
  }

  @Override
  void record(Node node) {
    advance((node.hash >>> 8) + (int) generation, 1, -1);
    node.stamp = (char) generation;
  }

  /**
   * Stamps a segment's {@code serial}th new entry. If that ends the generation, the entry belongs
   * to the next, so that it is never older than the write that made it.
   */
  final void stampNew(Node node, int serial) {
    advance(serial, INSERTION, HITS_PER_MISTAKE);
    node.stamp = (char) generation;
  }

  /** Returns the generation that a stamp stands for. */
  final long generationOf(char stamp) {
    long now = generation;
    int age = (char) (now - stamp);
    return age > Character.MAX_VALUE - MOST_AHEAD ? now : now - age;
  }

  final long age(Node node) {
    return Math.max(0, generation - generationOf(node.stamp));
  }

  /** Returns roughly how many entries the cache holds; at least 1. */
  final int entries() {
    return 2 * length + 1;
  }

  /** Returns how many insertions make a generation; at least 1. */
  final int insertionsPerGeneration() {
    return Math.max(1, (length + INSERTION - 1) / INSERTION);
  }

  /** A generation measured for a much larger cache would outlast every entry of this one. */
  @Override
  public final void resized() {
    end(generation);
  }

  @Override
  final void wake() {
    counters[CREDIT] = 0;
    end(generation);
  }

  private void advance(int lot, int step, int earned) {
    long now = generation;
    int oneIn = Math.min(SPARSEST_SAMPLING, Integer.highestOneBit(length / (SAMPLES * step) | 1));
    if ((lot & (oneIn - 1)) != 0) {
      return;
    }
    long most = (long) HITS_PER_MISTAKE * entries();
    counters[CREDIT] = Math.min(most, counters[CREDIT] + (long) earned * oneIn);
    counters[PROGRESS] += (long) step * oneIn;
    if (counters[PROGRESS] >= length && counters[CREDIT] > 0) {
      end(now);
    } else if (counters[PROGRESS] >= length && wakingChance == 0) {
      wakingChance = (int) Math.max(1, Integer.MAX_VALUE / most);
    }
  }

  private void end(long now) {
    counters[PROGRESS] = 0;
    if (GENERATION.compareAndSet(this, now, now + 1)) {
      wakingChance = 0;
      length = (int) Math.min(1 << 29, size.getAsLong() / 2);
    }
  }
}
