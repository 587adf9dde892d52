package dev.satsuma.spring;

import static dev.satsuma.spring.CommittedEntries.toUserValue;

import dev.satsuma.jcache.SatsumaCache;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.springframework.cache.support.AbstractValueAdaptingCache;

/**
 * One cache as Spring sees it. Each call goes to the pending changes of the caller's transaction
 * or, outside one, to the committed entries.
 */
final class SpringCache extends AbstractValueAdaptingCache {
  private final CommittedEntries committed;
  private final SharedLoads loads;
  private final Supplier<@Nullable PendingChanges> transaction;

  /** Takes a supplier of the calling thread's pending changes, null outside a transaction. */
  SpringCache(CommittedEntries committed, Supplier<@Nullable PendingChanges> transaction) {
    super(/* allowNullValues= */ true);
    this.committed = committed;
    this.loads = new SharedLoads(committed);
    this.transaction = transaction;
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
    PendingChanges pending = transaction.get();
    return pending == null ? committed.get(key) : pending.get(key);
  }

  @Override
  public @Nullable CompletableFuture<?> retrieve(Object key) {
    PendingChanges pending = transaction.get();
    Object stored = pending == null ? committed.get(key) : pending.get(key);
    if (stored != null) {
      return CompletableFuture.completedFuture(toValueWrapper(stored));
    }
    if (pending != null) {
      pending.expectPutFromAnyThread(key);
    }
    return null;
  }

  @Override
  @SuppressWarnings("unchecked") // As in every Spring cache, the caller vouches for the type.
  public <T> @Nullable T get(Object key, Callable<T> valueLoader) {
    return (T) toUserValue(loads.get(key, valueLoader, transaction.get()));
  }

  @Override
  @SuppressWarnings("unchecked") // As in every Spring cache, the caller vouches for the type.
  public <T> CompletableFuture<T> retrieve(Object key, Supplier<CompletableFuture<T>> valueLoader) {
    return loads
        .getAsync(key, valueLoader, transaction.get())
        .thenApply(stored -> (T) toUserValue(stored));
  }

  @Override
  public void put(Object key, @Nullable Object value) {
    PendingChanges pending = transaction.get();
    if (pending == null) {
      committed.put(key, toStoreValue(value));
    } else {
      pending.put(key, toStoreValue(value));
    }
  }

  @Override
  public @Nullable ValueWrapper putIfAbsent(Object key, @Nullable Object value) {
    PendingChanges pending = transaction.get();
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
    PendingChanges pending = transaction.get();
    if (pending == null) {
      committed.remove(key, null);
    } else {
      pending.evict(key);
    }
  }

  /** Evicts at once, and again at the commit, since others can cache the old value until then. */
  @Override
  public boolean evictIfPresent(Object key) {
    PendingChanges pending = transaction.get();
    if (pending != null) {
      pending.evict(key);
    }
    return committed.remove(key, pending);
  }

  @Override
  public void clear() {
    PendingChanges pending = transaction.get();
    if (pending == null) {
      committed.removeAll(null);
    } else {
      pending.clear();
    }
  }

  /** Clears at once, and again at the commit, since others can cache old values until then. */
  @Override
  public boolean invalidate() {
    PendingChanges pending = transaction.get();
    if (pending != null) {
      pending.clear();
    }
    boolean hadEntries = getNativeCache().size() > 0;
    committed.removeAll(pending);
    return hadEntries;
  }
}
