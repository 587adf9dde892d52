package dev.satsuma.cdi.internal.transaction;

import dev.satsuma.cdi.internal.run.Change;
import dev.satsuma.cdi.internal.run.Outcome;
import dev.satsuma.cdi.internal.run.Owner;
import dev.satsuma.cdi.internal.run.Run;
import dev.satsuma.cdi.internal.run.RunCoordinator;
import org.jspecify.annotations.Nullable;

/**
 * A transaction's change that waits for its method's stage. The row may be written at any time
 * until then, so any other change of the key in that time leaves a put's order in doubt.
 */
public final class StagedChange {
  private final Change change;
  private final Transaction transaction;
  private final RunCoordinator runs;

  /** For a put, the run that other changes of its key overtake. */
  private final @Nullable Run watch;

  /** Begins the wait, which {@link #apply} or {@link #drop} must end. */
  public StagedChange(Change change, Transaction transaction, RunCoordinator runs) {
    this.change = change;
    this.transaction = transaction;
    this.runs = runs;
    // The owner is not the transaction, whose commit may be under way when the stage completes.
    this.watch = change.register(new Owner(), runs);
    if (watch != null && !transaction.track(watch)) {
      drop();
    }
  }

  public void apply() {
    try {
      transaction.add(change, watch);
    } finally {
      drop();
    }
  }

  public void drop() {
    if (watch != null) {
      transaction.untrack(watch);
      runs.complete(watch, Outcome.Unavailable.UNCOMMITTED);
    }
  }
}
