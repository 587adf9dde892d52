package dev.satsuma.cdi.internal.operation;

import dev.satsuma.cdi.internal.run.Scheduler;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import org.jspecify.annotations.Nullable;

/** Turns every kind of future that a method may return into a stage. */
final class Futures {
  /** What an asynchronous EJB method wraps its value in. Only its {@code get} may be called. */
  private static final String ASYNC_RESULT = "jakarta.ejb.AsyncResult";

  private final Scheduler scheduler;

  Futures(Scheduler scheduler) {
    this.scheduler = scheduler;
  }

  CompletionStage<?> toStage(Object result) {
    if (result instanceof CompletionStage<?> stage) {
      return stage;
    }
    Future<?> future = (Future<?>) result;
    return future.getClass().getName().equals(ASYNC_RESULT)
        ? outcomeOf(future)
        : scheduler.whenDone(future).thenCompose(done -> outcomeOf(future));
  }

  private static CompletableFuture<@Nullable Object> outcomeOf(Future<?> done) {
    try {
      return CompletableFuture.completedFuture(done.get());
    } catch (ExecutionException e) {
      return CompletableFuture.failedFuture(e.getCause() != null ? e.getCause() : e);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      return CompletableFuture.failedFuture(e);
    } catch (RuntimeException e) {
      return CompletableFuture.failedFuture(e);
    }
  }
}
