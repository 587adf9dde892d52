package dev.satsuma.tiers.internal.store;

import static java.util.Objects.requireNonNull;

import dev.satsuma.cache.internal.tier.DetachedEntry;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Iterator;
import java.util.concurrent.locks.Lock;
import java.util.concurrent.locks.ReentrantLock;
import org.jspecify.annotations.Nullable;

/**
 * One key's place between the engine and the records, which exists while anyone has the key pinned.
 * The fields are guarded by the {@link TransitTable}.
 */
final class Transit<K, V> {
  /** Is held while the key's record is read, written or removed. */
  final Lock io = new ReentrantLock();

  final int hash;

  /** The key's entry, if neither the engine nor the records have it. */
  @Nullable DetachedEntry<K, V> entry;

  @Nullable Transit<K, V> next;

  /**
   * The key as each pin gave it. A reader may change its instance once it has left, so the key is
   * always known by that of a pin that is still here.
   */
  private Object key;

  private @Nullable Deque<Object> otherKeys;

  Transit(int hash, Object key) {
    this.hash = hash;
    this.key = key;
  }

  Object key() {
    return key;
  }

  boolean hasOnePin() {
    return otherKeys == null || otherKeys.isEmpty();
  }

  void addPin(Object pinned) {
    if (otherKeys == null) {
      otherKeys = new ArrayDeque<>(2);
    }
    otherKeys.add(pinned);
  }

  /** Removes a pin that is not the last. */
  void removePin(Object pinned) {
    Deque<Object> others = requireNonNull(otherKeys);
    if (key == pinned) {
      key = others.remove();
      return;
    }
    Iterator<Object> keys = others.iterator();
    while (keys.next() != pinned) {}
    keys.remove();
  }
}
