package dev.satsuma.redis.internal.store;

import dev.satsuma.cache.internal.Lifetimes;
import dev.satsuma.cache.internal.Loader;
import dev.satsuma.jcache.internal.store.Store;
import dev.satsuma.jcache.internal.store.StoreSetup;
import dev.satsuma.redis.internal.server.Server;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.Future;
import java.util.concurrent.TimeoutException;
import javax.cache.integration.CacheLoaderException;
import org.jspecify.annotations.Nullable;

/** Runs loaders that share their call with nobody, and holds waits to {@code loadTimeout}. */
final class LoaderRunner {
  private final Server server;
  private final @Nullable Duration limit;

  /** The engine times, interrupts and meters a load. Here each has a key of its own. */
  private final Store<Object, Object> engine;

  LoaderRunner(StoreSetup<?, ?> setup, Server server) {
    this.server = server;
    this.limit = setup.configuration().getLoadTimeout();
    this.engine = LocalStores.forClaims(setup);
  }

  /** Returns a loader that may run where another may, and has another body. */
  static <I, O> Loader<I, O> ofKind(
      Loader.Kind kind, Loader.Body<I, ? extends CompletionStage<? extends @Nullable O>> body) {
    Loader<I, O> staged = Loader.async(body);
    return switch (kind) {
      case ASYNC -> staged;
      case BLOCKING -> Loader.blocking(staged::call);
      case ON_CALLER_THREAD -> Loader.onCallerThread(staged::call);
    };
  }

  /** Calls a loader within the time limit, and waits for its result. */
  <I, O> @Nullable O call(Loader<I, O> loader, I input) {
    return cast(engine.load(new Object(), bind(loader, input)), loader);
  }

  /** Like {@link #call}, without waiting. */
  <I, O> CompletableFuture<@Nullable O> start(Loader<I, O> loader, I input) {
    return engine.loadAsync(new Object(), bind(loader, input)).thenApply(o -> cast(o, loader));
  }

  private static <I, O> Loader<Object, Object> bind(Loader<I, O> loader, I input) {
    Loader<Object, Object> bound = ofKind(loader.kind(), unused -> loader.start(input));
    Loader.Meter<O> meter = loader.meter();
    return meter == null
        ? bound
        : bound.metered(
            (nanos, result, failure) -> meter.record(nanos, cast(result, loader), failure));
  }

  @SuppressWarnings({"unchecked", "unused"}) // The result is that loader's.
  private static <O> @Nullable O cast(@Nullable Object result, Loader<?, O> source) {
    return (O) result;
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

  void close() {
    engine.close();
  }
}
