package dev.satsuma.tiers.internal.store;

import dev.satsuma.cache.internal.tier.DetachedEntry;
import dev.satsuma.cache.internal.tier.EntryTimes;
import dev.satsuma.cache.internal.tier.HeapTier;
import dev.satsuma.tiers.internal.store.StoredEntries.Found;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.function.BooleanSupplier;
import java.util.function.Predicate;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Moves entries between the engine and the records.
 *
 * <p>An entry is in one place: the engine, its key's {@link Transit}, or the records. An operation
 * {@linkplain #pin pins} its key and {@linkplain Pin#fetch fetches} the entry into the transit,
 * where the engine finds it under its own lock. An entry that the engine evicts goes into the
 * transit too, and the key's last pin writes it to the records. So while a key is pinned, the
 * engine sees all that there is of it, and every operation means what it does on the heap.
 *
 * <p>The lock order is a transit's {@code io}, the logs, the index. No segment's lock is held with
 * any of them.
 */
final class Mover<K, V> {
  private final HeapTier<K, V> heap;
  private final TransitTable<K, V> transits;
  private final StoredEntries<K, V> stored;
  private final OpenScans<K> scans;

  Mover(
      HeapTier<K, V> heap,
      TransitTable<K, V> transits,
      StoredEntries<K, V> stored,
      OpenScans<K> scans) {
    this.heap = heap;
    this.transits = transits;
    this.stored = stored;
    this.scans = scans;
  }

  /**
   * Keeps the key's entry from going to the records until the pin is closed.
   *
   * @throws IllegalStateException if the cache is closed
   */
  Pin pin(K key) {
    return new Pin(transits.pin(key), key);
  }

  /** Runs an operation on the engine, with the key pinned and its entry fetched. */
  @Nullable V pinned(K key, Supplier<@Nullable V> operation) {
    try (Pin pin = pin(key)) {
      pin.fetch();
      return operation.get();
    }
  }

  /** Runs an operation on the engine, with the key's entry fetched if it is expired or stale. */
  void withDeadEntry(K key, Runnable operation) {
    try (Pin pin = pin(key)) {
      pin.fetchDead();
      operation.run();
    }
  }

  /** Has the engine expire the records whose time has come, so that it tells the listeners. */
  void expireStored() {
    stored.forEachExpired(
        found -> {
          Transit<K, V> transit = transits.pinIfOpen(found.key());
          if (transit != null) {
            try (Pin pin = new Pin(transit, found.key())) {
              pin.fetchDead();
              heap.promote(found.key());
            }
          }
        });
  }

  /** Ends the pin with which the engine has left an entry in a transit. */
  void finishDemotion(Transit<K, V> transit, K key) {
    unpin(transit, key);
    reportDepartures();
  }

  private void unpin(Transit<K, V> transit, K key) {
    try {
      while (!transits.tryUnpin(transit, key)) {
        writeDown(transit);
      }
    } catch (Throwable e) {
      do {
        transits.takeIf(transit, Transit::hasOnePin);
      } while (!transits.tryUnpin(transit, key));
      throw e;
    }
  }

  private void writeDown(Transit<K, V> transit) {
    DetachedEntry<K, V> entry;
    transit.io.lock();
    try {
      entry = transits.takeIf(transit, Transit::hasOnePin);
      if (entry == null || stored.write(entry)) {
        return;
      }
      transits.put(transit, entry);
    } finally {
      transit.io.unlock();
    }
    evict(transit, entry);
  }

  /** The engine reports the eviction, so that it comes before the key's next change. */
  @SuppressWarnings("ReferenceEquality") // Another entry for the key may have come meanwhile.
  private void evict(Transit<K, V> transit, DetachedEntry<K, V> entry) {
    heap.reportEviction(entry.key(), () -> transits.takeIf(transit, t -> t.entry == entry));
  }

  private void reportDepartures() {
    for (Found<K> found; (found = stored.nextDeparture()) != null; ) {
      Transit<K, V> transit = transits.pinIfOpen(found.key());
      if (transit == null) {
        return;
      }
      try {
        List<DetachedEntry<K, V>> taken = new ArrayList<>(1);
        transit.io.lock();
        try {
          scans.movingUp(found.key());
          stored.take(found, taken::add);
          taken.forEach(entry -> transits.put(transit, entry));
        } finally {
          transit.io.unlock();
        }
        taken.forEach(entry -> evict(transit, entry));
      } finally {
        unpin(transit, found.key());
      }
    }
  }

  /** Returns every key that the cache has throughout the scan, and perhaps some dead ones. */
  Iterator<K> scan() {
    KeyScan<K> scan =
        new KeyScan<>(
            scans,
            partition -> {
              List<K> keys = stored.keys(partition);
              transits.checkOpen();
              return keys;
            });
    scans.add(scan);
    // An entry that moves down meanwhile is met further down, and one that moves up is announced.
    heap.forEachKey(scan);
    transits.forEach(
        transit -> {
          if (transit.entry != null) {
            scan.accept(transit.entry.key());
          }
        });
    return scan;
  }

  /** One operation's hold on a key's place. Any one thread may close it, once. */
  final class Pin implements AutoCloseable {
    private final Transit<K, V> transit;
    private final K key;

    private Pin(Transit<K, V> transit, K key) {
      this.transit = transit;
      this.key = key;
    }

    /** Brings the key's entry into memory, if it is in the records. */
    void fetch() {
      fetchIf(found -> true);
    }

    /** Like {@link #fetch}, but leaves a live entry where it is. */
    void fetchDead() {
      fetchIf(found -> !found.times().isLiveAt(heap.now()));
    }

    private void fetchIf(Predicate<Found<K>> test) {
      lockOpen();
      try {
        for (boolean done = false; !done; ) {
          done = true;
          for (Found<K> found : stored.find(key)) {
            if (test.test(found)) {
              scans.movingUp(found.key());
              done &= stored.take(found, entry -> transits.put(transit, entry));
            }
          }
        }
      } finally {
        transit.io.unlock();
      }
    }

    /** Returns the key's value if it is live in the records. Otherwise it does a {@link #fetch}. */
    @Nullable V readOrFetch() {
      lockOpen();
      try {
        for (Found<K> found : stored.find(key)) {
          V value = found.times().isLiveAt(heap.now()) ? stored.value(found) : null;
          if (value != null) {
            return value;
          }
        }
        fetch();
        return null;
      } finally {
        transit.io.unlock();
      }
    }

    /**
     * Replaces or removes a live entry in the records, without reading its value or involving the
     * engine: a key that is in the records has no claim, load or notice to take into account.
     *
     * @param unheard says, once readers are held off, that no listener needs the old value
     * @return false, having changed nothing, if the records have no such entry
     */
    boolean overwrite(@Nullable V value, BooleanSupplier unheard) {
      lockOpen();
      try {
        if (!stored.mayContain(key) || !unheard.getAsBoolean()) {
          return false;
        }
        int weight = value == null ? 0 : heap.weigh(key, value);
        if (value != null) {
          scans.movingUp(key);
        }
        EntryTimes before = stored.removeIfLive(key);
        if (before != null && value != null) {
          EntryTimes times = heap.timesAfterUpdate(key, before);
          transits.put(transit, new DetachedEntry<>(key, value, weight, times, null));
        }
        return before != null;
      } finally {
        transit.io.unlock();
      }
    }

    /** Once the cache is closed the records must not change, as they are about to be saved. */
    @SuppressWarnings("LockNotBeforeTry") // The caller unlocks.
    private void lockOpen() {
      transit.io.lock();
      if (transits.isClosed()) {
        transit.io.unlock();
        transits.checkOpen();
      }
    }

    @Override
    public void close() {
      try {
        heap.trim(key);
      } finally {
        unpin(transit, key);
      }
      reportDepartures();
    }
  }
}
