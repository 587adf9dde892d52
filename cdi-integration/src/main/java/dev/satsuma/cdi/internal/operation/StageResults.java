package dev.satsuma.cdi.internal.operation;

import dev.satsuma.cdi.internal.Failures;
import dev.satsuma.cdi.internal.model.CachedMethod;
import dev.satsuma.cdi.internal.run.Outcome;
import dev.satsuma.cdi.internal.run.Sharing;
import jakarta.interceptor.InvocationContext;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import org.jspecify.annotations.Nullable;

/**
 * The results of a method that returns a stage or a future. The run lasts until that completes, and
 * each caller gets a stage of its own. The stage completes after the store, but does not wait for a
 * commit, which may be waiting for it.
 */
final class StageResults implements ResultOperation.Results {
  private final Futures futures;

  /** Whether the container calls the method on a thread of its own, which is free to wait. */
  private final boolean mayBlock;

  StageResults(CachedMethod method, Futures futures) {
    this.futures = futures;
    this.mayBlock = method.isAsynchronousEjbMethod();
  }

  @Override
  public CompletableFuture<?> hit(Object value) {
    return CompletableFuture.completedFuture(value);
  }

  @Override
  public CompletableFuture<?> cachedFailure(Throwable failure) {
    return CompletableFuture.failedFuture(failure);
  }

  @Override
  public @Nullable Object miss(InvocationContext context, Miss miss) {
    CompletableFuture<?> shared = mayBlock ? completed(miss.awaitShared()) : miss.joinShared();
    if (shared == null) {
      shared = completed(miss.begin(mayBlock ? Sharing.ALL : Sharing.OUTSIDE_TRANSACTIONS));
    }
    return shared != null ? shared : lead(context, miss);
  }

  private @Nullable CompletableFuture<?> lead(InvocationContext context, Miss miss) {
    CompletableFuture<@Nullable Object> stage = miss.newStage();
    CompletionStage<?> source;
    try {
      Object result = miss.proceed(context);
      source = result == null ? null : futures.toStage(result);
    } catch (Throwable failure) {
      if (miss.finish(failed(failure)) instanceof Outcome.Returned stale) {
        stage.complete(stale.value());
        return stage;
      }
      throw Failures.rethrow(failure);
    }
    if (source == null) {
      miss.finish(new Outcome.Returned(null, false));
      return null;
    }
    if (!mayBlock) {
      miss.mayHaveRunElsewhere();
    }
    source.whenComplete(
        (value, failure) -> {
          Outcome outcome =
              failure == null
                  ? new Outcome.Returned(value, false)
                  : failed(Failures.unwrap(failure));
          Outcomes.complete(stage, miss.finish(outcome));
        });
    return stage;
  }

  private static Outcome failed(Throwable failure) {
    return failure instanceof CancellationException || failure instanceof InterruptedException
        ? new Outcome.Aborted(failure)
        : new Outcome.Threw(failure);
  }

  private static @Nullable CompletableFuture<?> completed(@Nullable Outcome outcome) {
    if (outcome == null) {
      return null;
    }
    var stage = new CompletableFuture<@Nullable Object>();
    Outcomes.complete(stage, outcome);
    return stage;
  }
}
