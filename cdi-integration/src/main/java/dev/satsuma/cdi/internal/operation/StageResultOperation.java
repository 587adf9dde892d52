package dev.satsuma.cdi.internal.operation;

import dev.satsuma.cdi.internal.flight.Flight;
import dev.satsuma.cdi.internal.flight.Flights;
import dev.satsuma.cdi.internal.flight.Outcome;
import dev.satsuma.cdi.internal.flight.Request;
import jakarta.interceptor.InvocationContext;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.TimeoutException;
import java.util.function.Supplier;
import javax.cache.Cache;
import org.jspecify.annotations.Nullable;

/**
 * {@code @CacheResult} on a method that returns a stage. The flight lasts until that stage
 * completes, and each caller gets a stage of its own that completes after the store.
 */
final class StageResultOperation implements Operation {
  private final Binding binding;
  private final ResultCaches caches;
  private final Flights flights;

  StageResultOperation(Binding binding, ResultCaches caches, Flights flights) {
    this.binding = binding;
    this.caches = caches;
    this.flights = flights;
  }

  @Override
  public @Nullable Object invoke(InvocationContext context) {
    @Nullable Object[] arguments = context.getParameters();
    Object key = binding.key(context, arguments);
    Cache<Object, Object> cache = binding.cache(context, arguments);
    Object value = caches.get(cache, key);
    return value != null
        ? CompletableFuture.completedFuture(value)
        : miss(
            context, new Request(binding, key, cache, binding.exceptionCache(context, arguments)));
  }

  private @Nullable CompletableFuture<?> miss(InvocationContext context, Request request) {
    Throwable cached = caches.getFailure(request);
    if (cached != null) {
      return CompletableFuture.failedFuture(cached);
    }
    var own = new Flight(request);
    Flight flight = flights.enter(own, caches.sharesRuns());
    return flight == own ? lead(context, own) : join(flight, request);
  }

  private CompletableFuture<?> join(Flight flight, Request request) {
    CompletableFuture<@Nullable Object> stage = flight.newStage();
    flight.whenLanded(
        outcome -> {
          try {
            complete(
                stage,
                outcome instanceof Outcome.Returned returned
                    ? new Outcome.Returned(caches.valueForJoiner(request, returned), false)
                    : outcome);
          } catch (Throwable cacheFailure) {
            stage.completeExceptionally(cacheFailure);
          }
        });
    // The caller's thread and its contexts are gone by then, so it cannot run the method itself.
    flights.limitWait(
        flight, stage, reason -> stage.completeExceptionally(new TimeoutException(reason)));
    return stage;
  }

  private @Nullable CompletableFuture<?> lead(InvocationContext context, Flight flight) {
    CompletableFuture<@Nullable Object> stage = flight.newStage();
    flight.whenLanded(outcome -> complete(stage, outcome));
    Outcome found;
    try {
      found = flights.workFor(flight, () -> caches.recheck(flight.request()));
    } catch (Throwable cacheFailure) {
      found = new Outcome.Aborted(cacheFailure);
    }
    if (found != null) {
      flights.land(flight, found);
      return stage;
    }

    CompletionStage<?> source;
    try {
      source = flights.workFor(flight, () -> proceed(context));
    } catch (Throwable failure) {
      land(flight, () -> failed(flight, failure));
      throw Failures.rethrow(failure);
    }
    if (source == null) {
      flights.land(flight, new Outcome.Returned(null, false));
      return null;
    }
    source.whenComplete(
        (value, failure) ->
            land(
                flight,
                () ->
                    failure == null
                        ? caches.returned(flight, value)
                        : failed(flight, Failures.unwrap(failure))));
    return stage;
  }

  private static @Nullable CompletionStage<?> proceed(InvocationContext context) {
    try {
      return (CompletionStage<?>) context.proceed();
    } catch (Exception e) {
      throw Failures.rethrow(e);
    }
  }

  private Outcome failed(Flight flight, Throwable failure) {
    return failure instanceof CancellationException || failure instanceof InterruptedException
        ? new Outcome.Aborted(failure)
        : caches.threw(flight, failure);
  }

  private void land(Flight flight, Supplier<Outcome> store) {
    Outcome outcome;
    try {
      outcome = flights.workFor(flight, store);
    } catch (Throwable cacheFailure) {
      outcome = new Outcome.Aborted(cacheFailure);
    }
    flights.land(flight, outcome);
  }

  private static void complete(CompletableFuture<@Nullable Object> stage, Outcome outcome) {
    if (outcome instanceof Outcome.Returned returned) {
      stage.complete(returned.value());
    } else if (outcome instanceof Outcome.Threw threw) {
      stage.completeExceptionally(threw.failure());
    } else {
      stage.completeExceptionally(((Outcome.Aborted) outcome).failure());
    }
  }
}
