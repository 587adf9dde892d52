package dev.satsuma.cdi.internal.operation;

import dev.satsuma.cdi.internal.flight.Flight;
import dev.satsuma.cdi.internal.flight.Flights;
import dev.satsuma.cdi.internal.flight.Outcome;
import dev.satsuma.cdi.internal.flight.Request;
import jakarta.interceptor.InvocationContext;
import javax.cache.Cache;
import org.jspecify.annotations.Nullable;

/** {@code @CacheResult} on a method that returns its value directly. */
final class ValueResultOperation implements Operation {
  private final Binding binding;
  private final ResultCaches caches;
  private final Flights flights;

  ValueResultOperation(Binding binding, ResultCaches caches, Flights flights) {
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
        ? value
        : miss(
            context, new Request(binding, key, cache, binding.exceptionCache(context, arguments)));
  }

  private @Nullable Object miss(InvocationContext context, Request request) {
    Throwable cached = caches.getFailure(request);
    if (cached != null) {
      throw Failures.rethrow(cached);
    }
    boolean share = caches.sharesRuns();
    while (true) {
      var own = new Flight(request);
      Flight flight = flights.enter(own, share);
      if (flight == own) {
        return lead(context, own);
      }
      Outcome outcome = flights.await(flight);
      if (outcome instanceof Outcome.Returned returned) {
        return caches.valueForJoiner(request, returned);
      } else if (outcome instanceof Outcome.Threw threw) {
        throw Failures.rethrow(threw.failure());
      }
      // After an aborted run, one waiter takes over. A caller that could wait no longer runs alone.
      share = outcome != null;
    }
  }

  private @Nullable Object lead(InvocationContext context, Flight flight) {
    Outcome outcome;
    try {
      outcome = flights.workFor(flight, () -> run(context, flight));
    } catch (Throwable cacheFailure) {
      outcome = new Outcome.Aborted(cacheFailure);
    }
    flights.land(flight, outcome);
    if (outcome instanceof Outcome.Threw threw) {
      throw Failures.rethrow(threw.failure());
    } else if (outcome instanceof Outcome.Aborted aborted) {
      throw Failures.rethrow(aborted.failure());
    }
    return ((Outcome.Returned) outcome).value();
  }

  private Outcome run(InvocationContext context, Flight flight) {
    Outcome found = caches.recheck(flight.request());
    if (found != null) {
      return found;
    }
    Object value;
    try {
      value = context.proceed();
    } catch (Throwable failure) {
      // An interruption says nothing about the key, so it is neither cached nor shared.
      return failure instanceof InterruptedException || Thread.currentThread().isInterrupted()
          ? new Outcome.Aborted(failure)
          : caches.threw(flight, failure);
    }
    return caches.returned(flight, value);
  }
}
