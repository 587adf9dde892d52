package dev.satsuma.cache.internal.sizing;

import java.util.ArrayDeque;
import org.jspecify.annotations.Nullable;

/** A simulation's entries by hash, with linear probing. It keeps those that leave for new keys. */
final class MiniTable {
  private static final int BITS = 10;
  static final int SLOTS = 1 << BITS;
  private static final int MASK = SLOTS - 1;

  private final @Nullable MiniEntry[] slots = new MiniEntry[SLOTS];
  private final ArrayDeque<MiniEntry> spares = new ArrayDeque<>();
  private int size;

  int size() {
    return size;
  }

  /** Returns the entry in a slot. A removal may move a later entry into the slot that it frees. */
  @Nullable MiniEntry at(int slot) {
    return slots[slot];
  }

  @Nullable MiniEntry find(int hash) {
    return slots[search(hash)];
  }

  /** Returns a blank entry for a hash that has none. The caller leaves some slots empty. */
  MiniEntry add(int hash) {
    MiniEntry entry = spares.isEmpty() ? new MiniEntry(size) : spares.pop();
    entry.reset(hash);
    slots[search(hash)] = entry;
    size++;
    return entry;
  }

  void remove(MiniEntry entry) {
    int gap = search(entry.keyHash());
    MiniEntry later;
    for (int i = (gap + 1) & MASK; (later = slots[i]) != null; i = (i + 1) & MASK) {
      // An entry whose search passes the gap must fill it, or the search would end there.
      if (((i - Sample.slot(later.keyHash(), BITS)) & MASK) >= ((i - gap) & MASK)) {
        slots[gap] = later;
        gap = i;
      }
    }
    slots[gap] = null;
    spares.push(entry);
    size--;
  }

  /** Returns the slot that has the hash, or else the empty one where it belongs. */
  private int search(int hash) {
    int i = Sample.slot(hash, BITS);
    for (MiniEntry entry; (entry = slots[i]) != null && entry.keyHash() != hash; ) {
      i = (i + 1) & MASK;
    }
    return i;
  }
}
