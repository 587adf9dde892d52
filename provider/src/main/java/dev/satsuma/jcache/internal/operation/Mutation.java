package dev.satsuma.jcache.internal.operation;

import dev.satsuma.jcache.internal.management.StatsRecorder;
import org.jspecify.annotations.Nullable;

/**
 * One key's new value or, where the values are null, its removal. The writer gets the caller's
 * objects and the store gets the copies, so neither can change what the other has.
 */
record Mutation<K, V>(K key, @Nullable V value, K storedKey, @Nullable V storedValue) {
  static <K, V> Mutation<K, V> of(Boundary<K, V> boundary, K key, @Nullable V value) {
    return new Mutation<>(key, value, boundary.copy(key), boundary.copyToStore(value));
  }

  /** Counts changes of the same kind as this one, puts or removals. */
  void record(StatsRecorder recorder, long start, int count) {
    if (count > 0 && value != null) {
      recorder.recordPuts(start, count);
    } else if (count > 0) {
      recorder.recordRemovals(start, count);
    }
  }
}
