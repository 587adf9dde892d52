package dev.satsuma.cdi.internal.flight;

import dev.satsuma.cdi.internal.Log;
import dev.satsuma.cdi.internal.Settings;
import dev.satsuma.cdi.internal.flight.Stripe.Fence;
import java.lang.System.Logger.Level;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.stream.Stream;
import javax.cache.Cache;
import org.jspecify.annotations.Nullable;

/**
 * One application's runs of {@code @CacheResult} methods, and the changes that race with them. It
 * asks nothing of a provider beyond plain reads and writes.
 *
 * <p>The invariant: once a change has returned, no result of a run that began before its end is
 * stored over it, read by an annotated method, or given to a later caller. A change raises a fence
 * for as long as it takes, and meets each run in one of three ways:
 *
 * <ul>
 *   <li>The run is under way, or starts behind the fence. It is spoiled: its callers get its
 *       result, and the cache does not.
 *   <li>The run has passed its check and is in the cache's {@code put}. The change waits for that
 *       put and then goes second.
 *   <li>The change cannot wait, because the put's own listener made it, or the put outlasts the
 *       limit that ends every unseen cycle: it may be stuck on a lock that the changer holds. The
 *       change overtakes the put and leaves a repair, which repeats the change when the put
 *       returns. Until then readers treat the entry as absent.
 * </ul>
 *
 * <p>Changes find runs by cache name, since resolvers may wrap one cache in many objects. Two
 * caches of one name therefore spoil each other's runs, which costs a miss and nothing more.
 */
public final class Flights {
  private static final int STRIPES = 32;

  private final AtomicInteger overtaken = new AtomicInteger();
  private final List<Stripe> stripes =
      Stream.generate(() -> new Stripe(overtaken)).limit(STRIPES).toList();
  private final Dependencies dependencies = new Dependencies();
  private final Deadlines deadlines = new Deadlines();
  private final Settings settings;

  public Flights(Settings settings) {
    this.settings = settings;
  }

  /** Tells whether an entry can be trusted. Ask before reading it: repairs end with a new value. */
  public boolean isReadable(Cache<?, ?> cache, Object key) {
    return overtaken.get() == 0 || !isOvertaken(cache.getName(), HashedKey.of(key));
  }

  private boolean isOvertaken(String cacheName, HashedKey key) {
    return stripe(key).isOvertaken(cacheName, key);
  }

  /**
   * Returns the flight that will answer a call. If that is the candidate itself, the caller must
   * run it and {@link #land} it, whatever happens.
   */
  public Flight enter(Flight candidate, boolean share) {
    Stripe stripe = stripe(candidate.key);
    Flight flight = stripe.enter(candidate, share && settings.singleFlight());
    return flight == candidate || dependencies.tryDependOn(flight)
        ? flight
        : stripe.enter(candidate, false);
  }

  /** Does a part of a flight's work on this thread. */
  public <T extends @Nullable Object> T workFor(Flight flight, Supplier<T> work) {
    return dependencies.workFor(flight, work);
  }

  /** Waits for another caller's flight. Returns null if interrupted, or if it takes too long. */
  public @Nullable Outcome await(Flight flight) {
    try {
      Outcome outcome = flight.await(settings.maxWait());
      if (outcome == null) {
        flight.closeToJoiners();
        Log.LOGGER.log(Level.WARNING, () -> tooSlow(flight) + ", so this call runs it too");
      }
      return outcome;
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      return null;
    }
  }

  /** Tells {@code onTimeout} what happened if a stage waits too long for another's flight. */
  public void limitWait(Flight flight, CompletableFuture<?> stage, Consumer<String> onTimeout) {
    deadlines.watch(
        stage,
        settings.maxWait(),
        () -> {
          flight.closeToJoiners();
          onTimeout.accept(tooSlow(flight));
        });
  }

  private String tooSlow(Flight flight) {
    return "%s: another call's run for the same key has not ended in %s ms (%s)"
        .formatted(flight.request.method(), settings.maxWait().toMillis(), Settings.MAX_WAIT);
  }

  /**
   * Stores a flight's result unless a change has come between.
   *
   * @param refresh whether the result also supersedes those of older runs
   * @return whether the result was put
   */
  public boolean store(Flight flight, Cache<Object, Object> cache, Object value, boolean refresh) {
    Stripe stripe = stripe(flight.key);
    if (!stripe.beginStore(flight, cache.getName(), refresh)) {
      return false;
    }
    try {
      cache.put(flight.request.key(), value);
      return true;
    } finally {
      repair(stripe, flight);
    }
  }

  private static void repair(Stripe stripe, Flight flight) {
    for (Runnable next = stripe.nextRepair(flight); next != null; ) {
      try {
        next.run();
      } catch (RuntimeException | Error e) {
        Log.LOGGER.log(
            Level.WARNING,
            () -> flight.request.method() + ": could not take a stale result out of the cache",
            e);
      }
      next = stripe.nextRepair(flight);
    }
  }

  /** Ends a flight and wakes its callers. Any store comes first, so that later calls hit. */
  public void land(Flight flight, Outcome outcome) {
    try {
      stripe(flight.key).leave(flight);
    } finally {
      flight.land(outcome);
    }
  }

  /**
   * Makes a change to a cache that no run under way can undo.
   *
   * @param key the key that changes, or null for all
   * @param repair repeats the change for one key
   */
  public void change(
      Cache<?, ?> cache, @Nullable Object key, Runnable change, Consumer<Object> repair) {
    String name = cache.getName();
    HashedKey fenced = key == null ? null : HashedKey.of(key);
    var fence = new Fence(name, fenced);
    List<Stripe> reach = reach(fenced);
    try {
      List<Flight> storing = new ArrayList<>();
      for (Stripe stripe : reach) {
        storing.addAll(stripe.raise(fence));
      }
      long deadline = System.nanoTime() + settings.maxWait().toNanos();
      for (Flight flight : storing) {
        awaitPut(flight, name, deadline);
        stripe(flight.key).overtake(flight, name, () -> repair.accept(flight.request.key()));
      }
      change.run();
    } finally {
      reach.forEach(stripe -> stripe.lower(fence));
    }
  }

  /** Keeps the results of the runs under way out of a cache, without changing the cache. */
  public void spoil(Cache<?, ?> cache, @Nullable Object key) {
    HashedKey fenced = key == null ? null : HashedKey.of(key);
    var fence = new Fence(cache.getName(), fenced);
    reach(fenced).forEach(stripe -> stripe.lower(fence));
  }

  private void awaitPut(Flight flight, String cacheName, long deadline) {
    if (!isOvertaken(cacheName, flight.key) && dependencies.tryDependOn(flight)) {
      try {
        if (flight.await(Duration.ofNanos(deadline - System.nanoTime())) == null) {
          Log.LOGGER.log(
              Level.WARNING,
              () ->
                  "%s: its result is still being stored after %s ms (%s), so a change to the cache \"%s\" goes ahead and will be repeated"
                      .formatted(
                          flight.request.method(),
                          settings.maxWait().toMillis(),
                          Settings.MAX_WAIT,
                          cacheName));
        }
      } catch (InterruptedException e) {
        Thread.currentThread().interrupt();
      }
    }
  }

  public void close() {
    deadlines.close();
  }

  private List<Stripe> reach(@Nullable HashedKey key) {
    return key == null ? stripes : List.of(stripe(key));
  }

  private Stripe stripe(HashedKey key) {
    return stripes.get(((key.hash() * 0x9E3779B9) >>> 16) % STRIPES);
  }
}
