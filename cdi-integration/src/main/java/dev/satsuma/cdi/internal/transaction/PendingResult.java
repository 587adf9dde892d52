package dev.satsuma.cdi.internal.transaction;

import static java.util.Objects.requireNonNull;

import dev.satsuma.cdi.internal.Log;
import dev.satsuma.cdi.internal.run.CacheRef;
import dev.satsuma.cdi.internal.run.Change;
import dev.satsuma.cdi.internal.run.Outcome;
import dev.satsuma.cdi.internal.run.Run;
import dev.satsuma.cdi.internal.run.RunCoordinator;
import java.lang.System.Logger.Level;
import java.util.function.Consumer;
import javax.cache.Cache;
import org.jspecify.annotations.Nullable;

/** The value or exception of a run, which waits for a commit. */
final class PendingResult {
  private enum Kind {
    NULL,
    VALUE,
    FAILURE
  }

  final Run run;
  private final Kind kind;
  private final Snapshot content;

  /** Null if the outcome goes to the waiting callers and to no cache. */
  private final @Nullable CacheRef target;

  PendingResult(Run run, Outcome outcome, @Nullable CacheRef target) {
    Object content;
    if (outcome instanceof Outcome.Threw threw) {
      content = threw.failure();
      kind = Kind.FAILURE;
    } else {
      content = ((Outcome.Returned) outcome).value();
      kind = content == null ? Kind.NULL : Kind.VALUE;
    }
    this.run = run;
    this.target = target;
    this.content = target == null ? Snapshot.reference(content) : Snapshot.of(content, target);
  }

  /** Tells whether this is the value of a refresh, which outdates the key's earlier results. */
  boolean replacesEntry() {
    return run.request().refresh() && kind == Kind.VALUE && target != null;
  }

  /** Names the entry that the result is for, as its removal. */
  Change entry() {
    return new Change(requireNonNull(target), run.request().key(), null);
  }

  /** Returns what the transaction itself reads from a cache, or null. */
  @Nullable Snapshot contentFor(Cache<?, ?> cache) {
    if (target == null || !target.name().equals(cache.getName())) {
      return null;
    }
    if (replacesEntry()) {
      return target.refersTo(cache) ? content : Snapshot.ABSENT;
    }
    return run.isCurrent() && target.refersTo(cache) ? content : null;
  }

  void commit(RunCoordinator runs) {
    Object kept = content.take();
    if (isPut()) {
      replace(kept, change -> change.applyUnlessOvertaken(run, runs));
    } else if (kept != null || kind == Kind.NULL) {
      Outcome outcome =
          kind == Kind.FAILURE && kept instanceof Throwable failure
              ? new Outcome.Threw(failure)
              : new Outcome.Returned(kept, false);
      if (runs.publish(run, outcome, target) instanceof Outcome.Aborted aborted) {
        report(aborted.failure());
      }
    }
    release(runs);
  }

  /** Removes the entry that a refresh would have replaced. */
  void discardEntry(RunCoordinator runs) {
    if (run.request().refresh() && target != null) {
      replace(null, change -> change.discardEntries(null, runs));
    }
  }

  /** Sends any callers that still wait to run the method themselves. */
  void release(RunCoordinator runs) {
    runs.complete(run, Outcome.Unavailable.UNCOMMITTED);
  }

  /** A refresh is a put: the old entry goes even if the new one cannot be stored. */
  private boolean isPut() {
    return run.request().refresh() && target != null && !target.mayWriteThrough();
  }

  private void replace(@Nullable Object value, Consumer<Change> action) {
    try {
      action.accept(new Change(requireNonNull(target), run.request().key(), value));
    } catch (RuntimeException | Error e) {
      report(e);
    }
  }

  private void report(Throwable failure) {
    Log.LOGGER.log(
        Level.WARNING,
        () -> run.request().method() + ": could not store its result after the transaction",
        failure);
  }
}
