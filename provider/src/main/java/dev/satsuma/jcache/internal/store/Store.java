package dev.satsuma.jcache.internal.store;

import dev.satsuma.cache.Policy;
import dev.satsuma.cache.internal.Condition;
import dev.satsuma.cache.internal.ExclusiveClaim;
import dev.satsuma.cache.internal.Lifetimes;
import dev.satsuma.cache.internal.LoadMode;
import dev.satsuma.cache.internal.LoadResult;
import dev.satsuma.cache.internal.Loader;
import java.util.Collection;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.function.BiPredicate;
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

  /** Like {@link #get}, but leaves any listeners that the read sets off to another thread. */
  default @Nullable V getNonBlocking(K key) {
    return get(key);
  }

  /** Returns the entries of those keys that are present, as {@link #get} would. */
  Map<K, V> getAll(Collection<K> keys);

  /** Counts as an access of the key, for expiry and eviction. */
  default void touch(K key) {
    get(key);
  }

  /** Returns whether the key is present, which is not an access. */
  boolean containsKey(K key);

  /**
   * Stores a value, or removes the key if it is null, provided that the condition holds. A write
   * that applies discards any load of the key in progress, and waits for any {@link ExclusiveClaim}
   * on it.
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
  ExclusiveClaim<K, V> claim(K key);

  /**
   * Like {@link #claim}, for a write whose outcome and answer do not depend on the present value. A
   * store whose server is away may grant it as if the key were absent, as it may {@link #claimAll}.
   */
  default ExclusiveClaim<K, V> claimToOverwrite(K key) {
    return claim(key);
  }

  /** Like {@link #claim}, but for a processor, which a loader may not run on its own key. */
  default ExclusiveClaim<K, V> claimToCompute(K key) {
    return claim(key);
  }

  /**
   * Like {@link #claimToCompute}, but may wait for a running load, whose value makes it needless.
   */
  default ExclusiveClaim<K, V> claimAfterLoad(K key) {
    return claimToCompute(key);
  }

  /** Claims all the keys or none, without deadlock whatever their order. */
  List<ExclusiveClaim<K, V>> claimAll(Set<K> keys);

  /**
   * Says that a claim has just committed a change with no announcement, as no one was listening. A
   * store may report it as {@linkplain StoreObserver#missed missed} if someone is by now.
   */
  default void committedUnheard(K key, @Nullable V oldValue, @Nullable V value) {}

  /** Returns how many keys a bulk write should claim at once, where no writer needs them all. */
  default int batchSize() {
    return 1;
  }

  /** Commits some of the claims that one {@link #claimAll} returned. */
  default void commitAll(List<ExclusiveClaim<K, V>> claims) {
    claims.forEach(ExclusiveClaim::commit);
  }

  /**
   * Returns the key's value, loading it if it is absent. Concurrent callers share one load. Its
   * result is stored, and {@linkplain StoreObserver#loaded announced}, unless it is null or the key
   * was written meanwhile; the callers get it either way. What the loader throws is passed on. The
   * store applies the time limit, which fails as a {@code CacheLoaderException}, lets a stale value
   * stand in, and calls the loader's meter.
   */
  @Nullable V load(K key, Loader<K, V> loader);

  /**
   * Like {@link #load} for several keys, with one call of the loader for all that are free.
   *
   * @param loader returns entries for some of the keys that it is given, and no others
   * @return the values of the keys that have one
   */
  Map<K, V> loadAll(Set<K> keys, LoadMode mode, Loader<Set<K>, Map<K, V>> loader);

  /** Like {@link #load(Object, Loader)}, but never blocks. The future is the caller's own. */
  default CompletableFuture<@Nullable V> loadAsync(K key, Loader<K, V> loader) {
    return CompletableFuture.<@Nullable V>supplyAsync(() -> load(key, loader));
  }

  /** Like {@link #loadAll(Set, LoadMode, Loader)}, but never blocks. */
  default CompletableFuture<Map<K, V>> loadAllAsync(
      Set<K> keys, LoadMode mode, Loader<Set<K>, Map<K, V>> loader) {
    return CompletableFuture.supplyAsync(() -> loadAll(keys, mode, loader));
  }

  /** Loads an absent key for the holder of its claim, within the time limit. It stores nothing. */
  default LoadResult<V> loadClaimed(ExclusiveClaim<K, V> claim, Loader<K, V> loader) {
    return new LoadResult<>(loader.call(claim.key()), /* stale= */ false);
  }

  /** {@linkplain #settle Settles}, has the caller remove every key, and drops the stale values. */
  default void invalidateAll(Runnable removeEntries) {
    settle();
    removeEntries.run();
  }

  /**
   * Keeps the loads in progress from storing an entry that passes the test, waits for every claim,
   * has the caller remove the entries that pass it, and drops the stale values that do.
   */
  default void invalidateIf(BiPredicate<K, V> test, Runnable removeMatches) {
    invalidateAll(removeMatches);
  }

  /** Discards every load in progress and waits for every claim, ahead of removing all keys. */
  void settle();

  /**
   * Returns the keys for their removal, weakly consistent. A key may come twice, and a store may
   * itself remove an entry whose key it cannot give.
   */
  Iterator<K> keys();

  /** Returns the entries, weakly consistent, without accessing them. */
  Iterator<Map.Entry<K, V>> entries();

  /** Discards every load in progress and removes every entry, with no JCache event. */
  void clear();

  /** Returns the number of entries held in this process. */
  long size();

  /** Returns the controls of the bound on the entries held in this process. */
  Policy<K> policy();

  default SharedState sharedState() {
    return SharedState.LOCAL;
  }

  /** Removes the expired entries that are held in this process. */
  void cleanUp();

  /** Says that the answers of {@link StoreObserver#wants} or {@code isListening} have changed. */
  void observerChanged();

  /** Ends every wait, and frees what the store holds in this process, with no events. */
  void close();

  /** Closes the store, and removes its entries wherever they are. */
  default void destroy() {
    close();
  }
}
