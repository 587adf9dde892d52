package dev.satsuma.tiers.internal.store;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import dev.satsuma.cache.RemovalCause;
import dev.satsuma.cache.internal.tier.DetachedEntry;
import dev.satsuma.cache.internal.tier.EntryTimes;
import dev.satsuma.cache.internal.tier.HeapTier;
import dev.satsuma.jcache.internal.store.StoreObserver;
import dev.satsuma.jcache.internal.store.StoreSetup;
import dev.satsuma.tiers.internal.format.EntryCodec;
import dev.satsuma.tiers.internal.storage.RecordStore;
import dev.satsuma.tiers.internal.storage.StorageOptions;
import dev.satsuma.tiers.internal.storage.StoredRecord;
import dev.satsuma.tiers.internal.storage.StoredRecord.Place;
import dev.satsuma.tiers.internal.storage.Warnings;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * The entries below the heap, by key. A record that cannot be read back is evicted by whoever meets
 * it. Whoever writes or takes an entry holds its key's {@link Transit#io} lock.
 */
final class StoredEntries<K, V> {
  private final HeapTier<K, V> heap;
  private final StoreObserver<K, V> observer;
  private final RecordStore records;
  private final EntryCodec<K, V> codec;
  private final RecentReads recentReads;

  /** A record whose key has been read. */
  record Found<K>(K key, EntryTimes times, StoredRecord record) {}

  /** The record from which an entry on the heap came, and its times then. */
  private record Origin(Place place, EntryTimes times) {}

  /**
   * Opens the tiers, with what a persistent one had when it was closed.
   *
   * @throws IOException if the directory is in use, or cannot be used
   */
  StoredEntries(
      StoreSetup<K, V> setup, StorageOptions options, HeapTier<K, V> heap, RecentReads recentReads)
      throws IOException {
    this.recentReads = recentReads;
    this.heap = heap;
    this.observer = setup.observer();
    Warnings warnings = new Warnings(setup.cacheName());
    records = new RecordStore(options, new Owner(), warnings);
    try {
      codec =
          new EntryCodec<>(
              setup,
              heap,
              records.attachment(),
              options.attachmentLimit(),
              records.largestRecord(),
              warnings);
      records.restore(this::rehash);
      if (!codec.knowsDowntime()) {
        records.removeExpiring();
      }
      records.limitExpiries(codec.latestSavedExpiry());
    } catch (Throwable e) {
      records.discardAndClose();
      throw e;
    }
  }

  private @Nullable Long rehash(byte[] record) {
    K key = codec.key(record);
    return key == null ? null : codec.hash(key);
  }

  /** Returns the key's records: one at most, or more if all but one are stale. */
  List<Found<K>> find(K key) {
    return find(key, codec.hash(key));
  }

  private List<Found<K>> find(K key, long hash) {
    List<StoredRecord> candidates = records.find(hash);
    if (candidates.isEmpty()) {
      return List.of();
    }
    List<Found<K>> matches = new ArrayList<>(1);
    for (StoredRecord record : candidates) {
      Found<K> found = identify(record);
      if (found != null && key.equals(found.key())) {
        matches.add(found);
      }
    }
    return matches;
  }

  private @Nullable Found<K> identify(StoredRecord record) {
    K key = codec.key(record.bytes());
    if (key == null) {
      records.evict(record.place(), RemovalCause.SIZE);
      return null;
    }
    return new Found<>(key, codec.times(record.bytes()), record);
  }

  /** Returns the value, or null if it cannot be read back. The record stays. */
  @Nullable V value(Found<K> found) {
    V instance = codec.instance(found.record().bytes());
    return instance != null ? instance : codec.value(found.record().bytes());
  }

  /**
   * Answers a read from the key's record, which stays where it is. That needs no pin: whatever
   * changes an entry first removes its record, so one that the index names has the present value.
   *
   * @return null if there is no such record, or if the entry should move to the heap: it has been
   *     read lately, a faster tier could have it, or the read has more to do than return a copy
   */
  @Nullable V readInPlace(K key) {
    if (heap.isExpiryMovedByReads()) {
      return null;
    }
    long hash = codec.hash(key);
    if (!records.highestTierMayContain(hash) || !recentReads.add(hash)) {
      return null;
    }
    for (Found<K> found : find(key, hash)) {
      byte[] bytes = found.record().bytes();
      if (isFresh(found.times()) && codec.instance(bytes) == null) {
        records.markUsed(found.record().place());
        return codec.value(bytes);
      }
    }
    return null;
  }

  /** Returns whether an entry is live, and not due for a refresh. */
  private boolean isFresh(EntryTimes times) {
    if (times.isSameAs(EntryTimes.ETERNAL)) {
      return true;
    }
    long now = heap.now();
    return times.isLiveAt(now) && now <= times.reloadAt();
  }

  /**
   * Removes a record and passes on its entry, if that can be read back.
   *
   * @return false if the record has moved or left, so that the caller should look for it again
   */
  @CanIgnoreReturnValue
  boolean take(Found<K> found, Consumer<DetachedEntry<K, V>> taker) {
    StoredRecord record = found.record();
    V instance = codec.instance(record.bytes());
    V value = instance != null ? instance : codec.value(record.bytes());
    int weight = value == null ? -1 : weigh(found.key(), value);
    if (value == null || weight < 0) {
      return records.evict(record.place(), RemovalCause.SIZE);
    } else if (!records.remove(record.place())) {
      return false;
    }
    // The application may have changed an instance that it shares, so that is written anew.
    Place place = instance == null ? records.retain(record) : null;
    Origin origin = place == null ? null : new Origin(place, found.times());
    taker.accept(new DetachedEntry<>(found.key(), value, weight, found.times(), origin));
    return true;
  }

  /** A read must not fail for the weigher's sake, as it would not on the heap. */
  private int weigh(K key, V value) {
    try {
      return heap.weigh(key, value);
    } catch (RuntimeException e) {
      codec.unreadable(e);
      return -1;
    }
  }

  boolean mayContain(K key) {
    return records.mayContain(codec.hash(key));
  }

  /** Removes the key's record if it is its only one and live, and returns the times that it had. */
  @Nullable EntryTimes removeIfLive(K key) {
    List<Found<K>> matches = find(key);
    Found<K> found = matches.size() == 1 ? matches.get(0) : null;
    return found != null
            && found.times().isLiveAt(heap.now())
            && records.remove(found.record().place())
        ? found.times()
        : null;
  }

  /** Stores an entry, and returns false if no tier will take it. */
  @CanIgnoreReturnValue
  boolean write(DetachedEntry<K, V> entry) {
    if (entry.origin() instanceof Origin origin
        && origin.times().isSameAs(entry.times())
        && records.reinstate(origin.place())) {
      return true;
    }
    byte[] record = codec.encode(entry);
    return record != null && records.add(record);
  }

  /** Returns an entry that has been evicted, and that a listener has yet to hear of. */
  @Nullable Found<K> nextDeparture() {
    for (StoredRecord record; (record = records.nextDeparture()) != null; ) {
      Found<K> found = identify(record);
      if (found != null) {
        return found;
      }
    }
    return null;
  }

  List<K> keys(int partition) {
    List<K> keys = new ArrayList<>();
    for (long hash : records.hashes(partition)) {
      for (StoredRecord record : records.find(hash)) {
        Found<K> found = identify(record);
        if (found != null) {
          keys.add(found.key());
        }
      }
    }
    return keys;
  }

  /** Removes the expired records that nobody needs, and passes on the others. */
  void forEachExpired(Consumer<Found<K>> action) {
    long now = codec.now();
    boolean needed = heap.grace() > 0 || observer.wants(RemovalCause.EXPIRED);
    for (int partition = 0; partition < RecordStore.PARTITIONS; partition++) {
      for (long hash : records.hashesDue(partition, now)) {
        for (StoredRecord record : records.find(hash)) {
          if (codec.expiry(record.bytes()) > now) {
            continue;
          }
          Found<K> found = needed ? identify(record) : null;
          if (found != null) {
            action.accept(found);
          } else {
            records.evict(record.place(), RemovalCause.EXPIRED);
          }
        }
      }
    }
  }

  long size() {
    return records.size();
  }

  void clear() {
    records.clear();
  }

  /** Moves everything to the disk, the heap's entries last, and closes it for the next run. */
  void saveAndClose(List<DetachedEntry<K, V>> fromHeap) {
    try {
      records.prepareToSave();
      fromHeap.forEach(this::write);
      records.saveAndClose(codec.save());
    } finally {
      records.discardAndClose();
    }
  }

  void discardAndClose() {
    records.discardAndClose();
  }

  private final class Owner implements RecordStore.Owner {
    @Override
    public boolean hasExpired(long expiry) {
      return expiry <= codec.now() - heap.grace();
    }

    /** A record within its grace leaves for lack of room, and its expiry is still to be told. */
    @Override
    public boolean wants(RemovalCause cause) {
      return observer.wants(cause) || (heap.grace() > 0 && observer.wants(RemovalCause.EXPIRED));
    }

    @Override
    public void countEviction(RemovalCause cause) {
      observer.countEviction(cause);
    }
  }
}
