package dev.satsuma.cache.internal.sizing;

import static dev.satsuma.cache.internal.sizing.MiniTable.NONE;

import dev.satsuma.cache.internal.Lifetimes;
import dev.satsuma.cache.internal.sizing.MiniTable.Mark;
import java.util.function.IntPredicate;

/**
 * A miniature of a cache with some bound and policy. It runs the policy on a share of the keys,
 * under the same share of the bound, and so misses about that share of what the cache would.
 *
 * <p>The share starts at all keys, and falls whenever the entries fill the room that there is for
 * them. So it suits any weights, and a small cache or one of few keys is simulated in full.
 */
final class MiniCache {
  /** A search for expired entries visits all, so it waits until one in this many is new. */
  private static final int ENTRIES_PER_SWEEP = 64;

  private final MiniOrder order;
  private final int room;
  private final ExpiryModel expiry;
  private final MiniTable table = new MiniTable();
  private final Tally tally = new Tally();

  /** Made once, so that playing a hit allocates nothing. */
  private final IntPredicate unsampled = this::isUnsampled;

  private final IntPredicate expired = this::hasExpired;

  /** The bound of the cache that this one stands for. */
  private double maximum;

  private long threshold = Sample.ALL;
  private long weight;

  /** No entry expires before this. */
  private long nextExpiry = Lifetimes.FOREVER;

  private int insertionsSinceSweep;

  /** The lookups that are not counted, because keys that have joined the sample are still cold. */
  private int warmUp;

  /** Takes the number of entries that there is room for. */
  MiniCache(MiniOrder order, int room, double maximum, ExpiryModel expiry) {
    this.order = order;
    this.room = room;
    this.maximum = maximum;
    this.expiry = expiry;
  }

  long threshold() {
    return threshold;
  }

  boolean samples(int rank) {
    return rank < threshold;
  }

  Tally tally() {
    return tally;
  }

  /** Changes the bound as a real cache would, and starts to count afresh. */
  void setMaximum(double newMaximum) {
    maximum = newMaximum;
    tally.clear();
    makeRoom();
  }

  /** Counts the real cache's lookups of all keys, in the time of the latest events. */
  void countReal(long hits, long misses) {
    if (warmUp == 0) {
      tally.addReal(hits, misses);
    }
  }

  /** Plays a lookup, and adds it to the tally if it is to be counted. */
  void lookUp(Event event, boolean counted, LoadDetector loads) {
    boolean realHit = event.kind == Event.Kind.HIT;
    int entry = findLive(event.hash);
    if (warmUp > 0) {
      warmUp--;
    } else if (counted) {
      tally.addSampled(realHit, entry != NONE, Sample.ALL / (double) threshold);
    }
    if (entry != NONE) {
      recordUse(entry);
      expiry.onRead(table, entry);
      noteDeadline(entry);
      table.setMark(entry, realHit ? Mark.NONE : Mark.AWAITS_LOAD);
    } else if (realHit && loads.loadsMisses()) {
      // The caller would have loaded it. After a real miss, a write shows whether there is a value.
      insert(event);
    }
  }

  void use(Event event) {
    int entry = findLive(event.hash);
    if (entry == NONE) {
      insert(event);
    } else {
      recordUse(entry);
    }
  }

  void write(Event event) {
    int entry = findLive(event.hash);
    if (entry == NONE) {
      insert(event);
      return;
    }
    // This cache had the key, so its caller would not have loaded it, unless by a refresh.
    boolean needless = table.mark(entry) == Mark.AWAITS_LOAD;
    table.setMark(entry, Mark.NONE);
    if (!needless || expiry.refreshes()) {
      expiry.onUpdate(table, entry, event);
      noteDeadline(entry);
    }
    if (table.weight(entry) != event.weight) {
      detach(entry);
      attach(entry, event.weight);
    } else if (!needless) {
      recordUse(entry);
    }
  }

  void invalidate(int hash) {
    int entry = table.find(hash);
    if (entry != NONE) {
      remove(entry);
    }
  }

  /** Removes about this share of the entries whose hashes are not spared. The seed says which. */
  void removeShare(double share, int[] spared, int seed) {
    for (int hash : spared) {
      int entry = table.find(hash);
      if (entry != NONE) {
        table.setMark(entry, Mark.SPARED);
      }
    }
    removeIf(
        entry -> !unspare(entry) && Sample.rank(table.hash(entry) ^ seed) < share * Sample.ALL);
  }

  /** Takes the mark off an entry that was spared, and returns whether it was. */
  private boolean unspare(int entry) {
    boolean spared = table.mark(entry) == Mark.SPARED;
    if (spared) {
      table.setMark(entry, Mark.NONE);
    }
    return spared;
  }

  void clear() {
    removeIf(entry -> true);
  }

  private int findLive(int hash) {
    int entry = table.find(hash);
    if (entry != NONE && hasExpired(entry)) {
      remove(entry);
      return NONE;
    }
    return entry;
  }

  private boolean isUnsampled(int entry) {
    return !samples(Sample.rank(table.hash(entry)));
  }

  private boolean hasExpired(int entry) {
    return table.deadline(entry) <= expiry.now();
  }

  private void noteDeadline(int entry) {
    nextExpiry = Math.min(nextExpiry, table.deadline(entry));
  }

  /** As in the real cache, an entry of no weight is not in the order. */
  private void recordUse(int entry) {
    if (table.weight(entry) > 0) {
      order.recordUse(entry);
    }
  }

  private void insert(Event event) {
    int entry = table.add(event.hash);
    order.reset(entry, event.hash);
    expiry.onCreate(table, entry, event);
    noteDeadline(entry);
    insertionsSinceSweep++;
    attach(entry, event.weight);
  }

  /** Gives a weight to an entry that is not in the order, and makes room for it. */
  private void attach(int entry, int newWeight) {
    if (newWeight > maximum || hasExpired(entry)) {
      table.remove(entry);
      return;
    }
    table.setWeight(entry, newWeight);
    weight += newWeight;
    if (newWeight > 0) {
      order.add(entry, newWeight);
    }
    makeRoom();
  }

  private void detach(int entry) {
    weight -= table.weight(entry);
    if (table.weight(entry) > 0) {
      order.remove(entry);
    }
  }

  private void remove(int entry) {
    detach(entry);
    table.remove(entry);
  }

  private void makeRoom() {
    if (isOverBound() || table.size() == room) {
      sweepIfDue();
    }
    while (isOverBound()) {
      if (threshold < Sample.ALL && table.size() < room / 4) {
        // The bound has fallen or the entries have grown, and so few of them say too little.
        threshold = Math.min(Sample.ALL, 2 * threshold);
        warmUp = 4 * room;
      } else {
        remove(order.evict());
      }
    }
    while (table.size() == room) {
      threshold -= Math.max(1, threshold / 16);
      removeIf(unsampled);
    }
  }

  private boolean isOverBound() {
    return (double) weight > maximum * ((double) threshold / Sample.ALL);
  }

  /** As in the real cache, expired entries go before live ones. */
  private void sweepIfDue() {
    if (nextExpiry <= expiry.now() && insertionsSinceSweep >= table.size() / ENTRIES_PER_SWEEP) {
      insertionsSinceSweep = 0;
      removeIf(expired);
    }
  }

  /** Removes the entries that pass a test, and finds the next expiry among the others. */
  private void removeIf(IntPredicate test) {
    nextExpiry = Lifetimes.FOREVER;
    for (int entry = 0; entry < table.numbers(); entry++) {
      if (table.mark(entry) == Mark.FREE) {
        continue;
      }
      if (test.test(entry)) {
        remove(entry);
      } else {
        noteDeadline(entry);
      }
    }
  }
}
