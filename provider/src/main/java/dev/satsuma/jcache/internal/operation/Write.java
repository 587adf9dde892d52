package dev.satsuma.jcache.internal.operation;

import org.jspecify.annotations.Nullable;

/**
 * One key's new value or, where the values are null, its removal. The writer gets the caller's
 * objects and the store gets the copies, so neither can change what the other has.
 */
record Write<K, V>(K key, @Nullable V value, K storedKey, @Nullable V storedValue) {
  static <K, V> Write<K, V> of(Boundary<K, V> boundary, K key, @Nullable V value) {
    return new Write<>(key, value, boundary.copy(key), boundary.copyIfAny(value));
  }
}
