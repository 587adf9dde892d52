package dev.satsuma.jcache.internal.operation;

import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/**
 * The asynchronous calls of one cache that have no result yet. They fail when the cache closes,
 * even if its executor or its source has stalled.
 */
final class PendingCalls {
  private final Boundary<?, ?> boundary;
  private final Set<CompletableFuture<?>> futures = ConcurrentHashMap.newKeySet();

  PendingCalls(Boundary<?, ?> boundary) {
    this.boundary = boundary;
  }

  /** Returns the future of a new call. */
  // The action cannot fail, and futures are meant to be compared by identity.
  @SuppressWarnings({"FutureReturnValueIgnored", "CollectionUndefinedEquality"})
  <T extends @Nullable Object> CompletableFuture<T> begin() {
    CompletableFuture<T> future = new CompletableFuture<>();
    futures.add(future);
    future.whenComplete((value, failure) -> futures.remove(future));
    // Either this sees the cache closed, or failAll sees the future.
    if (boundary.isClosed()) {
      future.completeExceptionally(boundary.closedFailure());
    }
    return future;
  }

  /** Fails every call. The cache must be closed already. */
  void failAll() {
    futures.forEach(future -> future.completeExceptionally(boundary.closedFailure()));
  }
}
