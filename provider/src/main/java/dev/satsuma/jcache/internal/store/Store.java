package dev.satsuma.jcache.internal.store;

import dev.satsuma.cache.Policy;
import dev.satsuma.cache.internal.Condition;
import dev.satsuma.cache.internal.Hold;
import dev.satsuma.cache.internal.Lifetimes;
import java.util.Collection;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * The entries of one cache, under the JCache pipeline.
 *
 * <p>The pipeline checks and copies what goes in, copies what comes out, calls writers and loaders,
 * counts, and tells listeners. A store keeps entries, applies their lifetimes, and makes changes to
 * one key atomic. It never returns an expired value. Keys and values handed to it for storing are
 * its own to keep.
 */
public interface Store<K, V> {
  /** Returns the key's value, which is an access for expiry. The key is not the store's to keep. */
  @Nullable V get(K key);

  /** Returns the entries of those keys that are present, as {@link #get} would. */
  Map<K, V> getAll(Collection<K> keys);

  /** Returns whether the key is present, which is not an access. */
  boolean containsKey(K key);

  /**
   * Stores a value, or removes the key if it is null, provided that the condition holds. A write
   * that applies discards any load of the key in progress, and waits for any {@link Hold} on it.
   *
   * <p>The pipeline uses this only where it has no user code to run and nothing to announce: no
   * writer, no listener, and {@linkplain Lifetimes.Fixed fixed} lifetimes that are not zero.
   *
   * @return the value that was there before
   */
  @Nullable V exchange(K key, @Nullable V value, Condition condition);

  /** Like {@link #exchange}, but only returns whether the key was present before. */
  default boolean write(K key, @Nullable V value, Condition condition) {
    return exchange(key, value, condition) != null;
  }

  /** Does an unconditional {@link #write} of each entry, and returns how many were present. */
  default int writeAll(Map<K, @Nullable V> entries) {
    int present = 0;
    for (Map.Entry<K, @Nullable V> entry : entries.entrySet()) {
      present += write(entry.getKey(), entry.getValue(), Condition.ALWAYS) ? 1 : 0;
    }
    return present;
  }

  /**
   * Claims a key for a write, waiting for its holder and discarding any load of it in progress.
   *
   * @throws IllegalStateException if the wait would never end
   */
  Hold<K, V> hold(K key);

  /** Like {@link #hold}, but for a processor, which a loader may not run on its own key. */
  default Hold<K, V> holdToCompute(K key) {
    return hold(key);
  }

  /**
   * Like {@link #holdToCompute}, but may wait for a running load, whose value makes it needless.
   */
  default Hold<K, V> holdAfterLoad(K key) {
    return holdToCompute(key);
  }

  /** Claims all the keys or none, without deadlock whatever their order. */
  List<Hold<K, V>> holdAll(Set<K> keys);

  /**
   * Says that a hold has just committed a change with no announcement, as no one was listening. A
   * store may report it as {@linkplain StoreObserver#missed missed} if someone is by now.
   */
  default void committedUnheard(K key, @Nullable V oldValue, @Nullable V value) {}

  /** Returns how many keys a bulk write should hold at once, where no writer needs them all. */
  default int batchSize() {
    return 1;
  }

  /** Commits some of the holds that one {@link #holdAll} returned. */
  default void commitAll(List<Hold<K, V>> holds) {
    holds.forEach(Hold::commit);
  }

  /**
   * Returns the key's value, loading it if it is absent. Concurrent callers share one load. Its
   * result is stored, and {@linkplain StoreObserver#loaded announced}, unless it is null or the key
   * was written meanwhile; the callers get it either way. What the loader throws is passed on.
   */
  @Nullable V load(K key, Function<K, @Nullable V> loader);

  /**
   * Like {@link #load} for several keys, with one call of the loader for all that are free.
   *
   * @param replace whether keys that are present are loaded as well
   * @param loader returns entries for some of the keys that it is given, and no others
   * @return the values of the keys that have one
   */
  Map<K, V> loadAll(Set<K> keys, boolean replace, Function<Set<K>, Map<K, V>> loader);

  /** Discards every load in progress and waits for every hold, ahead of removing all keys. */
  void settle();

  /** Returns the keys, weakly consistent, without accessing them. A key may come twice. */
  Iterator<K> keys();

  /** Returns the entries, weakly consistent, accessing each. */
  Iterator<Map.Entry<K, V>> entries();

  /** Discards every load in progress and removes every entry, with no JCache event. */
  void clear();

  /** Returns the number of entries held in this process. */
  long size();

  /** Returns the controls of the bound on the entries held in this process. */
  Policy<K> policy();

  /** Removes the expired entries that are held in this process. */
  void cleanUp();

  /** Says that the answers of {@link StoreObserver#wants} or {@code isListening} have changed. */
  void observerChanged();

  /** Frees what the store holds in this process, with no events. */
  void close();

  /** Closes the store, and removes its entries wherever they are. */
  default void destroy() {
    close();
  }
}
