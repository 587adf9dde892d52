package dev.satsuma.jcache.internal.event;

import static java.util.Objects.requireNonNull;

import javax.cache.event.EventType;
import org.jspecify.annotations.Nullable;

/** What happened to a key, in the store's own objects, which no listener may be given. */
record Change<K, V>(EventType type, K key, @Nullable V oldValue, V value) {
  /** Returns the creation, update or removal that leads from one value to another. */
  static <K, V> Change<K, V> between(K key, @Nullable V oldValue, @Nullable V value) {
    if (value == null) {
      return new Change<>(EventType.REMOVED, key, oldValue, requireNonNull(oldValue));
    }
    return new Change<>(
        oldValue == null ? EventType.CREATED : EventType.UPDATED, key, oldValue, value);
  }
}
