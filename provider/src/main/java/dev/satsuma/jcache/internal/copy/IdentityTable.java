package dev.satsuma.jcache.internal.copy;

import java.util.IdentityHashMap;
import org.jspecify.annotations.Nullable;

/**
 * Maps originals to their copies by identity. Most graphs are small, and need no hash table. {@link
 * Traversal} extends this class to spare each copy an allocation.
 */
class IdentityTable {
  static final Object ABSENT = new Object();

  /** Up to this many objects, a scan is quicker than identity hashing. */
  private static final int MOST_LISTED = 12;

  /**
   * The first entries. Links, unlike an array's slots, are set without the collector's barriers.
   */
  private @Nullable Entry list;

  private byte listed;
  private @Nullable IdentityHashMap<Object, @Nullable Object> overflow;

  /** Returns the copy, which may be null, or {@link #ABSENT}. */
  final @Nullable Object get(Object original) {
    Entry entry = findListed(original);
    if (entry != null) {
      return entry.copy;
    }
    return overflow == null ? ABSENT : overflow.getOrDefault(original, ABSENT);
  }

  /** Adds an original that is absent. */
  final void add(Object original, @Nullable Object copy) {
    if (listed < MOST_LISTED) {
      list = new Entry(original, copy, list);
      listed++;
    } else {
      overflow().put(original, copy);
    }
  }

  final void replace(Object original, @Nullable Object copy) {
    Entry entry = findListed(original);
    if (entry != null) {
      entry.copy = copy;
    } else {
      overflow().put(original, copy);
    }
  }

  private @Nullable Entry findListed(Object original) {
    Entry entry = list;
    while (entry != null && entry.original != original) {
      entry = entry.next;
    }
    return entry;
  }

  private IdentityHashMap<Object, @Nullable Object> overflow() {
    if (overflow == null) {
      overflow = new IdentityHashMap<>();
    }
    return overflow;
  }

  private static final class Entry {
    final Object original;
    final @Nullable Entry next;
    @Nullable Object copy;

    Entry(Object original, @Nullable Object copy, @Nullable Entry next) {
      this.original = original;
      this.copy = copy;
      this.next = next;
    }
  }
}
