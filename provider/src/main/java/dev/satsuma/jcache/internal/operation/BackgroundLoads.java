package dev.satsuma.jcache.internal.operation;

import dev.satsuma.cache.internal.Failures;
import dev.satsuma.cache.internal.LoadMode;
import dev.satsuma.cache.internal.Loader;
import dev.satsuma.jcache.internal.store.Store;
import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.ReentrantReadWriteLock;
import javax.cache.CacheException;
import javax.cache.integration.CacheLoaderException;
import javax.cache.integration.CompletionListener;
import org.jspecify.annotations.Nullable;

/**
 * The standard's {@code loadAll}: it loads on the executor, and calls its listener exactly once.
 */
final class BackgroundLoads<K, V> {
  private static final Logger LOG = System.getLogger(BackgroundLoads.class.getName());

  private static final long CLOSE_WAIT_SECONDS = 2;

  private final Boundary<K, V> boundary;
  private final Store<K, V> store;
  private final @Nullable LoaderAdapter<K, V> loader;
  private final Executor executor;
  private final PendingCalls pending;

  /** Each running load holds the read lock, so taking the write lock waits for them all. */
  private final ReentrantReadWriteLock running = new ReentrantReadWriteLock();

  BackgroundLoads(Pipeline<K, V> pipeline, Executor executor, PendingCalls pending) {
    this.boundary = pipeline.boundary();
    this.store = pipeline.store();
    this.loader = pipeline.loader();
    this.executor = executor;
    this.pending = pending;
  }

  @SuppressWarnings("FutureReturnValueIgnored") // report() logs its own failures.
  void loadAll(Set<? extends K> given, LoadMode mode, @Nullable CompletionListener listener) {
    Set<K> keys = boundary.copyAll(boundary.checkKeys(given));
    LoaderAdapter<K, V> from = loader;
    if (from == null || keys.isEmpty()) {
      report(null, listener);
      return;
    }
    CompletableFuture<@Nullable Void> call = pending.<@Nullable Void>begin();
    call.whenComplete((nothing, failure) -> report(failure, listener));
    try {
      executor.execute(() -> load(keys, mode, from.bulk(), call));
    } catch (RuntimeException | OutOfMemoryError e) {
      call.completeExceptionally(new CacheException("The cache's executor refused loadAll", e));
    }
  }

  @SuppressWarnings("FutureReturnValueIgnored") // Every outcome reaches the call.
  private void load(
      Set<K> keys,
      LoadMode mode,
      Loader<Set<K>, Map<K, V>> bulk,
      CompletableFuture<@Nullable Void> call) {
    try {
      boundary.checkOpen();
      if (bulk.kind() == Loader.Kind.ASYNC) {
        store
            .loadAllAsync(keys, mode, bulk)
            .whenComplete(
                (values, failure) -> {
                  if (failure == null) {
                    call.complete(null);
                  } else {
                    call.completeExceptionally(Failures.unwrap(failure));
                  }
                });
      } else {
        loadHere(keys, mode, bulk);
        call.complete(null);
      }
    } catch (Throwable e) {
      call.completeExceptionally(e);
    }
  }

  private void loadHere(Set<K> keys, LoadMode mode, Loader<Set<K>, Map<K, V>> bulk) {
    running.readLock().lock();
    try {
      store.loadAll(keys, mode, bulk);
    } finally {
      running.readLock().unlock();
    }
  }

  /**
   * Gives the running loads a moment to end. Their callers cannot wait for them, and expect the
   * loader to be closed when the cache's {@code close} returns.
   */
  void awaitRunning() {
    try {
      if (running.getReadHoldCount() == 0
          && running.writeLock().tryLock(CLOSE_WAIT_SECONDS, TimeUnit.SECONDS)) {
        running.writeLock().unlock();
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }

  private void report(@Nullable Throwable failure, @Nullable CompletionListener listener) {
    try {
      if (listener != null && failure == null) {
        listener.onCompletion();
      } else if (listener != null) {
        listener.onException(
            failure instanceof Exception e ? e : new CacheLoaderException(failure));
      } else if (failure != null && !boundary.isClosed()) {
        LOG.log(Level.WARNING, "loadAll failed in cache \"" + boundary.name() + "\"", failure);
      }
    } catch (Throwable e) {
      LOG.log(Level.WARNING, "A completion listener threw", e);
    }
  }
}
