package dev.satsuma.cache;

import java.time.Duration;
import org.jspecify.annotations.Nullable;

/**
 * Gives each entry a lifetime of its own. A lifetime counts from the call that returned it; one of
 * zero or less expires the entry at once. If a method throws, so does the cache operation, and the
 * entry stays as it was.
 */
@FunctionalInterface
@SuppressWarnings("exports") // The annotations are not needed to use this type.
public interface Expiry<K, V> {
  /** Returns the lifetime of an entry whose key was absent. */
  Duration afterCreate(K key, V value);

  /**
   * Returns the lifetime of an entry whose value was replaced or refreshed, or null to keep its
   * deadline. By default the new value is treated like a new entry.
   */
  default @Nullable Duration afterUpdate(K key, V value) {
    return afterCreate(key, value);
  }

  /** Returns the lifetime of an entry that was read, or null (the default) to keep its deadline. */
  default @Nullable Duration afterRead(K key, V value) {
    return null;
  }
}
