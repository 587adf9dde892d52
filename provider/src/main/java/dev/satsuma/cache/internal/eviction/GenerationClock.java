package dev.satsuma.cache.internal.eviction;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import dev.satsuma.cache.internal.HitSampler;
import dev.satsuma.cache.internal.table.Node;
import java.util.concurrent.atomic.AtomicLongFieldUpdater;

/**
 * The logical clock that orders uses across segments. It counts generations, and a use stamps its
 * entry with the present one. Most hits find that stamp there already and write nothing shared.
 *
 * <p>A generation ends when a 64th of the entries are new, when half of them have been used, when
 * their number has fallen by a 16th, or after about four hits per entry. All four follow the number
 * of entries that there are now, so the order keeps its resolution as that number changes.
 *
 * <p>In a cache that only hits, stamping every entry in every generation is most of the cost of a
 * read, and no eviction profits. So after {@link #IDLE_AFTER} generations that no insertion ended,
 * the clock is <em>idle</em>: it runs on, but a stamp that is at most {@link #IDLE_SLACK}
 * generations old is renewed only by one hit in {@link #HITS_PER_SAMPLE}.
 *
 * <p>Only the generation is updated atomically. A race on any other field makes one generation
 * longer or shorter. A stamp is a generation's low 16 bits, so an entry that is unused until they
 * wrap around may be taken for a recent one once.
 */
final class GenerationClock {
  static final int IDLE_AFTER = 128;
  static final int IDLE_SLACK = 64;
  static final int HITS_PER_SAMPLE = 100;

  private static final AtomicLongFieldUpdater<GenerationClock> GENERATION =
      AtomicLongFieldUpdater.newUpdater(GenerationClock.class, "generation");

  private static final int LAST_SAMPLED_TICKET = HitSampler.lastTicket(HITS_PER_SAMPLE);

  /** An insertion counts as much towards the end of a generation as this many entries used. */
  private static final int INSERTION = 32;

  /** A generation's progress is written about this often, or for one event in {@link #STRIDE}. */
  private static final int UPDATES = 32;

  private static final int STRIDE = 64;

  /** Keeps the readers of a small cache from ending generations all the time. */
  private static final int LEAST_HITS_PER_CHECK = 2048;

  /** A racing reader's stamp may be seen before the generation that it names. */
  private static final int MOST_AHEAD = 16;

  /** The middle of {@link #padded}, away from the cache line that every hit reads. */
  private static final int PROGRESS = 8;

  private final long[] padded = new long[2 * PROGRESS + 1];
  private final SegmentCounter[] counters;

  private volatile long generation;

  /** The greatest age of a stamp that a hit need not renew. */
  private int slack;

  /** The generation from which the clock is idle, unless an insertion ends one before it. */
  private long idleFrom = IDLE_AFTER;

  /** The generation that {@link #isOverdue} saw last. */
  private long lastChecked = -1;

  private long completedUntil;

  /** The number of entries when they were last counted. */
  private int entries;

  /** Derived from {@link #entries}, so that a hit need not divide. */
  private int useStride = 1;

  private int insertionStride = 1;
  private int lastCheckingTicket = HitSampler.lastTicket(LEAST_HITS_PER_CHECK);

  private boolean hasShrunk;

  GenerationClock(int segments) {
    counters = new SegmentCounter[segments];
  }

  /** Returns the counter of a segment. Each segment must get one before the clock is used. */
  SegmentCounter newCounter(int segment) {
    counters[segment] = new SegmentCounter();
    return counters[segment];
  }

  /** Records a use, and returns whether that changed the entry's stamp. */
  @CanIgnoreReturnValue
  boolean recordUse(Node node) {
    int ticket = HitSampler.next();
    return ((char) (generation - node.stamp) > slack || ticket <= LAST_SAMPLED_TICKET)
        && stampUsed(node, ticket);
  }

  private boolean stampUsed(Node node, int ticket) {
    long now = generation;
    boolean overdue = ticket <= lastCheckingTicket && isOverdue(now);
    if (!overdue && node.stamp == (char) now) {
      return false;
    }
    if (overdue || advance((node.hash >>> 8) + (int) now, useStride, 1)) {
      complete(now);
    } else if (hasShrunk) {
      end(now);
    }
    node.stamp = (char) generation;
    return true;
  }

  /** Returns whether the generation is that of the last check, about two hits per entry ago. */
  private boolean isOverdue(long now) {
    boolean overdue = lastChecked == now;
    lastChecked = now;
    return overdue;
  }

  /** If the insertion ends a generation, its entry belongs to the next one. */
  private void stampNew(Node node, int serial) {
    long now = generation;
    if (advance(serial, insertionStride, INSERTION)) {
      idleFrom = now + IDLE_AFTER;
      complete(now);
    } else if (hasShrunk) {
      idleFrom = now + IDLE_AFTER;
      end(now);
    }
    node.stamp = (char) generation;
  }

  /**
   * Counts an event, and returns whether the generation is complete. To spare the shared counter,
   * only events whose {@code serial} is a multiple of a stride count, each for the whole stride.
   */
  private boolean advance(int serial, int stride, int step) {
    if ((serial & (stride - 1)) != 0) {
      return false;
    }
    padded[PROGRESS] += (long) step * stride;
    return padded[PROGRESS] >= entries / 2;
  }

  private void setEntries(int count) {
    entries = count;
    useStride = stride(count, 1);
    insertionStride = stride(count, INSERTION);
    lastCheckingTicket = HitSampler.lastTicket(Math.max(LEAST_HITS_PER_CHECK, 2L * count));
  }

  private static int stride(int count, int step) {
    return Math.min(STRIDE, Integer.highestOneBit(count / 2 / (UPDATES * step) | 1));
  }

  /**
   * Ends a generation of full length. One that ends by shrinking leaves its progress to the next.
   */
  private void complete(long now) {
    padded[PROGRESS] = 0;
    completedUntil = now + 1;
    end(now);
  }

  private void end(long now) {
    if (GENERATION.compareAndSet(this, now, now + 1)) {
      hasShrunk = false;
      slack = now < idleFrom ? 0 : IDLE_SLACK;
      setEntries(countEntries());
    }
  }

  /**
   * Notes if the cache has shrunk, but leaves it to the next use or insertion to end the
   * generation: the write that is evicting relies on its own entry being in the present one.
   */
  private void checkForShrinking() {
    int count = countEntries();
    if (count < shrunk(entries)) {
      setEntries(count);
      hasShrunk = true;
    }
  }

  private static int shrunk(int count) {
    return count - count / 16;
  }

  private int countEntries() {
    long sum = 0;
    for (SegmentCounter counter : counters) {
      sum += counter.count;
    }
    return (int) Math.min(Integer.MAX_VALUE, sum);
  }

  long now() {
    return generation;
  }

  /** Returns what {@link #now} was after the last generation that shrinking did not cut short. */
  long completedUntil() {
    return Math.min(completedUntil, generation);
  }

  /** Returns the generation that a stamp stands for. */
  long generationOf(char stamp) {
    long now = generation;
    int age = (char) (now - stamp);
    return age > Character.MAX_VALUE - MOST_AHEAD ? now : now - age;
  }

  long age(Node node) {
    return Math.max(0, generation - generationOf(node.stamp));
  }

  /** Returns roughly how many entries the orders hold; at least 1. */
  int entries() {
    return entries | 1;
  }

  /** Returns how many insertions make a generation; at least 1. */
  int insertionsPerGeneration() {
    return Math.max(1, (entries / 2 + INSERTION - 1) / INSERTION);
  }

  /** Tells the clock of the entries that join and leave one segment's order, under its lock. */
  final class SegmentCounter {
    private int count;
    private int insertions;

    /** A count below this has the clock count the whole cache again. */
    private int lowWater;

    /** Counts and stamps a new entry. */
    void inserted(Node node) {
      returned();
      stampNew(node, insertions++);
    }

    /** Counts an entry that has been in the order before. */
    void returned() {
      lowWater = Math.max(lowWater, shrunk(++count));
    }

    void removed() {
      if (--count < lowWater) {
        lowWater = shrunk(count);
        checkForShrinking();
      }
    }

    int count() {
      return count;
    }
  }
}
