package dev.satsuma.jcache.internal.store;

import dev.satsuma.cache.RemovalCause;
import dev.satsuma.cache.RemovalNotification;
import dev.satsuma.cache.internal.ExclusiveClaim;
import org.jspecify.annotations.Nullable;

/** How a store tells the pipeline of changes that the pipeline did not make itself. */
public interface StoreObserver<K, V> {
  /** Returns whether any JCache listener is registered. */
  boolean isListening();

  /** Returns whether {@link #removed} should be called for this cause. */
  boolean wants(RemovalCause cause);

  /**
   * Reports an entry that left, outside any lock. It must come before the announcement of the key's
   * next change. An {@code EXPIRED} one becomes a JCache event. It never throws.
   */
  void removed(RemovalNotification<K, V> notification);

  /** Counts an entry that left of the store's own accord. It may be called under a lock. */
  void countEviction(RemovalCause cause);

  /**
   * Announces that a load or refresh was stored, under the rules of {@link
   * ExclusiveClaim#announce}. It throws what a synchronous listener threw, which the caller that
   * loaded should get.
   *
   * @param value null if a refresh has removed the entry, as its source has no value any more
   */
  void loaded(K key, @Nullable V oldValue, @Nullable V value);

  /** Counts an expired value that was returned in place of a load. */
  default void countStaleHit() {}

  default void count(SharedCount what) {}

  /**
   * Announces a write that was under way when the first listener was registered, under the rules of
   * {@link ExclusiveClaim#announce}. It never throws.
   */
  default void missed(K key, @Nullable V oldValue, @Nullable V value) {}

  /**
   * Reports a creation, update or removal that another process made; a null stands for absence.
   * Listeners hear it later, in the order of the calls. It neither blocks nor throws.
   */
  void changedElsewhere(K key, @Nullable V oldValue, @Nullable V value);
}
