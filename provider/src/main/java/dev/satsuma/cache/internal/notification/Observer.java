package dev.satsuma.cache.internal.notification;

import dev.satsuma.cache.RemovalCause;
import dev.satsuma.cache.RemovalNotification;
import org.jspecify.annotations.Nullable;

/** Whoever hears of an engine's changes. By default it wants nothing. */
public interface Observer<K, V> {
  /**
   * Returns whether to report removals with this cause. Called under a lock. The answer for {@code
   * REPLACED} never changes.
   */
  default boolean wants(RemovalCause cause) {
    return false;
  }

  /** Returns whether a new value with a lifetime of zero is reported as expired. */
  default boolean wantsUnstored() {
    return true;
  }

  /** Returns whether a key's notices must be over before it is written or loaded again. */
  default boolean blocksKeys() {
    return false;
  }

  /** Called outside locks. What it throws is logged. */
  default void removed(RemovalNotification<K, V> notification) {}

  /** Counts a removal of the cache's own accord. Called under a lock. */
  default void countEviction(RemovalCause cause) {}

  /** Counts an expired value that was returned in place of a load. */
  default void countStaleHit() {}

  /**
   * Returns the announcement of a load or refresh, if any. Called under a lock.
   *
   * @param value null if a refresh has removed the entry, as its source has no value any more
   */
  default @Nullable Runnable announceLoad(K key, @Nullable V oldValue, @Nullable V value) {
    return null;
  }
}
