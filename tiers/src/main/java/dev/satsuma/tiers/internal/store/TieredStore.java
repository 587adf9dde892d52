package dev.satsuma.tiers.internal.store;

import dev.satsuma.cache.Policy;
import dev.satsuma.cache.internal.Condition;
import dev.satsuma.cache.internal.ExclusiveClaim;
import dev.satsuma.cache.internal.LoadMode;
import dev.satsuma.cache.internal.LoadResult;
import dev.satsuma.cache.internal.Loader;
import dev.satsuma.cache.internal.tier.DetachedEntry;
import dev.satsuma.cache.internal.tier.HeapTier;
import dev.satsuma.jcache.internal.store.LocalStore;
import dev.satsuma.jcache.internal.store.Store;
import dev.satsuma.jcache.internal.store.StoreObserver;
import dev.satsuma.jcache.internal.store.StoreSetup;
import dev.satsuma.tiers.internal.storage.StorageOptions;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashSet;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.function.BiPredicate;
import java.util.function.BooleanSupplier;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * A {@link LocalStore} with tiers below it. It decides nothing about loads, claims, lifetimes or
 * events: it has the {@link Mover} bring each key's entry within the engine's sight, and delegates.
 */
final class TieredStore<K, V> implements Store<K, V> {
  private final LocalStore<K, V> local;
  private final HeapTier<K, V> heap;
  private final TransitTable<K, V> transits;
  private final StoredEntries<K, V> stored;
  private final Mover<K, V> mover;
  private final BooleanSupplier isUnheard;
  private final boolean persistent;

  TieredStore(StoreSetup<K, V> setup, StorageOptions options) throws IOException {
    StoreObserver<K, V> observer = setup.observer();
    OpenScans<K> scans = new OpenScans<>();
    isUnheard = () -> !observer.isListening();
    persistent = options.persistent();
    transits = new TransitTable<>(setup.cacheName());
    Handover<K, V> handover = new Handover<>(transits, scans);
    local = new LocalStore<>(setup, handover);
    heap = local.heapTier();
    stored = new StoredEntries<>(setup, options, heap, new RecentReads(local::size));
    mover = new Mover<>(heap, transits, stored, scans);
    handover.connect(mover);
  }

  @Override
  public @Nullable V get(K key) {
    V value = local.get(key);
    return value != null ? value : getBelow(key, local::get);
  }

  /** An entry below the heap is still read on the caller's thread. */
  @Override
  public @Nullable V getNonBlocking(K key) {
    V value = local.getNonBlocking(key);
    return value != null ? value : getBelow(key, local::getNonBlocking);
  }

  private @Nullable V getBelow(K key, Function<K, @Nullable V> read) {
    V value = stored.readInPlace(key);
    return value != null ? value : mover.pinned(key, () -> promoteAnd(key, read));
  }

  /** The entry may be evicted before it is read, but only as far as its transit. */
  private @Nullable V promoteAnd(K key, Function<K, @Nullable V> read) {
    for (boolean live = heap.promoteAndMakeRoom(key); live; live = heap.promote(key)) {
      V value = read.apply(key);
      if (value != null) {
        return value;
      }
    }
    return null;
  }

  @Override
  public Map<K, V> getAll(Collection<K> keys) {
    Map<K, V> found = new LinkedHashMap<>();
    for (K key : keys) {
      V value = get(key);
      if (value != null) {
        found.put(key, value);
      }
    }
    return found;
  }

  /** An iteration would push every other entry off the heap, so it promotes only for expiry. */
  @Override
  public void touch(K key) {
    if (heap.isExpiryMovedByReads()) {
      get(key);
    } else {
      local.touch(key);
    }
  }

  @Override
  public boolean containsKey(K key) {
    return peek(key) != null;
  }

  /** Returns the key's value, and leaves a live entry in its tier. */
  private @Nullable V peek(K key) {
    V value = heap.peek(key);
    if (value != null) {
      return value;
    }
    try (Mover<K, V>.Pin pin = mover.pin(key)) {
      value = pin.readOrFetch();
      return value != null ? value : promoteAnd(key, heap::peek);
    }
  }

  @Override
  public @Nullable V exchange(K key, @Nullable V value, Condition condition) {
    return mover.pinned(key, () -> local.exchange(key, value, condition));
  }

  @Override
  public boolean write(K key, @Nullable V value, Condition condition) {
    try (Mover<K, V>.Pin pin = mover.pin(key)) {
      if (condition != Condition.IF_ABSENT && pin.overwrite(value, isUnheard)) {
        return true;
      }
      pin.fetch();
      return local.write(key, value, condition);
    }
  }

  /** The key is still pinned for the claim. */
  @Override
  public void committedUnheard(K key, @Nullable V oldValue, @Nullable V value) {
    local.committedUnheard(key, oldValue, value);
  }

  @Override
  public ExclusiveClaim<K, V> claim(K key) {
    return claim(key, local::claim);
  }

  @Override
  public ExclusiveClaim<K, V> claimToCompute(K key) {
    return claim(key, local::claimToCompute);
  }

  @Override
  public ExclusiveClaim<K, V> claimAfterLoad(K key) {
    return claim(key, local::claimAfterLoad);
  }

  private ExclusiveClaim<K, V> claim(K key, Function<K, ExclusiveClaim<K, V>> claimer) {
    try (PinSet<K, V> pins = new PinSet<>(mover)) {
      pins.fetch(List.of(key));
      return new PinnedClaim<>(claimer.apply(key), pins.handOver(key));
    }
  }

  @Override
  public List<ExclusiveClaim<K, V>> claimAll(Set<K> keys) {
    try (PinSet<K, V> pins = new PinSet<>(mover)) {
      pins.fetch(keys);
      List<ExclusiveClaim<K, V>> claims = new ArrayList<>(keys.size());
      for (ExclusiveClaim<K, V> claim : local.claimAll(keys)) {
        claims.add(new PinnedClaim<>(claim, pins.handOver(claim.key())));
      }
      return claims;
    }
  }

  @Override
  public @Nullable V load(K key, Loader<K, V> loader) {
    return mover.pinned(key, () -> local.load(key, loader));
  }

  @Override
  public Map<K, V> loadAll(Set<K> keys, LoadMode mode, Loader<Set<K>, Map<K, V>> loader) {
    try (PinSet<K, V> pins = new PinSet<>(mover)) {
      pins.fetch(keys);
      return local.loadAll(keys, mode, loader);
    }
  }

  @Override
  public CompletableFuture<@Nullable V> loadAsync(K key, Loader<K, V> loader) {
    return this.<@Nullable V>pinnedUntilDone(List.of(key), () -> local.loadAsync(key, loader));
  }

  @Override
  public CompletableFuture<Map<K, V>> loadAllAsync(
      Set<K> keys, LoadMode mode, Loader<Set<K>, Map<K, V>> loader) {
    return pinnedUntilDone(keys, () -> local.loadAllAsync(keys, mode, loader));
  }

  /** The caller gets a copy of the future, so that cancelling it cannot end the pins early. */
  private <T extends @Nullable Object> CompletableFuture<T> pinnedUntilDone(
      Collection<K> keys, Supplier<CompletableFuture<T>> load) {
    PinSet<K, V> pins = new PinSet<>(mover);
    CompletableFuture<T> loading;
    try {
      pins.fetch(keys);
      loading = load.get();
    } catch (Throwable e) {
      pins.close();
      throw e;
    }
    CompletableFuture<T> result = new CompletableFuture<>();
    var unused =
        loading.whenComplete(
            (value, failure) -> {
              try {
                pins.close();
              } finally {
                if (failure == null) {
                  result.complete(value);
                } else {
                  result.completeExceptionally(failure);
                }
              }
            });
    return result;
  }

  @Override
  public LoadResult<V> loadClaimed(ExclusiveClaim<K, V> claim, Loader<K, V> loader) {
    return local.loadClaimed(((PinnedClaim<K, V>) claim).unwrap(), loader);
  }

  @Override
  public void settle() {
    local.settle();
  }

  @Override
  public void invalidateAll(Runnable removeEntries) {
    local.invalidateAll(() -> removeAndDropStale(removeEntries, (key, value) -> true));
  }

  @Override
  public void invalidateIf(BiPredicate<K, V> test, Runnable removeMatches) {
    local.invalidateIf(test, () -> removeAndDropStale(removeMatches, test));
  }

  private void removeAndDropStale(Runnable remove, BiPredicate<K, V> test) {
    try {
      remove.run();
    } finally {
      if (heap.grace() > 0) {
        mover
            .scan()
            .forEachRemaining(key -> mover.withDeadEntry(key, () -> heap.dropStaleIf(key, test)));
      }
    }
  }

  @Override
  public Iterator<K> keys() {
    return new LiveEntries<>(mover.scan(), this::peek, (key, value) -> key);
  }

  @Override
  public Iterator<Map.Entry<K, V>> entries() {
    return new LiveEntries<>(mover.scan(), this::peek, Map::entry);
  }

  @Override
  public void clear() {
    // What may be slow comes first, since every entry that is evicted during the dropping is lost.
    local.invalidateAll(mover::expireStored);
    transits.whileDropping(
        () -> {
          stored.clear();
          local.clear();
        });
  }

  /** Returns the number of entries in all tiers. */
  @Override
  public long size() {
    return local.size() + transits.entryCount() + stored.size();
  }

  @Override
  public Policy<K> policy() {
    return local.policy();
  }

  @Override
  public void cleanUp() {
    local.cleanUp();
    mover.expireStored();
  }

  @Override
  public void observerChanged() {
    local.observerChanged();
  }

  @Override
  public void close() {
    if (!persistent) {
      destroy();
      return;
    }
    try {
      if (transits.close()) {
        stored.saveAndClose(settledEntries());
      }
    } finally {
      destroy();
    }
  }

  /** Leaves out the keys that are pinned, since an operation may be about to outdate them. */
  private List<DetachedEntry<K, V>> settledEntries() {
    Set<Object> pinned = new HashSet<>();
    transits.forEach(transit -> pinned.add(transit.key()));
    return heap.snapshot().stream().filter(entry -> !pinned.contains(entry.key())).toList();
  }

  @Override
  public void destroy() {
    transits.close();
    try {
      local.close();
    } finally {
      stored.discardAndClose();
    }
  }
}
