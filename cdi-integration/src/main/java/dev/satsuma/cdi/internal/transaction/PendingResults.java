package dev.satsuma.cdi.internal.transaction;

import dev.satsuma.cdi.internal.run.Change;
import dev.satsuma.cdi.internal.run.HashedKey;
import dev.satsuma.cdi.internal.run.Outcome;
import dev.satsuma.cdi.internal.run.Run;
import dev.satsuma.cdi.internal.run.RunCoordinator;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import javax.cache.Cache;
import org.jspecify.annotations.Nullable;

/** One transaction's runs: those under way, and those whose results wait for the commit. */
final class PendingResults {
  /** Beyond this many runs, a result goes to its caller alone. */
  static final int LIMIT = 10_000;

  private final RunCoordinator runs;

  /** The runs of each key, oldest first. */
  private final Map<HashedKey, List<Run>> tracked = new HashMap<>();

  private final Map<Run, PendingResult> held = new LinkedHashMap<>();
  private int size;

  PendingResults(RunCoordinator runs) {
    this.runs = runs;
  }

  /** Returns the transaction's newest result under a key, or null. */
  @Nullable Snapshot find(Cache<?, ?> cache, HashedKey key) {
    List<Run> candidates = tracked.getOrDefault(key, List.of());
    for (int i = candidates.size() - 1; i >= 0; i--) {
      PendingResult result = held.get(candidates.get(i));
      Snapshot content = result == null ? null : result.contentFor(cache);
      if (content != null) {
        return content;
      }
    }
    return null;
  }

  /** Returns false if there is no room for the run. */
  boolean track(Run run) {
    // A method that is called again and again for one key, as for a null, leaves one run.
    withdrawIf(
        tracked.getOrDefault(run.key(), List.of()),
        older -> held.containsKey(older) && older.hasSameSource(run) && !older.request().refresh());
    if (size >= LIMIT) {
      return false;
    }
    tracked.computeIfAbsent(run.key(), key -> new ArrayList<>(1)).add(run);
    size++;
    return true;
  }

  /** Returns whether the run was being followed. */
  boolean untrack(Run run) {
    List<Run> sameKey = tracked.get(run.key());
    if (sameKey == null || !sameKey.remove(run)) {
      return false;
    }
    if (sameKey.isEmpty()) {
      tracked.remove(run.key());
    }
    held.remove(run);
    size--;
    return true;
  }

  /** Keeps a result until the end, or returns false if its run is not being followed. */
  boolean hold(PendingResult result) {
    Run run = result.run;
    List<Run> sameKey = tracked.getOrDefault(run.key(), List.of());
    if (!sameKey.contains(run)) {
      return false;
    }
    if (result.replacesEntry()) {
      withdrawIf(
          sameKey,
          other -> other != run && other.request().cache().isSameAs(run.request().cache()));
    }
    held.put(run, result);
    run.awaitCommit();
    return true;
  }

  /** Drops the runs and results that a later change of the transaction outdates. */
  void withdraw(Change change) {
    Object key = change.key();
    withdrawIf(
        key == null ? all() : tracked.getOrDefault(new HashedKey(key), List.of()),
        run -> isOutdatedBy(change, run));
  }

  /**
   * Dropping any other result costs a miss. Dropping a refresh would leave the old entry, so only a
   * change of that very entry does it: not one of its exception cache, or of another tenant's.
   */
  private boolean isOutdatedBy(Change change, Run run) {
    PendingResult result = held.get(run);
    return (result != null && result.replacesEntry())
        ? run.request().cache().hasSameEntriesAs(change.target())
        : run.request().writesTo(change.target().name());
  }

  void withdrawAll() {
    withdrawIf(all(), run -> true);
  }

  /** Hands over the results in their order. The runs of unfinished stages stay. */
  List<PendingResult> takeHeld() {
    List<PendingResult> taken = List.copyOf(held.values());
    taken.forEach(result -> untrack(result.run));
    return taken;
  }

  private List<Run> all() {
    return tracked.values().stream().flatMap(List::stream).toList();
  }

  private void withdrawIf(List<Run> candidates, Predicate<Run> outdated) {
    for (Run run : List.copyOf(candidates)) {
      if (outdated.test(run)) {
        untrack(run);
        runs.complete(run, Outcome.Unavailable.UNCOMMITTED);
      }
    }
  }
}
