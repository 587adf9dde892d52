package dev.satsuma.cdi.internal.transaction;

import dev.satsuma.cdi.internal.run.CacheRef;
import dev.satsuma.cdi.internal.run.Change;
import dev.satsuma.cdi.internal.run.HashedKey;
import dev.satsuma.cdi.internal.run.Outcome;
import dev.satsuma.cdi.internal.run.Owner;
import dev.satsuma.cdi.internal.run.Request;
import dev.satsuma.cdi.internal.run.Run;
import dev.satsuma.cdi.internal.run.RunCoordinator;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.Supplier;
import javax.cache.Cache;
import org.jspecify.annotations.Nullable;

/**
 * What one transaction has done to the caches, held back until it ends.
 *
 * <p>A change withdraws the transaction's earlier results for its keys. So every result that is
 * left is newer than every change of its key: reads look at results first, and the commit stores
 * them last.
 *
 * <p>Stages and timeouts call in from other threads, also after the end. The lock guards the
 * bookkeeping only, and no cache is written under it.
 */
public final class Transaction {
  enum State {
    ACTIVE,
    COMMITTED,
    ROLLED_BACK,
    UNKNOWN
  }

  /**
   * How a key looks from inside a transaction that has touched it.
   *
   * @param value null if the cache's entry is hidden and nothing replaces it
   */
  public record View(@Nullable Object value) {}

  private final ReentrantLock lock = new ReentrantLock();
  private final Owner owner = new Owner();
  private final RunCoordinator runs;
  private final Map<String, PendingChanges> changes = new LinkedHashMap<>();
  private final PendingResults results;
  private State state = State.ACTIVE;

  Transaction(RunCoordinator runs) {
    this.runs = runs;
    this.results = new PendingResults(runs);
  }

  public Owner owner() {
    return owner;
  }

  /** Returns the transaction's own view of a key, or null if it sees what the cache holds. */
  public @Nullable View view(Cache<Object, Object> cache, Object key) {
    var hashed = new HashedKey(key);
    Snapshot own;
    lock.lock();
    try {
      own = results.find(cache, hashed);
      PendingChanges pending =
          own != null || changes.isEmpty() ? null : changes.get(cache.getName());
      if (pending != null) {
        own = pending.find(cache, hashed);
      }
    } finally {
      lock.unlock();
    }
    return own == null ? null : new View(own.read());
  }

  /** Holds a change back. If the transaction has ended, its outcome decides at once. */
  public void add(Change change) {
    add(change, null);
  }

  /** Like {@link #add(Change)}, for a put that may have been overtaken while it had a watch. */
  void add(Change change, @Nullable Run watch) {
    var pending = PendingChange.of(change);
    State seen =
        locked(
            () -> {
              if (watch != null) {
                results.untrack(watch);
              }
              results.withdraw(change);
              // A thread that works on in a rolled-back transaction still sees its own changes.
              if (state == State.ACTIVE || state == State.ROLLED_BACK) {
                if (state == State.ACTIVE) {
                  pending.register(runs, owner);
                  if (watch != null && !watch.isCurrent()) {
                    pending.release(runs);
                  }
                }
                changes
                    .computeIfAbsent(change.target().name(), name -> new PendingChanges(runs))
                    .add(pending);
              }
              return state;
            });
    if (seen == State.COMMITTED && watch != null) {
      change.applyUnlessOvertaken(watch, runs);
    } else if (seen == State.COMMITTED) {
      change.apply(runs);
    } else if (seen == State.UNKNOWN) {
      change.discardEntries(null, runs);
    }
  }

  /** Drops the results that were computed while the method of an early change was working. */
  public void invalidateRuns(Change change) {
    State seen =
        locked(
            () -> {
              results.withdraw(change);
              return state;
            });
    if (seen != State.ACTIVE) {
      change.invalidateRuns(runs);
    }
  }

  /**
   * Follows a run from its start, so that a change made during the run withdraws it.
   *
   * @return false if the transaction has ended or is full, and so will not store the result
   */
  public boolean track(Run run) {
    return locked(() -> state == State.ACTIVE && results.track(run));
  }

  /** Stops following a run whose outcome is not held back, and leaves it to the caller. */
  public void untrack(Run run) {
    locked(() -> results.untrack(run));
  }

  /**
   * Holds a run's outcome back, and completes the run when the transaction ends.
   *
   * @param target the cache that should keep the outcome, or null
   */
  public void add(Run run, Outcome outcome, @Nullable CacheRef target) {
    Object key = run.request().key();
    if (run.request().refresh()
        && run.isCurrent()
        && target != null
        && outcome instanceof Outcome.Returned returned
        && returned.value() != null
        && hasPendingPut(target, key)) {
      // As a result it would be stored after that put, whose value readers could meet in between.
      add(new Change(target, key, returned.value()), run);
      runs.complete(run, Outcome.Unavailable.UNCOMMITTED);
    } else {
      hold(new PendingResult(run, outcome, target), target);
    }
  }

  private boolean hasPendingPut(CacheRef target, Object key) {
    var hashed = new HashedKey(key);
    return locked(
        () -> {
          PendingChanges pending = changes.get(target.name());
          return pending != null && pending.hasPut(hashed);
        });
  }

  private void hold(PendingResult result, @Nullable CacheRef target) {
    Run run = result.run;
    State seen =
        locked(
            () -> {
              boolean tracked = state == State.ACTIVE ? results.hold(result) : results.untrack(run);
              return tracked ? state : State.ROLLED_BACK;
            });
    if (seen == State.COMMITTED) {
      result.commit(runs);
    } else if (seen != State.ACTIVE) {
      runs.complete(run, Outcome.Unavailable.UNCOMMITTED);
      Request request = run.request();
      if (request.refresh() && target != null && !target.mayWriteThrough()) {
        // The new value is lost, but the old one must still go.
        add(new Change(target, request.key(), null));
      }
    }
  }

  void end(State outcome) {
    List<PendingChanges> endedChanges;
    List<PendingResult> endedResults;
    lock.lock();
    try {
      state = outcome;
      endedChanges = List.copyOf(changes.values());
      changes.clear();
      endedResults = results.takeHeld();
      if (outcome != State.COMMITTED) {
        results.withdrawAll();
      }
    } finally {
      lock.unlock();
    }
    try {
      if (outcome == State.COMMITTED) {
        runs.changeTogether(
            entriesOf(endedChanges, endedResults),
            owner,
            () -> {
              endedChanges.forEach(each -> each.commit(owner));
              endedResults.forEach(each -> each.commit(runs));
            });
      } else if (outcome == State.UNKNOWN) {
        runs.changeTogether(
            entriesOf(endedChanges, endedResults),
            owner,
            () -> {
              endedChanges.forEach(each -> each.discardEntries(owner));
              endedResults.forEach(each -> each.discardEntry(runs));
            });
      }
    } finally {
      endedChanges.forEach(PendingChanges::release);
      endedResults.forEach(each -> each.release(runs));
    }
  }

  private static List<Change> entriesOf(List<PendingChanges> changes, List<PendingResult> results) {
    List<Change> entries = new ArrayList<>();
    changes.forEach(each -> entries.addAll(each.entries()));
    results.stream()
        .filter(PendingResult::replacesEntry)
        .forEach(each -> entries.add(each.entry()));
    return entries;
  }

  private <T> T locked(Supplier<T> action) {
    lock.lock();
    try {
      return action.get();
    } finally {
      lock.unlock();
    }
  }
}
