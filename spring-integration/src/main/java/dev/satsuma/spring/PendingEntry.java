package dev.satsuma.spring;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static java.util.concurrent.TimeUnit.MINUTES;

import dev.satsuma.spring.Watches.Watch;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** What one transaction has done to one key, and what becomes of that when it ends. */
@SuppressWarnings("FutureReturnValueIgnored") // A result that fails is simply not stored.
final class PendingEntry {
  enum Kind {
    /** A look-up found nothing, so a put that follows is the cached method's result. */
    MISS,
    /** The result of a {@code sync=true} method. */
    LOAD,
    PUT,
    EVICT
  }

  /**
   * A step of the transaction.
   *
   * @param invalidates whether this or an earlier step outdates what other threads have read
   * @param previous the step that a rollback to a savepoint may bring back
   */
  private record Step(
      long number,
      Kind kind,
      boolean invalidates,
      @Nullable CompletableFuture<Object> value,
      @Nullable Step previous) {}

  private final CommittedEntries committed;
  private final PendingChanges owner;
  private final Watch watch;
  private @Nullable Step latest;

  /** The stage on which the key's load in the cache, and so its other callers, are waiting. */
  private @Nullable CompletableFuture<@Nullable Object> claim;

  private int putsExpected;
  private boolean expectedPutIsRolledBack;

  PendingEntry(CommittedEntries committed, Object key, PendingChanges owner) {
    this.committed = committed;
    this.owner = owner;
    this.watch = committed.watches().open(key, owner);
  }

  /** Returns the number of the latest step, or 0 if there is none. */
  long lastStep() {
    return latest == null ? 0 : latest.number;
  }

  boolean invalidates() {
    return latest != null && latest.invalidates;
  }

  /** Returns whether this entry holds only a result that another's change has outdated. */
  boolean isOutdated() {
    return !invalidates() && watch.isOvertaken();
  }

  /** Returns the value that the transaction has put or loaded, which may not be there yet. */
  @Nullable CompletableFuture<Object> value() {
    return latest == null || isOutdated() ? null : latest.value;
  }

  void add(long number, Kind kind, @Nullable CompletableFuture<Object> value, long lastSavepoint) {
    releaseClaim();
    // A cached method's result changes nothing. If it overtook the others that are being computed,
    // a key in constant demand would never stay in the cache.
    boolean isResult = latest != null && latest.kind == Kind.MISS;
    boolean invalidates = invalidates() || kind == Kind.EVICT || (kind == Kind.PUT && !isResult);
    Step previous = latest == null || latest.number <= lastSavepoint ? latest : latest.previous;
    latest = new Step(number, kind, invalidates, value, previous);
    if (kind == Kind.PUT && isResult && putsExpected > 0) {
      watch.interceptsPuts = --putsExpected > 0;
    }
  }

  /**
   * Notes that Spring will put a future's result on whichever thread completes it. Such a put
   * cannot be told from any other, so all are held back until the transaction has committed.
   */
  void expectPutFromAnyThread() {
    putsExpected++;
    watch.interceptsPuts = true;
  }

  /**
   * Returns a stage that gives the loaded value at the commit. It gives null after a rollback, and
   * once {@code patience} is up, because the transaction may be waiting for one of its waiters.
   */
  CompletableFuture<@Nullable Object> holdClaim(Duration patience) {
    CompletableFuture<@Nullable Object> held = new CompletableFuture<>();
    CompletableFuture<Boolean> timer = new CompletableFuture<>();
    // Ending a load can call a server, which must not delay the JDK's one timer thread.
    timer
        .completeOnTimeout(true, patience.toMillis(), MILLISECONDS)
        .thenRunAsync(() -> held.complete(null));
    held.whenComplete((value, failure) -> timer.cancel(false));
    claim = held;
    return held;
  }

  void releaseClaim() {
    if (claim != null) {
      claim.complete(null);
      claim = null;
    }
  }

  void rollBackTo(long savepoint) {
    while (latest != null && latest.number > savepoint) {
      releaseClaim();
      expectedPutIsRolledBack |= putsExpected > 0;
      latest = latest.previous;
    }
  }

  void commit() {
    if (expectedPutIsRolledBack) {
      forget();
      return;
    }
    CompletableFuture<?> done = completedFuture(null);
    try {
      if (latest != null) {
        done = apply(latest);
      }
    } finally {
      releaseClaim();
      watch.interceptsPuts = false;
      done.whenComplete((value, failure) -> watch.close());
    }
  }

  private CompletableFuture<?> apply(Step step) {
    if (step.kind == Kind.PUT && step.value != null) {
      if (step.invalidates) {
        committed.watches().overtake(watch.key, owner);
      }
      if (!isOutdated() || mayBeAChange(step.value.join())) {
        committed.putLate(watch, step.value.join());
      }
    } else if (step.invalidates) {
      committed.remove(watch.key, owner);
    }
    if (step.kind == Kind.LOAD && step.value != null) {
      // A claim is held only for a value that is already there.
      if (claim == null || !claim.complete(committed.ifStorable(step.value.join()))) {
        return step.value.thenAccept(stored -> committed.storeLate(watch, stored));
      }
    } else if (step.kind == Kind.MISS) {
      storeInterceptedPut();
    }
    return completedFuture(null);
  }

  /**
   * A put after a miss is usually a result, but code that uses the cache by hand may have changed
   * the row in between. Then the entry that overtook it must go, at the cost of a hit.
   */
  private boolean mayBeAChange(Object stored) {
    return committed.writesThrough()
        || (!owner.isReadOnly() && !committed.holds(watch.key, stored));
  }

  private void storeInterceptedPut() {
    watch.interceptsPuts = false;
    Object stored = watch.intercepted;
    // While another transaction expects a put of this key, the value may be that one's.
    if (stored != null
        && committed.watches().of(watch.key).stream().noneMatch(other -> other.interceptsPuts)) {
      committed.putLate(watch, stored);
    }
  }

  /** Drops the cache's entry if the transaction may have outdated it, and stores nothing. */
  void forget() {
    try {
      if (invalidates()) {
        committed.watches().overtake(watch.key, owner);
        committed.discard(watch.key);
      }
    } finally {
      abandon();
    }
  }

  /** Leaves the cache as it is. A put that is still expected is kept out for another minute. */
  void abandon() {
    releaseClaim();
    if (!watch.interceptsPuts) {
      watch.close();
      return;
    }
    CompletableFuture.delayedExecutor(1, MINUTES, Runnable::run)
        .execute(
            () -> {
              // Whoever else intercepted the put must not store it once this watch is gone.
              committed.watches().of(watch.key).stream()
                  .filter(other -> other.intercepted != null)
                  .forEach(other -> other.overtakeBy(owner));
              watch.close();
            });
  }
}
