package dev.satsuma.cache.internal.tier;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import java.util.List;
import java.util.function.BiPredicate;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * An engine, as its {@link LowerTier} sees it. The caller holds no lock, unless a method allows.
 */
public interface HeapTier<K, V> {
  /** Returns the time on the engine's clock. Any lock may be held. */
  long now();

  boolean isExpiryMovedByReads();

  /** Returns for how long an expired value is kept for failed loads, or zero. */
  long grace();

  int weigh(K key, V value);

  /** Returns the times that a live entry has after a write now. The expiry rule must be fixed. */
  EntryTimes timesAfterUpdate(K key, EntryTimes before);

  /**
   * Shortens times that were set under other rules, to the most that the present ones could have
   * given an entry which was last used at {@code lastUse}, before the clock began.
   */
  EntryTimes withinRules(EntryTimes times, long lastUse);

  /** Returns the key's live value if the engine has it, and leaves no trace on its entry. */
  @Nullable V peek(K key);

  /**
   * Takes the key's entry from the lower tier if it is there, and expires it if its time has come.
   * It evicts nothing, so the caller owes a {@link #trim}.
   *
   * @return whether the engine now has a live entry for the key
   */
  @CanIgnoreReturnValue
  boolean promote(K key);

  /** Like {@link #promote}, but makes room under the same lock. That may evict the entry again. */
  boolean promoteAndMakeRoom(K key);

  /** Brings the engine within its bound, after an operation on this key. */
  void trim(K key);

  /** Counts and reports the eviction of an entry, which is taken under its segment's lock. */
  void reportEviction(K key, Supplier<@Nullable DetachedEntry<K, V>> take);

  /** Drops the key's stale value if it passes the test. */
  void dropStaleIf(K key, BiPredicate<K, V> test);

  /** Visits the keys of all entries and stale values, weakly consistent. */
  void forEachKey(Consumer<K> action);

  /** Returns copies of all entries and stale values, weakly consistent. */
  List<DetachedEntry<K, V>> snapshot();
}
