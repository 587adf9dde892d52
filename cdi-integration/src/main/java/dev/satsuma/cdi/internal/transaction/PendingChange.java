package dev.satsuma.cdi.internal.transaction;

import dev.satsuma.cdi.internal.run.CacheRef;
import dev.satsuma.cdi.internal.run.Change;
import dev.satsuma.cdi.internal.run.Outcome;
import dev.satsuma.cdi.internal.run.Owner;
import dev.satsuma.cdi.internal.run.Run;
import dev.satsuma.cdi.internal.run.RunCoordinator;
import org.jspecify.annotations.Nullable;

/** A put or removal that waits for a commit. */
final class PendingChange {
  final CacheRef target;

  /** Null if every entry is removed. */
  final @Nullable Object key;

  final Snapshot value;

  /** For a put, the run through which it learns of other changes to its key. */
  private @Nullable Run run;

  private PendingChange(CacheRef target, @Nullable Object key, Snapshot value) {
    this.target = target;
    this.key = key;
    this.value = value;
  }

  static PendingChange of(Change change) {
    Object key = change.key();
    return new PendingChange(
        change.target(),
        key == null ? null : change.target().copyOfKey(key),
        Snapshot.of(change.value(), change.target()));
  }

  static PendingChange removeAll(CacheRef target) {
    return new PendingChange(target, null, Snapshot.ABSENT);
  }

  void register(RunCoordinator runs, Owner owner) {
    run = new Change(target, key, value.take()).register(owner, runs);
  }

  /** Names the changed entries, as their removal. */
  Change entry() {
    return new Change(target, key, null);
  }

  void commit(RunCoordinator runs, Owner owner) {
    var change = new Change(target, key, value.take());
    if (run == null) {
      change.applyFor(owner, runs);
    } else {
      change.applyUnlessOvertaken(run, runs);
    }
  }

  void discardEntries(RunCoordinator runs, Owner owner) {
    entry().discardEntries(owner, runs);
  }

  void release(RunCoordinator runs) {
    if (run != null) {
      runs.complete(run, Outcome.Unavailable.UNCOMMITTED);
    }
  }
}
