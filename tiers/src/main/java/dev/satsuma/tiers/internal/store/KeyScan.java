package dev.satsuma.tiers.internal.store;

import dev.satsuma.tiers.internal.format.KeyHasher;
import dev.satsuma.tiers.internal.storage.RecordStore;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.Iterator;
import java.util.List;
import java.util.NoSuchElementException;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.IntFunction;

/**
 * Returns once each key that a tiered cache has throughout the scan, however its entry moves. Keys
 * of dead entries may come too.
 *
 * <p>It is told of the keys that are above the records when it begins, and of those that move up
 * later. It then takes one partition of the hashes at a time, and joins those keys to the records'.
 */
final class KeyScan<K> implements Iterator<K>, Consumer<K> {
  private final OpenScans<K> scans;
  private final IntFunction<List<K>> storedKeys;

  /** The keys seen above the records, for each partition. It also guards {@link #nextPartition}. */
  private final List<Set<K>> above = new ArrayList<>();

  private int nextPartition;
  private Iterator<K> keys = Collections.emptyIterator();

  KeyScan(OpenScans<K> scans, IntFunction<List<K>> storedKeys) {
    this.scans = scans;
    this.storedKeys = storedKeys;
    for (int i = 0; i < RecordStore.PARTITIONS; i++) {
      above.add(new HashSet<>());
    }
  }

  @Override
  public void accept(K key) {
    int partition = RecordStore.partition(KeyHasher.roughHash(key));
    synchronized (above) {
      if (partition >= nextPartition) {
        above.get(partition).add(key);
      }
    }
  }

  @Override
  public boolean hasNext() {
    while (!keys.hasNext() && nextPartition < RecordStore.PARTITIONS) {
      List<K> stored = storedKeys.apply(nextPartition);
      Set<K> all;
      synchronized (above) {
        all = above.set(nextPartition++, Set.of());
      }
      all.addAll(stored);
      keys = all.iterator();
      if (nextPartition == RecordStore.PARTITIONS) {
        scans.remove(this);
      }
    }
    return keys.hasNext();
  }

  @Override
  public K next() {
    if (!hasNext()) {
      throw new NoSuchElementException();
    }
    return keys.next();
  }
}
