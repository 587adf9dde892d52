package dev.satsuma.cdi.internal.run;

import dev.satsuma.cdi.internal.Log;
import dev.satsuma.cdi.internal.Settings;
import dev.satsuma.cdi.internal.run.Stripe.Fence;
import java.lang.System.Logger.Level;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.stream.Stream;
import javax.cache.Cache;
import org.jspecify.annotations.Nullable;

/**
 * Orders one application's runs of {@code @CacheResult} methods and the changes that race with
 * them. It asks nothing of a provider beyond plain reads and writes.
 *
 * <p>The invariant: once a change has returned, no result of a run that began before its end is
 * stored over it, read by an annotated method, or given to a later caller. A change raises a fence
 * for as long as it takes, and meets each run in one of three ways:
 *
 * <ul>
 *   <li>The run is under way, or starts behind the fence. It is invalidated: its callers get its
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
 * caches of one name therefore invalidate each other's runs, which costs a miss and nothing more.
 */
public final class RunCoordinator {
  private static final int STRIPES = 32;

  /** How soon after its method a commit must come for other callers to wait for it. */
  private static final Duration COMMIT_WAIT = Duration.ofMillis(500);

  private final AtomicInteger overtaken = new AtomicInteger();
  private final List<Stripe> stripes =
      Stream.generate(() -> new Stripe(overtaken)).limit(STRIPES).toList();
  private final WaitGraph waits = new WaitGraph();
  private final Settings settings;
  private final Scheduler scheduler;

  public RunCoordinator(Settings settings, Scheduler scheduler) {
    this.settings = settings;
    this.scheduler = scheduler;
  }

  /** Returns a key's value, unless it is a stale result that a change has yet to replace. */
  public @Nullable Object read(Cache<Object, Object> cache, Object key) {
    // The check comes first, because a repair ends with a new value.
    boolean readable = overtaken.get() == 0 || !isOvertaken(cache.getName(), new HashedKey(key));
    return readable ? cache.get(key) : null;
  }

  private boolean isOvertaken(String cacheName, HashedKey key) {
    return stripe(key).isOvertaken(cacheName, key);
  }

  /**
   * Returns the run that will answer a call. If that is the candidate itself, the caller must
   * {@link #complete} it, whatever happens.
   */
  public Run enter(Run candidate, Sharing sharing) {
    waits.requireStackSpace(candidate);
    Stripe stripe = stripe(candidate.key);
    Run run = stripe.enter(candidate, settings.singleFlight() ? sharing : Sharing.NONE);
    return run == candidate || waits.tryDependOn(run) ? run : stripe.enter(candidate, Sharing.NONE);
  }

  List<Run> runsOf(HashedKey key) {
    return stripe(key).listed(key);
  }

  /** Does a part of a run's work on this thread. */
  public <T extends @Nullable Object> T workFor(Run run, Supplier<T> work) {
    return waits.workFor(run, work);
  }

  /** A caller in a transaction waits less, because the run may be blocked by one of its locks. */
  static Duration waitLimit(Settings settings, @Nullable Owner waiter) {
    return waiter != null && settings.transactionWait().compareTo(settings.maxWait()) < 0
        ? settings.transactionWait()
        : settings.maxWait();
  }

  /**
   * Waits for another caller's run.
   *
   * @param waiter the caller's transaction, or null
   */
  public Outcome await(Run run, @Nullable Owner waiter) {
    Duration limit = waitLimit(settings, waiter);
    try {
      Outcome outcome = run.await(limit, limit.compareTo(COMMIT_WAIT) < 0 ? limit : COMMIT_WAIT);
      if (outcome == Outcome.Unavailable.TIMED_OUT) {
        run.closeToJoiners();
        String setting =
            limit.equals(settings.maxWait()) ? Settings.MAX_WAIT : Settings.TRANSACTION_WAIT;
        Log.LOGGER.log(
            Level.WARNING, () -> tooSlow(run, limit, setting) + ", so this call runs it too");
      }
      return outcome;
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      return Outcome.Unavailable.TIMED_OUT;
    }
  }

  /**
   * Returns a stage that follows another caller's run, or fails if that takes too long. A stage
   * with callbacks completes on a thread of its own, so that they delay no other caller.
   */
  public CompletableFuture<@Nullable Object> awaitAsync(
      Run run, BiConsumer<CompletableFuture<@Nullable Object>, Outcome> complete) {
    CompletableFuture<@Nullable Object> stage = run.newStage();
    scheduler.watch(
        stage,
        settings.maxWait(),
        () -> {
          run.closeToJoiners();
          stage.completeExceptionally(
              new TimeoutException(tooSlow(run, settings.maxWait(), Settings.MAX_WAIT)));
        });
    int ownCallbacks = stage.getNumberOfDependents();
    run.whenComplete(
        outcome -> {
          Executor executor =
              stage.getNumberOfDependents() > ownCallbacks ? scheduler::execute : Runnable::run;
          executor.execute(
              () -> {
                try {
                  complete.accept(stage, outcome);
                } catch (Throwable cacheFailure) {
                  stage.completeExceptionally(cacheFailure);
                }
              });
        });
    return stage;
  }

  private static String tooSlow(Run run, Duration limit, String setting) {
    return "%s: another call's run for the same key has not ended in %s ms (%s)"
        .formatted(run.request().method(), limit.toMillis(), setting);
  }

  /**
   * Stores a run's value or exception, and completes the run. A failure to store is only logged.
   *
   * @param target the cache that should keep the outcome, or null
   * @return the outcome for the run's own caller
   */
  public Outcome publish(Run run, Outcome outcome, @Nullable CacheRef target) {
    Outcome published = outcome;
    try {
      if (target != null && outcome instanceof Outcome.Threw threw) {
        tryStore(run, target, threw.failure());
      } else if (target != null && outcome instanceof Outcome.Returned returned) {
        Object value = returned.value();
        published = new Outcome.Returned(value, value != null && tryStore(run, target, value));
      }
    } catch (Throwable cacheFailure) {
      published = new Outcome.Aborted(cacheFailure);
    }
    complete(run, published);
    return published;
  }

  private boolean tryStore(Run run, CacheRef target, Object value) {
    try {
      Runnable put = () -> target.cache().put(run.request().key(), value);
      Lease lease = target == run.request().cache() ? run.lease : null;
      return store(run, target, lease == null ? put : () -> lease.store(value, put));
    } catch (RuntimeException | LinkageError | StackOverflowError e) {
      // The errors are what serializing a value with a missing class or a deep graph throws.
      Log.LOGGER.log(
          Level.WARNING,
          () ->
              "%s: could not store a %s in the cache \"%s\"; the caller is not affected"
                  .formatted(run.request().method(), value.getClass().getName(), target.name()),
          e);
      return false;
    }
  }

  /** Runs the put of a run's result, or returns false if a change has come between. */
  boolean store(Run run, CacheRef target, Runnable put) {
    Stripe stripe = stripe(run.key);
    if (!stripe.beginStore(run, target.name())) {
      return false;
    }
    return workFor(
        run,
        () -> {
          try {
            put.run();
            return true;
          } finally {
            repair(stripe, run);
          }
        });
  }

  private static void repair(Stripe stripe, Run run) {
    for (Runnable next = stripe.nextRepair(run); next != null; next = stripe.nextRepair(run)) {
      try {
        next.run();
      } catch (RuntimeException | Error e) {
        Log.LOGGER.log(
            Level.WARNING,
            () -> run.request().method() + ": could not take a stale result out of the cache",
            e);
      }
    }
  }

  /** Ends a run and wakes its callers. It can store nothing afterwards. */
  public void complete(Run run, Outcome outcome) {
    try {
      stripe(run.key).leave(run);
      Lease lease = run.lease;
      if (lease != null) {
        lease.release(outcome);
      }
    } finally {
      run.complete(outcome);
    }
  }

  /**
   * Makes a change to a cache that no run under way can undo.
   *
   * @param key the key that changes, or null for all
   * @param owner the transaction whose runs the change leaves alone, or null
   * @param repair repeats the change for one key
   */
  void change(
      String cacheName,
      @Nullable Object key,
      @Nullable Owner owner,
      Runnable change,
      Consumer<Object> repair) {
    HashedKey fenced = key == null ? null : new HashedKey(key);
    var fence = new Fence(cacheName, fenced, run -> owner == null || run.owner != owner);
    try {
      List<Run> storing = new ArrayList<>();
      for (Stripe stripe : reach(fenced)) {
        storing.addAll(stripe.raise(fence));
      }
      long deadline = System.nanoTime() + settings.maxWait().toNanos();
      for (Run run : storing) {
        awaitPut(run, cacheName, deadline);
        stripe(run.key).overtake(run, cacheName, () -> repair.accept(run.request().key()));
      }
      change.run();
    } finally {
      lower(fence);
    }
  }

  /**
   * Makes several changes with no result for any of their keys stored in between. One cached method
   * may call another, and would otherwise rebuild its entry from one that is still to change.
   *
   * @param changed names the caches and keys that the action changes
   */
  public void changeTogether(List<Change> changed, Owner owner, Runnable action) {
    Predicate<Run> othersResults = run -> run.owner != owner && !run.request().refresh();
    List<Fence> fences = new ArrayList<>();
    try {
      for (Change change : changed) {
        HashedKey key = change.key() == null ? null : new HashedKey(change.key());
        var fence = new Fence(change.target().name(), key, othersResults);
        fences.add(fence);
        reach(key).forEach(stripe -> stripe.raise(fence));
      }
      action.run();
    } finally {
      fences.forEach(this::lower);
    }
  }

  /** Keeps the results of the runs under way out of a cache, without changing the cache. */
  void invalidateRuns(String cacheName, @Nullable Object key) {
    HashedKey fenced = key == null ? null : new HashedKey(key);
    var fence = new Fence(cacheName, fenced, run -> true);
    lower(fence);
  }

  /** A run that can store nothing gives up its lease, or the key's next run would wait for it. */
  private void lower(Fence fence) {
    List<Run> covered = new ArrayList<>();
    reach(fence.key).forEach(stripe -> covered.addAll(stripe.lower(fence)));
    for (Run run : covered) {
      Lease lease = run.lease;
      if (lease != null && run.state == Run.State.INVALID) {
        lease.abandon();
      }
    }
  }

  private void awaitPut(Run run, String cacheName, long deadline) {
    if (!isOvertaken(cacheName, run.key) && waits.tryDependOn(run)) {
      try {
        if (run.await(Duration.ofNanos(deadline - System.nanoTime())) == null) {
          Log.LOGGER.log(
              Level.WARNING,
              () ->
                  "%s: its result is still being stored after %s ms (%s), so a change to the cache \"%s\" goes ahead and will be repeated"
                      .formatted(
                          run.request().method(),
                          settings.maxWait().toMillis(),
                          Settings.MAX_WAIT,
                          cacheName));
        }
      } catch (InterruptedException e) {
        Thread.currentThread().interrupt();
      }
    }
  }

  private List<Stripe> reach(@Nullable HashedKey key) {
    return key == null ? stripes : List.of(stripe(key));
  }

  private Stripe stripe(HashedKey key) {
    return stripes.get(((key.hashCode() * 0x9E3779B9) >>> 16) % STRIPES);
  }
}
