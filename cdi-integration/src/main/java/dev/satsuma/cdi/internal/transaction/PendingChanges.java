package dev.satsuma.cdi.internal.transaction;

import dev.satsuma.cdi.internal.Log;
import dev.satsuma.cdi.internal.run.CacheRef;
import dev.satsuma.cdi.internal.run.Change;
import dev.satsuma.cdi.internal.run.HashedKey;
import dev.satsuma.cdi.internal.run.Owner;
import dev.satsuma.cdi.internal.run.RunCoordinator;
import java.lang.System.Logger.Level;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import javax.cache.Cache;
import org.jspecify.annotations.Nullable;

/**
 * One transaction's changes to the caches of one name, in their order. There is more than one such
 * cache only where a resolver has a cache for each tenant, or wraps the cache anew for each call.
 */
final class PendingChanges {
  /** Beyond this many changes, a cache is emptied at the commit instead. */
  static final int LIMIT = 10_000;

  private final RunCoordinator runs;
  private final Set<PendingChange> log = new LinkedHashSet<>();
  private final Map<HashedKey, PendingChange> latest = new HashMap<>();

  /** The caches that went beyond the limit. Their further changes need not be kept. */
  private final List<CacheRef> overflowed = new ArrayList<>();

  private boolean removesAll;

  PendingChanges(RunCoordinator runs) {
    this.runs = runs;
  }

  /** Returns what the transaction has left under a key, or null if it has not changed the key. */
  @Nullable Snapshot find(Cache<?, ?> cache, HashedKey key) {
    PendingChange change = latest.get(key);
    if (change == null) {
      return removesAll ? Snapshot.ABSENT : null;
    }
    return change.target.refersTo(cache) ? change.value : Snapshot.ABSENT;
  }

  boolean hasPut(HashedKey key) {
    PendingChange change = latest.get(key);
    return change != null && change.value != Snapshot.ABSENT;
  }

  void add(PendingChange change) {
    CacheRef target = change.target;
    if (overflowed.stream().anyMatch(target::hasSameEntriesAs)) {
      change.release(runs);
    } else if (log.size() >= LIMIT && !target.mayWriteThrough()) {
      change.release(runs);
      overflowed.add(target);
      List.copyOf(log).stream()
          .filter(each -> each.target.hasSameEntriesAs(target))
          .forEach(this::drop);
      append(PendingChange.removeAll(target));
    } else {
      append(change);
    }
  }

  private void append(PendingChange change) {
    if (change.key == null) {
      // A writer hears only of the entries that removeAll finds, so it must get the earlier
      // changes.
      if (!change.target.mayWriteThrough()) {
        List.copyOf(log).stream()
            .filter(each -> each.target.isSameAs(change.target))
            .forEach(this::drop);
      }
      latest.clear();
      removesAll = true;
    } else {
      PendingChange previous = latest.put(new HashedKey(change.key), change);
      if (previous != null && previous.target.isSameAs(change.target)) {
        drop(previous);
      }
    }
    log.add(change);
  }

  private void drop(PendingChange change) {
    log.remove(change);
    change.release(runs);
  }

  List<Change> entries() {
    return log.stream().map(PendingChange::entry).toList();
  }

  void commit(Owner owner) {
    applyEach(change -> change.commit(runs, owner), owner);
  }

  /** Removes the entries that the changes would have replaced. */
  void discardEntries(Owner owner) {
    applyEach(change -> change.discardEntries(runs, owner), owner);
  }

  void release() {
    log.forEach(change -> change.release(runs));
  }

  /**
   * No caller is left to hear of a failure, and a failed change may leave a stale entry. So the
   * entry is removed. If that fails too, the cache is taken to be down: one attempt to empty it
   * stands for all its other changes, each of which would wait for a timeout.
   */
  private void applyEach(Consumer<PendingChange> action, Owner owner) {
    List<CacheRef> down = new ArrayList<>();
    for (PendingChange change : log) {
      CacheRef target = change.target;
      if (down.stream().anyMatch(target::isSameAs)) {
        continue;
      }
      try {
        action.accept(change);
      } catch (RuntimeException | Error failure) {
        boolean removed = succeeds(() -> change.discardEntries(runs, owner));
        // A writer must be offered every change.
        if (!removed && !target.mayWriteThrough()) {
          down.add(target);
          removed = succeeds(() -> PendingChange.removeAll(target).discardEntries(runs, owner));
        }
        report(target, failure, removed ? "the entry was removed" : "it may hold stale entries");
      }
    }
  }

  private static boolean succeeds(Runnable action) {
    try {
      action.run();
      return true;
    } catch (RuntimeException | Error e) {
      return false;
    }
  }

  private static void report(CacheRef target, Throwable failure, String consequence) {
    Log.LOGGER.log(
        Level.WARNING,
        () ->
            "A change to the cache \"%s\" failed after its transaction had ended; %s"
                .formatted(target.name(), consequence),
        failure);
  }
}
