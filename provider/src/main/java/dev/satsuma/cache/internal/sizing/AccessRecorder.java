package dev.satsuma.cache.internal.sizing;

import dev.satsuma.cache.internal.Lifetimes;
import dev.satsuma.cache.internal.table.Node;
import org.jspecify.annotations.Nullable;

/**
 * Hears what callers ask of a cache, by the hashes of their keys. It is not told of evictions or
 * expiry, which a cache of another size would do differently. Only a miss and the methods for all
 * keys may wait briefly, so the others may be called under a segment's lock.
 */
public interface AccessRecorder {
  /** Records a lookup, with the live entry that it found or null for a miss. */
  void read(int hash, @Nullable Node found);

  /** Records a write that found this entry and changed at most its value. */
  void used(Node node);

  /**
   * Records that a value was stored.
   *
   * @param lifetime nanoseconds, {@link Lifetimes#FOREVER} or {@link Lifetimes#KEEP}
   * @param given whether the caller gave the lifetime, rather than the cache's rule
   */
  void written(int hash, int weight, long lifetime, boolean given);

  /** Records the invalidation of a key, which a larger cache may hold even if this one does not. */
  void removed(int hash);

  /** Records the invalidation of every key. */
  void cleared();

  /**
   * Runs the removal of the entries that pass some test. No lock may be held.
   *
   * @param entries gives the entries that the cache holds at the time
   */
  void removeMatches(Runnable removal, Iterable<Node> entries);
}
