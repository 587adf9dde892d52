package dev.satsuma.cdi.internal.operation;

import dev.satsuma.cdi.internal.Log;
import dev.satsuma.cdi.internal.flight.Flight;
import dev.satsuma.cdi.internal.flight.Flights;
import dev.satsuma.cdi.internal.flight.Outcome;
import dev.satsuma.cdi.internal.flight.Request;
import java.lang.System.Logger.Level;
import java.util.concurrent.CompletionStage;
import java.util.function.Predicate;
import javax.cache.Cache;
import javax.cache.annotation.CacheResult;
import org.jspecify.annotations.Nullable;

/** How a {@code @CacheResult} method reads and writes its result cache and exception cache. */
final class ResultCaches {
  private final Binding binding;
  private final Flights flights;
  private final boolean skipGet;
  private final Predicate<Throwable> cachesFailure;

  ResultCaches(Binding binding, CacheResult annotation, Flights flights) {
    this.binding = binding;
    this.flights = flights;
    this.skipGet = annotation.skipGet();
    this.cachesFailure =
        Failures.filter(annotation.cachedExceptions(), annotation.nonCachedExceptions(), true);
  }

  /** Tells whether a call may take the result of another call's run. */
  boolean sharesRuns() {
    return !skipGet;
  }

  @Nullable Object get(Cache<Object, Object> cache, Object key) {
    return !skipGet && flights.isReadable(cache, key) ? cache.get(key) : null;
  }

  @Nullable Throwable getFailure(Request request) {
    Cache<Object, Object> cache = request.exceptionCache();
    return cache != null && get(cache, request.key()) instanceof Throwable failure ? failure : null;
  }

  /** Finds what a run or a put stored between this call's miss and the start of its flight. */
  @Nullable Outcome recheck(Request request) {
    if (skipGet) {
      return null;
    }
    // containsKey comes first because a second get would count a second miss.
    if (request.cache().containsKey(request.key())) {
      Object value = get(request.cache(), request.key());
      if (value != null) {
        return new Outcome.Returned(value, true);
      }
    }
    Cache<Object, Object> exceptions = request.exceptionCache();
    Throwable failure =
        exceptions != null && exceptions.containsKey(request.key()) ? getFailure(request) : null;
    return failure == null ? null : new Outcome.Threw(failure);
  }

  /** Returns a shared run's value for one more caller: its own copy, if the cache makes copies. */
  @Nullable Object valueForJoiner(Request request, Outcome.Returned outcome) {
    try {
      Object copy = outcome.cached() ? get(request.cache(), request.key()) : null;
      return copy != null ? copy : outcome.value();
    } catch (RuntimeException e) {
      Log.LOGGER.log(Level.WARNING, () -> binding + ": could not read back its result", e);
      return outcome.value();
    }
  }

  Outcome returned(Flight flight, @Nullable Object value) {
    if (value instanceof CompletionStage) {
      Log.LOGGER.log(
          Level.WARNING,
          () ->
              binding
                  + ": its result is a stage, which is never cached; declare the method to return"
                  + " a CompletionStage of the value");
      return new Outcome.Returned(value, false);
    }
    return new Outcome.Returned(
        value, value != null && store(flight, flight.request().cache(), value));
  }

  Outcome threw(Flight flight, Throwable failure) {
    Cache<Object, Object> cache = flight.request().exceptionCache();
    if (cache != null && cachesFailure.test(failure)) {
      store(flight, cache, failure);
    }
    return new Outcome.Threw(failure);
  }

  private boolean store(Flight flight, Cache<Object, Object> cache, Object value) {
    try {
      return flights.store(flight, cache, value, skipGet);
    } catch (RuntimeException | LinkageError | StackOverflowError e) {
      // The errors are what serializing a value with a missing class or a deep graph throws.
      Log.LOGGER.log(
          Level.WARNING,
          () ->
              "%s: could not store a %s in the cache \"%s\"; the caller is not affected"
                  .formatted(binding, value.getClass().getName(), cache.getName()),
          e);
      return false;
    }
  }
}
