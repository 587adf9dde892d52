package dev.satsuma.cache.internal;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import org.jspecify.annotations.Nullable;

/**
 * The exclusive claim on one key, under which user code runs. Other writers and loaders of the key
 * wait, readers see the old value, and the entry neither expires nor is evicted for the holder.
 *
 * <p>The holder stages one outcome, commits it and closes, all on one thread. Closing without a
 * commit changes nothing. A load or refresh of the key that is in progress is discarded if the
 * holder stores or removes, even a key that is absent, or if it ends while the key is held.
 */
public interface ExclusiveClaim<K, V> extends KeyClaim, AutoCloseable {
  K key();

  /** Returns the value that was live when the key was claimed. */
  @Nullable V value();

  /** Stages a read of the present value, asking the expiry rule. */
  void touch();

  /**
   * Stages a value, asking the weigher and the expiry rule, so that a commit runs no user code.
   *
   * @param lifetime nanoseconds that overrule the cache's expiry, or {@link Lifetimes#BY_RULE}
   * @return false if the key is absent and the lifetime is zero, so that no entry comes to be
   */
  @CanIgnoreReturnValue
  boolean set(V value, long lifetime);

  /**
   * Says that the staged value is only the loader's, so the commit need not fail if the store
   * cannot keep it.
   */
  default void markLoaded() {}

  /** Stages the removal of the key. */
  void remove();

  /**
   * Stages a task that tells listeners of the change. It runs in {@link #close}, before anyone else
   * may change the key, and may itself use the key. Where this thread is already announcing a
   * change to the same key, or waiting would deadlock, it runs after that announcement instead.
   */
  void announce(Runnable announcement);

  /** Applies what was staged, and releases the key. */
  void commit();

  /**
   * Gives up the key, and runs the announcement if there was a commit. A caller with several claims
   * closes a {@link ClaimScope} of them instead.
   */
  @Override
  default void close() {
    ClaimScope.of(this).close();
  }
}
