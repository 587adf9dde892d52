package dev.satsuma.cache.internal.tier;

import org.jspecify.annotations.Nullable;

/**
 * Takes the entries for which an engine has no room, and gives them back. Both methods are called
 * under a segment's lock, so they only move references. Whoever uses a key must first have brought
 * its entry into memory, and keep it there until the operation is over.
 */
public interface LowerTier<K, V> {
  /** Takes an entry, and returns the rest of the work, which is run once the lock is released. */
  @Nullable Runnable demoteLocked(DetachedEntry<K, V> entry);

  /** Gives up the key's entry, if it is in memory. */
  @Nullable DetachedEntry<K, V> promoteLocked(Object key);
}
