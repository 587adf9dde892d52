package dev.satsuma.cdi.internal.operation;

import dev.satsuma.cdi.internal.Failures;
import dev.satsuma.cdi.internal.run.CacheRef;
import dev.satsuma.cdi.internal.run.LeasePolicy;
import dev.satsuma.cdi.internal.run.Outcome;
import dev.satsuma.cdi.internal.run.Outcome.Unavailable;
import dev.satsuma.cdi.internal.run.Request;
import dev.satsuma.cdi.internal.run.Run;
import dev.satsuma.cdi.internal.run.RunCoordinator;
import dev.satsuma.cdi.internal.run.Sharing;
import dev.satsuma.cdi.internal.transaction.Transaction;
import jakarta.interceptor.InvocationContext;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/**
 * A call of a {@code @CacheResult} method that found no value. Either it shares another call's run,
 * or it leads its own: {@link #begin}, {@link #proceed}, and then always {@link #finish}.
 */
final class Miss {
  private final Request request;
  private final @Nullable Transaction transaction;
  private final ResultCaches caches;
  private final RunCoordinator runs;
  private final LeasePolicy leases;
  private final Run own;
  private final boolean changedByCaller;

  Miss(
      Request request,
      @Nullable Transaction transaction,
      ResultCaches caches,
      RunCoordinator runs,
      LeasePolicy leases) {
    this.request = request;
    this.transaction = transaction;
    this.caches = caches;
    this.runs = runs;
    this.leases = leases;
    this.own = new Run(request, transaction == null ? null : transaction.owner());
    this.changedByCaller = transaction != null && caches.isChangedByCaller(request);
  }

  /** Blocks for the outcome of another call's run, or returns null if this call must lead. */
  @Nullable Outcome awaitShared() {
    Sharing sharing = sharing(Sharing.ALL);
    boolean disappointed = false;
    for (Run run = runs.enter(own, sharing); run != own; run = runs.enter(own, sharing)) {
      Outcome outcome = runs.await(run, transaction == null ? null : transaction.owner());
      if (outcome instanceof Outcome.Returned || outcome instanceof Outcome.Threw) {
        return caches.forJoiner(request, outcome);
      }
      // One waiter takes over from a run that left nothing. After a second uncommitted run each
      // goes alone, or callers whose transactions all roll back would run one after another.
      if (outcome == Unavailable.TIMED_OUT
          || (outcome == Unavailable.UNCOMMITTED && disappointed)) {
        sharing = Sharing.NONE;
      }
      disappointed |= outcome == Unavailable.UNCOMMITTED;
    }
    return null;
  }

  /** Returns a stage for the outcome of another call's run, or null if this call must lead. */
  @Nullable CompletableFuture<@Nullable Object> joinShared() {
    Run run = runs.enter(own, sharing(Sharing.OUTSIDE_TRANSACTIONS));
    if (run == own) {
      return null;
    }
    // The caller's thread and its contexts will be gone, so it can never run the method itself.
    return runs.awaitAsync(
        run, (stage, outcome) -> Outcomes.complete(stage, caches.forJoiner(request, outcome)));
  }

  private Sharing sharing(Sharing wanted) {
    return request.refresh() || changedByCaller ? Sharing.NONE : wanted;
  }

  /**
   * Begins this call's run. Returns the outcome if the run is over without the method.
   *
   * @param wanted whose runs on other nodes the call can wait for
   */
  @Nullable Outcome begin(Sharing wanted) {
    Outcome found;
    try {
      found = runs.workFor(own, () -> caches.recheck(request));
      if (found != null && transaction != null) {
        // It may be the transaction's own, so those who wait must look for themselves.
        runs.complete(own, Unavailable.UNCOMMITTED);
        return found;
      }
      if (found == null && changedByCaller) {
        leases.forgo(own);
      } else if (found == null) {
        found = leases.acquire(own, wanted);
      }
      if (found == null && transaction != null && !transaction.track(own)) {
        own.closeToJoiners();
      }
    } catch (Throwable cacheFailure) {
      found = new Outcome.Aborted(cacheFailure);
    }
    if (found != null) {
      runs.complete(own, found);
    }
    return found;
  }

  /** Calls the method, and throws what it throws. */
  @Nullable Object proceed(InvocationContext context) {
    return runs.workFor(
        own,
        () -> {
          try {
            return context.proceed();
          } catch (Exception e) {
            throw Failures.rethrow(e);
          }
        });
  }

  /** Returns a stage for the caller that leads. */
  CompletableFuture<@Nullable Object> newStage() {
    return own.newStage();
  }

  /**
   * Says that the method may do its work on another thread. Outside the transaction it would read
   * the row that the transaction has replaced, so such a result is not stored.
   */
  void mayHaveRunElsewhere() {
    if (transaction != null && changedByCaller) {
      transaction.untrack(own);
    }
  }

  /**
   * Stores the method's outcome and gives it to those who wait, now or after the commit.
   *
   * @return the outcome for this call
   */
  Outcome finish(Outcome outcome) {
    try {
      Outcome stale = changedByCaller ? null : leases.staleInsteadOf(own, outcome, runs);
      if (stale != null) {
        // It was committed long ago, so those who wait may have it at once.
        if (transaction != null) {
          transaction.untrack(own);
        }
        return runs.publish(own, stale, null);
      }
      CacheRef target = caches.targetOf(request, outcome);
      if (transaction != null) {
        if (!(outcome instanceof Outcome.Aborted)
            && caches.waitsForCommit(target != null ? target : request.cache())) {
          transaction.add(own, outcome, target);
          leases.limitWaitForCommit(own);
          return outcome;
        }
        transaction.untrack(own);
      }
      return runs.publish(own, outcome, target);
    } catch (RuntimeException | Error cacheFailure) {
      var aborted = new Outcome.Aborted(cacheFailure);
      runs.complete(own, aborted);
      return aborted;
    }
  }
}
