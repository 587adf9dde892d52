package dev.satsuma.cache.internal.size;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * The objects that a traversal has met. A small set is searched in order, because an object's first
 * identity hash is a call into the JVM, which costs more than sizing the object.
 */
final class IdentitySet {
  private static final int LARGEST_LIST = 64;

  /** A list while the set is small, and then an open-addressed table at most half full. */
  private @Nullable Object[] slots = new Object[4];

  private int size;

  /** Returns whether the object was absent. */
  boolean add(Object object) {
    return size < LARGEST_LIST ? addToList(object) : addToTable(object);
  }

  @SuppressWarnings("ReferenceEquality") // Calling equals would run application code.
  private boolean addToList(Object object) {
    for (int i = 0; i < size; i++) {
      if (slots[i] == object) {
        return false;
      }
    }
    if (size == slots.length) {
      slots = Arrays.copyOf(slots, 4 * size);
    }
    slots[size++] = object;
    if (size == LARGEST_LIST) {
      rehash(8 * LARGEST_LIST);
    }
    return true;
  }

  private boolean addToTable(Object object) {
    int index = indexOf(object);
    if (slots[index] != null) {
      return false;
    }
    slots[index] = object;
    if (2 * ++size > slots.length) {
      rehash(4 * slots.length);
    }
    return true;
  }

  /** Returns the slot that holds the object, or else the empty one where it belongs. */
  private int indexOf(Object object) {
    int mask = slots.length - 1;
    int index = System.identityHashCode(object) & mask;
    while (slots[index] != null && slots[index] != object) {
      index = (index + 1) & mask;
    }
    return index;
  }

  private void rehash(int capacity) {
    @Nullable Object[] old = slots;
    slots = new Object[capacity];
    for (Object object : old) {
      if (object != null) {
        slots[indexOf(object)] = object;
      }
    }
  }
}
