package dev.satsuma.cdi.internal.run;

import dev.satsuma.cdi.internal.Settings;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/** Decides which runs take a {@link Lease}, and how long they wait for it and keep it. */
public final class LeasePolicy {
  private final Settings settings;
  private final Scheduler scheduler;

  public LeasePolicy(Settings settings, Scheduler scheduler) {
    this.settings = settings;
    this.scheduler = scheduler;
  }

  /**
   * Gives a run its lease, if its cache has leases.
   *
   * @return the outcome if the cache has answered instead: another node's value, or a stale one
   */
  public @Nullable Outcome acquire(Run run, Sharing sharing) {
    SatsumaSupport cache = leasingCache(run);
    if (cache == null) {
      return null;
    }
    var lease = new Lease(cache, settings.maxWait());
    run.lease = lease;
    Object value = lease.acquire(cache, run.request().key(), patience(run, sharing));
    if (value != null) {
      return new Outcome.Returned(value, false);
    }
    // The method cannot be left behind at the load timeout, but those who wait for it can leave.
    lease.whenTimedOut(
        stale -> {
          run.closeToJoiners();
          run.complete(new Outcome.Returned(stale, false));
        });
    return null;
  }

  /** For a run that must not take the cache's answer. A shared cache will not store its result. */
  public void forgo(Run run) {
    SatsumaSupport cache = leasingCache(run);
    if (cache != null) {
      run.lease = new Lease(cache, settings.maxWait());
    }
  }

  /** Tells the cache of a run's failure, and returns the stale value that stands in for it. */
  public @Nullable Outcome staleInsteadOf(Run run, Outcome outcome, RunCoordinator runs) {
    Lease lease = run.lease;
    if (lease == null || !(outcome instanceof Outcome.Threw threw)) {
      return null;
    }
    Object stale =
        lease.isHeld() ? lease.fail(threw.failure()) : failWithoutLease(run, threw.failure(), runs);
    return stale == null ? null : new Outcome.Returned(stale, false);
  }

  /**
   * A cache gives its stale value only to a load that fails. So a run that never had the key, or
   * has lost it, fails a new load, or else that of the run which has the key.
   */
  private @Nullable Object failWithoutLease(Run run, Throwable failure, RunCoordinator runs) {
    SatsumaSupport cache = leasingCache(run);
    if (cache == null || !cache.keepsStaleValues() || !run.isCurrent()) {
      return null;
    }
    var retry = new Lease(cache, settings.maxWait());
    Object answer = retry.acquire(cache, run.request().key(), Duration.ZERO);
    if (answer != null || retry.isHeld()) {
      return answer != null ? answer : retry.fail(failure);
    }
    for (Run other : runs.runsOf(run.key)) {
      Lease lease = other.lease;
      if (lease != null
          && lease.isHeld()
          && other.request().cache().isSameAs(run.request().cache())) {
        return lease.fail(failure);
      }
    }
    return null;
  }

  /** Other nodes cannot see that a run waits for its commit, so the lease does not wait long. */
  public void limitWaitForCommit(Run run) {
    Lease lease = run.lease;
    if (lease != null) {
      lease.awaitCommit(settings.transactionWait(), scheduler);
    }
  }

  /**
   * A run waits only for other nodes. If there is another run in this process, the coordinator has
   * already decided that this one should not wait for it.
   */
  private Duration patience(Run run, Sharing sharing) {
    return sharing == Sharing.ALL && run.alone && settings.singleFlight()
        ? RunCoordinator.waitLimit(settings, run.owner)
        : Duration.ZERO;
  }

  private static @Nullable SatsumaSupport leasingCache(Run run) {
    SatsumaSupport cache = run.request().refresh() ? null : run.request().cache().satsuma();
    return cache != null && (cache.isShared() || cache.keepsStaleValues()) ? cache : null;
  }
}
