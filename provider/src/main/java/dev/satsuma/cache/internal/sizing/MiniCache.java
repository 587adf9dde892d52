package dev.satsuma.cache.internal.sizing;

import dev.satsuma.cache.Eviction;
import dev.satsuma.cache.internal.Lifetimes;
import dev.satsuma.cache.internal.SegmentLock;
import dev.satsuma.cache.internal.eviction.AdaptivePolicy;
import dev.satsuma.cache.internal.eviction.EvictionOrder;
import dev.satsuma.cache.internal.eviction.EvictionPolicy;
import dev.satsuma.cache.internal.eviction.ExactLru;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * A miniature of a cache with some bound and policy. It runs the real policy on a share of the
 * keys, under the same share of the bound, and so misses about that share of what the cache would.
 *
 * <p>The share starts at all keys, and falls whenever there would be more than {@link
 * #MOST_ENTRIES}. So it suits any weights, and a cache of few keys is simulated in full.
 */
final class MiniCache {
  static final int MOST_ENTRIES = 448;

  /** Each search for expired entries visits all, so it comes only once in this many insertions. */
  private static final int INSERTIONS_PER_SWEEP = 8;

  private final EvictionPolicy policy;
  private final EvictionOrder order;
  private final ExpiryModel expiry;
  private final MiniTable table = new MiniTable();
  private final Tally tally = new Tally();

  /** Made once, so that playing a hit allocates nothing. */
  private final Predicate<MiniEntry> unsampled = this::isUnsampled;

  private final Predicate<MiniEntry> expired = this::hasExpired;

  /** The bound of the cache that this one stands for. */
  private double maximum;

  private long threshold = Sample.ALL;
  private long weight;

  /** No entry expires before this. */
  private long nextExpiry = Lifetimes.FOREVER;

  private int insertionsSinceSweep;

  /** The lookups that are not counted, because keys that have joined the sample are still cold. */
  private int warmUp;

  MiniCache(Eviction eviction, double maximum, ExpiryModel expiry) {
    this.policy =
        switch (eviction) {
          case LRU -> new ExactLru();
          case ADAPTIVE -> new AdaptivePolicy(1);
        };
    this.order = policy.newOrder(new SegmentLock());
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
  void lookUp(Event event, boolean counted) {
    boolean realHit = event.kind == Event.Kind.HIT;
    MiniEntry entry = findLive(event.hash);
    if (warmUp > 0) {
      warmUp--;
    } else if (counted) {
      tally.addSampled(realHit, entry != null, Sample.ALL / (double) threshold);
    }
    if (entry != null) {
      policy.recordUseLocked(entry);
      expiry.onRead(entry);
      nextExpiry = Math.min(nextExpiry, entry.deadline);
      entry.awaitsLoad = !realHit;
    } else if (realHit) {
      // The caller would have loaded it. After a real miss, a write shows whether there is a value.
      insert(event);
    }
  }

  void use(Event event) {
    MiniEntry entry = findLive(event.hash);
    if (entry == null) {
      insert(event);
    } else {
      policy.recordUseLocked(entry);
    }
  }

  void write(Event event) {
    MiniEntry entry = findLive(event.hash);
    if (entry == null) {
      insert(event);
      return;
    }
    // This cache had the key, so its caller would not have loaded it, unless by a refresh.
    boolean needless = entry.awaitsLoad;
    entry.awaitsLoad = false;
    if (!needless || expiry.refreshes()) {
      expiry.onUpdate(entry, event);
    }
    if (entry.weight() != event.weight) {
      detach(entry);
      attach(entry, event.weight);
    } else if (!needless) {
      policy.recordUseLocked(entry);
    }
    nextExpiry = Math.min(nextExpiry, entry.deadline);
  }

  void remove(int hash) {
    MiniEntry entry = table.find(hash);
    if (entry != null) {
      remove(entry);
    }
  }

  /** Keeps a key from the next {@link #removeShare}. */
  void spare(int hash) {
    MiniEntry entry = table.find(hash);
    if (entry != null) {
      entry.spared = true;
    }
  }

  /** Removes about this share of the entries that were not spared. The seed decides which. */
  void removeShare(double share, int seed) {
    removeIf(entry -> !entry.spared && Sample.rank(entry.keyHash() ^ seed) < share * Sample.ALL);
    for (int slot = 0; slot < MiniTable.SLOTS; slot++) {
      MiniEntry entry = table.at(slot);
      if (entry != null) {
        entry.spared = false;
      }
    }
  }

  void clear() {
    removeIf(entry -> true);
  }

  private @Nullable MiniEntry findLive(int hash) {
    MiniEntry entry = table.find(hash);
    if (entry != null && hasExpired(entry)) {
      remove(entry);
      return null;
    }
    return entry;
  }

  private boolean isUnsampled(MiniEntry entry) {
    return !samples(Sample.rank(entry.keyHash()));
  }

  private boolean hasExpired(MiniEntry entry) {
    return entry.deadline <= expiry.now();
  }

  private void insert(Event event) {
    MiniEntry entry = table.add(event.hash);
    expiry.onCreate(entry, event);
    nextExpiry = Math.min(nextExpiry, entry.deadline);
    insertionsSinceSweep++;
    attach(entry, event.weight);
  }

  /** Gives a weight to an entry that is not in the order, and makes room for it. */
  private void attach(MiniEntry entry, int newWeight) {
    if (newWeight > maximum || hasExpired(entry)) {
      table.remove(entry);
      return;
    }
    entry.setWeight(newWeight);
    weight += newWeight;
    if (newWeight > 0) {
      order.add(entry);
    }
    makeRoom();
  }

  private void detach(MiniEntry entry) {
    weight -= entry.weight();
    if (entry.weight() > 0) {
      order.remove(entry);
    }
  }

  private void remove(MiniEntry entry) {
    detach(entry);
    table.remove(entry);
  }

  private void makeRoom() {
    if (isOverBound() || table.size() > MOST_ENTRIES) {
      sweepIfDue();
    }
    while (isOverBound() && threshold < Sample.ALL && table.size() < MOST_ENTRIES / 4) {
      // The bound has fallen or the entries have grown, and so few of them say too little.
      threshold = Math.min(Sample.ALL, 2 * threshold);
      warmUp = 4 * MOST_ENTRIES;
    }
    while (isOverBound() && order.victim() instanceof MiniEntry victim) {
      order.evicting(victim);
      remove(victim);
    }
    while (table.size() > MOST_ENTRIES) {
      threshold -= Math.max(1, threshold / 16);
      removeIf(unsampled);
    }
  }

  private boolean isOverBound() {
    return (double) weight > maximum * ((double) threshold / Sample.ALL);
  }

  /** As in the real cache, expired entries go before live ones. */
  private void sweepIfDue() {
    if (nextExpiry <= expiry.now() && insertionsSinceSweep >= INSERTIONS_PER_SWEEP) {
      insertionsSinceSweep = 0;
      removeIf(expired);
    }
  }

  /** Removes the entries that pass a test, and finds the next expiry among the others. */
  private void removeIf(Predicate<MiniEntry> test) {
    nextExpiry = Lifetimes.FOREVER;
    for (int slot = 0; slot < MiniTable.SLOTS; slot++) {
      MiniEntry entry;
      while ((entry = table.at(slot)) != null && test.test(entry)) {
        remove(entry);
      }
      if (entry != null) {
        nextExpiry = Math.min(nextExpiry, entry.deadline);
      }
    }
  }
}
