package dev.satsuma.spring;

import static dev.satsuma.spring.CommittedEntries.toUserValue;

import dev.satsuma.jcache.SatsumaCache;
import dev.satsuma.spring.Misses.Miss;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.springframework.cache.support.AbstractValueAdaptingCache;

/**
 * One cache as Spring sees it. Each call goes to the pending changes of the caller's transaction
 * or, outside one, to the committed entries.
 *
 * <p>Spring asks the manager for the cache anew for each annotation of each invocation, and gets a
 * view of its own. So if a view's first call is a miss and its next a put of that key, the put is
 * that invocation's result, on whichever thread it comes, and any change in between overrules it.
 */
final class SpringCache extends AbstractValueAdaptingCache {
  private final CommittedEntries committed;
  private final SharedLoads loads;
  private final Supplier<@Nullable PendingChanges> transaction;
  private final AtomicReference<State> state = new AtomicReference<>(Idle.UNUSED);

  private sealed interface State {}

  private enum Idle implements State {
    UNUSED,
    /** No put is a result any more. A view that the application keeps soon ends here. */
    USED
  }

  /** How many puts may follow a miss. A publisher makes one for each subscription. */
  private enum Results {
    ONE,
    MANY
  }

  private record Missed(Miss miss, Results results, @Nullable PendingChanges transaction)
      implements State {}

  /** Takes a supplier of the calling thread's pending changes, null outside a transaction. */
  SpringCache(CommittedEntries committed, Supplier<@Nullable PendingChanges> transaction) {
    this(committed, new SharedLoads(committed), transaction);
  }

  private SpringCache(
      CommittedEntries committed,
      SharedLoads loads,
      Supplier<@Nullable PendingChanges> transaction) {
    super(/* allowNullValues= */ true);
    this.committed = committed;
    this.loads = loads;
    this.transaction = transaction;
  }

  SpringCache newView() {
    return new SpringCache(committed, loads, transaction);
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof SpringCache view && committed.equals(view.committed);
  }

  @Override
  public int hashCode() {
    return committed.hashCode();
  }

  /** Starts a call that is not a result's put, and returns the caller's transaction. */
  private @Nullable PendingChanges begin() {
    if (state.get() != Idle.USED) {
      state.set(Idle.USED);
    }
    return transaction.get();
  }

  private @Nullable Object find(Object key, Results results) {
    boolean isFirstCall = state.get() == Idle.UNUSED;
    PendingChanges pending = begin();
    Object stored = pending == null ? committed.get(key) : pending.get(key);
    // A writer must hear of every put.
    if (stored == null && !committed.writesThrough()) {
      if (isFirstCall) {
        state.set(new Missed(committed.watches().miss(key), results, pending));
      }
      if (pending != null && results == Results.MANY) {
        pending.expectPutFromAnyThread(key);
      }
    }
    return stored;
  }

  @Override
  public String getName() {
    return getNativeCache().getName();
  }

  @Override
  public SatsumaCache<Object, Object> getNativeCache() {
    return committed.nativeCache();
  }

  long putCount() {
    return committed.putCount();
  }

  @Override
  protected @Nullable Object lookup(Object key) {
    return find(key, Results.ONE);
  }

  @Override
  public @Nullable CompletableFuture<?> retrieve(Object key) {
    Object stored = find(key, Results.MANY);
    return stored == null ? null : CompletableFuture.completedFuture(toValueWrapper(stored));
  }

  @Override
  @SuppressWarnings("unchecked") // As in every Spring cache, the caller vouches for the type.
  public <T> @Nullable T get(Object key, Callable<T> valueLoader) {
    return (T) toUserValue(loads.get(key, valueLoader, begin()));
  }

  @Override
  @SuppressWarnings("unchecked") // As in every Spring cache, the caller vouches for the type.
  public <T> CompletableFuture<T> retrieve(Object key, Supplier<CompletableFuture<T>> valueLoader) {
    return loads.getAsync(key, valueLoader, begin()).thenApply(stored -> (T) toUserValue(stored));
  }

  @Override
  public void put(Object key, @Nullable Object value) {
    Object stored = toStoreValue(value);
    if (state.get() instanceof Missed missed && missed.miss.key.equals(key)) {
      putResult(missed, stored);
      return;
    }
    PendingChanges pending = begin();
    if (pending == null) {
      committed.put(key, stored);
    } else {
      pending.put(key, stored);
    }
  }

  private void putResult(Missed missed, Object stored) {
    Miss miss = missed.miss;
    PendingChanges pending = transaction.get();
    if (pending == null) {
      committed.putResult(miss, stored);
    } else {
      pending.put(miss.key, stored);
      // A transaction watches the key only from its own first use of it, which may be this put.
      if (!pending.equals(missed.transaction) && miss.isOvertaken()) {
        pending.evict(miss.key);
      }
    }
    if (missed.results == Results.ONE && state.compareAndSet(missed, Idle.USED)) {
      miss.close();
    }
  }

  @Override
  public @Nullable ValueWrapper putIfAbsent(Object key, @Nullable Object value) {
    PendingChanges pending = begin();
    if (pending == null) {
      return toValueWrapper(committed.putIfAbsent(key, toStoreValue(value)));
    }
    Object present = pending.get(key);
    if (present == null) {
      pending.put(key, toStoreValue(value));
    }
    return toValueWrapper(present);
  }

  @Override
  public void evict(Object key) {
    PendingChanges pending = begin();
    if (pending == null) {
      committed.remove(key, null);
    } else {
      pending.evict(key);
    }
  }

  /** Evicts at once, and again at the commit, since others can cache the old value until then. */
  @Override
  public boolean evictIfPresent(Object key) {
    PendingChanges pending = begin();
    if (pending != null) {
      pending.evict(key);
    }
    return committed.remove(key, pending);
  }

  @Override
  public void clear() {
    PendingChanges pending = begin();
    if (pending == null) {
      committed.removeAll(null);
    } else {
      pending.clear();
    }
  }

  /** Clears at once, and again at the commit, since others can cache old values until then. */
  @Override
  public boolean invalidate() {
    PendingChanges pending = begin();
    if (pending != null) {
      pending.clear();
    }
    boolean hadEntries = getNativeCache().size() > 0;
    committed.removeAll(pending);
    return hadEntries;
  }
}
