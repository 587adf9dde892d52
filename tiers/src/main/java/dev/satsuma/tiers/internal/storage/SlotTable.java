package dev.satsuma.tiers.internal.storage;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * A hash table from hashes to locations, in parallel arrays with linear probing. A slot takes 16
 * bytes, or 20 once any record has an expiry. The table is resized in small steps, so that a record
 * costs under 32 bytes. It is not thread-safe.
 *
 * <p>The high half of a hash picks the slot. The low half tells apart keys that share the high
 * half, and matches anything if it is zero. Several slots may have the same hash.
 */
final class SlotTable {
  static final int NO_EXPIRY = Integer.MAX_VALUE;

  private static final long[] NO_LOCATIONS = {};
  private static final int LEAST_CAPACITY = 8;
  private static final double MOST_LOAD = 0.84;
  private static final double NEW_LOAD = 0.67;
  private static final double LEAST_LOAD = 0.63;

  /** A hash and then its location, for each slot. */
  private long[] slots = new long[2 * LEAST_CAPACITY];

  /** Each slot's expiry in whole seconds, rounded down. */
  private int @Nullable [] expiries;

  private int capacity = LEAST_CAPACITY;
  private int size;
  private int hidden;

  /** No slot expires before this second. */
  private int earliest = NO_EXPIRY;

  /** The contents of a slot. */
  record Slot(long hash, long location, int expiry) {}

  interface Visitor {
    void visit(long hash, long location, int expiry);
  }

  /** Returns the number of records that are not hidden. */
  int entryCount() {
    return size - hidden;
  }

  int size() {
    return size;
  }

  /** Returns the locations of the records that may belong to a key with this hash. */
  long[] candidates(long hash) {
    long[] found = NO_LOCATIONS;
    for (int i = home(hash); location(i) != Locations.NONE; i = next(i)) {
      long other = hash(i);
      if (other == hash || ((other ^ hash) >>> 32 == 0 && ((int) other == 0 || (int) hash == 0))) {
        found = Arrays.copyOf(found, found.length + 1);
        found[found.length - 1] = location(i);
      }
    }
    return found;
  }

  /** Returns the slot of a record, whether or not it is marked as used, or -1. */
  int find(long hash, long location) {
    for (int i = home(hash); location(i) != Locations.NONE; i = next(i)) {
      if (Locations.used(location(i)) == Locations.used(location)) {
        return i;
      }
    }
    return -1;
  }

  long hash(int slot) {
    return slots[2 * slot];
  }

  long location(int slot) {
    return slots[2 * slot + 1];
  }

  int expiry(int slot) {
    return expiries == null ? NO_EXPIRY : expiries[slot];
  }

  void setLocation(int slot, long location) {
    slots[2 * slot + 1] = location;
  }

  void add(long hash, long location, int expiry) {
    if (size + 1 > capacity * MOST_LOAD) {
      resizeFor(size + 1);
    }
    insert(hash, location, expiry);
    size++;
    hidden += Locations.hasFlag(location, Records.HIDDEN) ? 1 : 0;
    earliest = Math.min(earliest, expiry);
  }

  private void insert(long hash, long location, int expiry) {
    int i = home(hash);
    while (location(i) != Locations.NONE) {
      i = next(i);
    }
    set(i, hash, location, expiry);
  }

  /** Empties a slot, and moves back into the gap whatever a search would no longer reach. */
  void remove(int slot) {
    hidden -= Locations.hasFlag(location(slot), Records.HIDDEN) ? 1 : 0;
    int gap = slot;
    for (int i = next(gap); location(i) != Locations.NONE; i = next(i)) {
      if (distance(home(hash(i)), i) >= distance(gap, i)) {
        set(gap, hash(i), location(i), expiry(i));
        gap = i;
      }
    }
    setLocation(gap, Locations.NONE);
    if (--size < capacity * LEAST_LOAD && capacity > 8 * LEAST_CAPACITY) {
      resizeFor(size);
    }
  }

  void forEach(Visitor visitor) {
    for (int i = 0; i < capacity; i++) {
      if (location(i) != Locations.NONE) {
        visitor.visit(hash(i), location(i), expiry(i));
      }
    }
  }

  /** Visits the slots that expire in this second or before it. */
  void forEachDue(int second, Visitor visitor) {
    if (earliest <= second) {
      earliest = NO_EXPIRY;
      forEach(
          (hash, location, expiry) -> {
            earliest = Math.min(earliest, expiry);
            if (expiry <= second) {
              visitor.visit(hash, location, expiry);
            }
          });
    }
  }

  void limitExpiries(int second) {
    for (int i = 0; i < capacity; i++) {
      if (location(i) != Locations.NONE && expiry(i) > second) {
        set(i, hash(i), location(i), second);
        earliest = Math.min(earliest, second);
      }
    }
  }

  void clear() {
    slots = new long[2 * LEAST_CAPACITY];
    expiries = null;
    capacity = LEAST_CAPACITY;
    size = 0;
    hidden = 0;
    earliest = NO_EXPIRY;
  }

  void resizeFor(int expected) {
    long[] oldSlots = slots;
    int[] oldExpiries = expiries;
    int newCapacity = Math.max(LEAST_CAPACITY, (int) (Math.max(size, expected) / NEW_LOAD) + 1);
    // Both arrays are made before anything changes, as the heap may run out.
    long[] newSlots = new long[2 * newCapacity];
    expiries = oldExpiries == null ? null : new int[newCapacity];
    slots = newSlots;
    capacity = newCapacity;
    for (int i = 0; i < oldSlots.length / 2; i++) {
      if (oldSlots[2 * i + 1] != Locations.NONE) {
        int expiry = oldExpiries == null ? NO_EXPIRY : oldExpiries[i];
        insert(oldSlots[2 * i], oldSlots[2 * i + 1], expiry);
      }
    }
  }

  private void set(int slot, long hash, long location, int expiry) {
    if (expiries == null && expiry != NO_EXPIRY) {
      expiries = new int[capacity];
      Arrays.fill(expiries, NO_EXPIRY);
    }
    if (expiries != null) {
      expiries[slot] = expiry;
    }
    slots[2 * slot] = hash;
    slots[2 * slot + 1] = location;
  }

  /** The top bits of the hash have picked this table, so the slot comes from those below them. */
  private int home(long hash) {
    return (int) ((((hash >>> 32 << Index.PARTITION_BITS) & 0xFFFF_FFFFL) * capacity) >>> 32);
  }

  private int next(int slot) {
    return slot + 1 == capacity ? 0 : slot + 1;
  }

  private int distance(int from, int to) {
    return to >= from ? to - from : to - from + capacity;
  }
}
