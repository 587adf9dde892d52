package dev.satsuma.jcache.internal.operation;

import static java.util.Objects.requireNonNull;

import dev.satsuma.cache.internal.Failures;
import dev.satsuma.cache.internal.Loader;
import dev.satsuma.cache.internal.concurrent.Futures;
import dev.satsuma.jcache.internal.management.Statistics;
import dev.satsuma.jcache.internal.resource.ResourceScope;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.BiFunction;
import java.util.function.Function;
import javax.cache.integration.CacheLoaderException;
import org.jspecify.annotations.Nullable;

/**
 * Turns user code that fetches values into loaders for the store. Around each call it keeps the
 * code's resources open, wraps its failure, and counts it.
 */
final class LoaderWrapper {
  private final Boundary<?, ?> boundary;
  private final ResourceScope scope;
  private final Statistics statistics;
  private final Function<Exception, CacheLoaderException> wrap;

  private LoaderWrapper(
      Boundary<?, ?> boundary,
      ResourceScope scope,
      Statistics statistics,
      Function<Exception, CacheLoaderException> wrap) {
    this.boundary = boundary;
    this.scope = scope;
    this.statistics = statistics;
    this.wrap = wrap;
  }

  /** Returns the wrapper of a cache's own loader, which may throw the standard's type itself. */
  static LoaderWrapper forCacheLoader(
      Boundary<?, ?> boundary, ResourceScope scope, Statistics statistics) {
    return new LoaderWrapper(
        boundary,
        scope,
        statistics,
        e -> e instanceof CacheLoaderException standard ? standard : new CacheLoaderException(e));
  }

  /** Returns the wrapper of callers' loaders. A failure's cause is always what the loader threw. */
  static LoaderWrapper forCallers(Boundary<?, ?> boundary, Statistics statistics) {
    return new LoaderWrapper(boundary, new ResourceScope(), statistics, CacheLoaderException::new);
  }

  /**
   * Returns a loader for code that blocks.
   *
   * @param admit makes the store's own object of a result that is not null
   */
  <I, R, O> Loader<I, O> blocking(Loader.Body<I, ? extends R> fetch, BiFunction<I, R, O> admit) {
    Loader.Body<I, O> body =
        input -> {
          boundary.beginCall(scope);
          try {
            R result = fetch.apply(input);
            return result == null ? null : admit.apply(input, result);
          } catch (Exception e) {
            if (e instanceof InterruptedException) {
              Thread.currentThread().interrupt();
            }
            throw wrap.apply(e);
          } finally {
            scope.release(1);
          }
        };
    return Loader.blocking(body).metered(this::record);
  }

  /** Like {@link #blocking}, for code that returns a stage. */
  <I, R, O> Loader<I, O> async(
      Function<I, CompletionStage<? extends @Nullable R>> fetch, BiFunction<I, R, O> admit) {
    return Loader.<I, O>async(input -> start(input, fetch, admit)).metered(this::record);
  }

  @SuppressWarnings("FutureReturnValueIgnored") // Every outcome reaches the returned future.
  private <I, R, O> CompletableFuture<@Nullable O> start(
      I input,
      Function<I, CompletionStage<? extends @Nullable R>> fetch,
      BiFunction<I, R, O> admit) {
    boundary.beginCall(scope);
    CompletionStage<? extends @Nullable R> stage;
    try {
      stage = requireNonNull(fetch.apply(input), "The loader returned null instead of a stage");
    } catch (Throwable e) {
      scope.release(1);
      throw Failures.rethrow(translate(e));
    }
    CompletableFuture<@Nullable O> admitted = new CompletableFuture<>();
    AtomicBoolean ended = new AtomicBoolean();
    Runnable end =
        () -> {
          if (ended.compareAndSet(false, true)) {
            scope.release(1);
          }
        };
    stage.whenComplete(
        (result, failure) -> {
          end.run();
          try {
            Failures.throwIfAny(failure == null ? null : Failures.unwrap(failure));
            admitted.complete(result == null ? null : admit.apply(input, result));
          } catch (Throwable e) {
            admitted.completeExceptionally(translate(e));
          }
        });
    // A stage that the store has given up may never complete, and must not keep the loader open.
    Futures.whenCancelled(
        admitted,
        () -> {
          Futures.cancel(stage);
          end.run();
        });
    return admitted;
  }

  private Throwable translate(Throwable failure) {
    return failure instanceof Exception e ? wrap.apply(e) : failure;
  }

  private void record(long nanos, @Nullable Object result, @Nullable Throwable failure) {
    statistics.recorder().recordLoad(nanos, /* success= */ result != null && failure == null);
  }
}
