package dev.satsuma.redis.internal.store;

import dev.satsuma.cache.internal.Lifetimes;
import dev.satsuma.cache.internal.Loader;
import dev.satsuma.jcache.internal.store.StoreSetup;
import dev.satsuma.redis.internal.server.Server;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Future;
import java.util.concurrent.TimeoutException;
import javax.cache.integration.CacheLoaderException;
import org.jspecify.annotations.Nullable;

/** Holds the whole of a call to {@code loadTimeout}, where it takes several loads or waits. */
final class LoadTimeLimit {
  private final Server server;
  private final @Nullable Duration limit;

  LoadTimeLimit(StoreSetup<?, ?> setup, Server server) {
    this.server = server;
    this.limit = setup.configuration().getLoadTimeout();
  }

  /** Returns whether a loader that a caller waits for can be left behind at the time limit. */
  boolean canAbandon(Loader<?, ?> loader) {
    return limit != null && loader.kind() != Loader.Kind.ON_CALLER_THREAD;
  }

  /**
   * Returns a future like another, which fails when the time limit of a whole call has passed. It
   * may then complete on a thread that must not wait.
   *
   * @param start when the call began, by {@link System#nanoTime}
   */
  <T> CompletableFuture<T> within(long start, CompletableFuture<T> future) {
    Duration most = limit;
    if (most == null || future.isDone()) {
      return future;
    }
    CompletableFuture<T> bounded = future.copy();
    Future<?> timer =
        server.after(
            Lifetimes.nanos(most) - (System.nanoTime() - start),
            () -> bounded.completeExceptionally(timeout()));
    return bounded.whenComplete((result, failure) -> timer.cancel(false));
  }

  CacheLoaderException timeout() {
    return new CacheLoaderException(
        new TimeoutException("The load took longer than loadTimeout, " + limit));
  }
}
