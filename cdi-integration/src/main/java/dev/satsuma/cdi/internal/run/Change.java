package dev.satsuma.cdi.internal.run;

import dev.satsuma.cdi.internal.Failures;
import javax.cache.Cache;
import org.jspecify.annotations.Nullable;

/**
 * What one call of a put or remove method does to its cache.
 *
 * @param key null to remove every entry
 * @param value null to remove the key's entry
 */
public record Change(CacheRef target, @Nullable Object key, @Nullable Object value) {
  public void apply(RunCoordinator runs) {
    applyFor(null, runs);
  }

  /** Applies the change, leaving alone the runs of the transaction that made it. */
  public void applyFor(@Nullable Owner owner, RunCoordinator runs) {
    Runnable change = key == null ? () -> target.cache().removeAll() : () -> applyTo(key);
    runs.change(target.name(), key, owner, change, this::applyTo);
  }

  /**
   * Registers a put as a run, through which it learns of other changes to its key. The caller must
   * complete that run.
   *
   * @return null for a removal, which is right in any order
   */
  public @Nullable Run register(Owner owner, RunCoordinator runs) {
    return key == null || value == null
        ? null
        : runs.enter(
            new Run(new Request("@CachePut", key, target, null, true), owner), Sharing.NONE);
  }

  /**
   * Applies a put that has been registered as a run since it was made, and completes that run. If
   * another change of the key came between, their order in the database is unknown, and so the
   * entry is removed. A writer still gets the value, and its store then agrees with the cache.
   */
  public void applyUnlessOvertaken(Run run, RunCoordinator runs) {
    Object entryKey = run.request().key();
    Runnable inDoubt =
        target.mayWriteThrough() ? () -> applyTo(entryKey) : () -> target.cache().remove(entryKey);
    Runnable change =
        () -> {
          boolean stored;
          try {
            stored = runs.store(run, target, () -> applyTo(entryKey));
          } finally {
            runs.complete(run, Outcome.Unavailable.UNCOMMITTED);
          }
          if (!stored) {
            inDoubt.run();
          }
        };
    runs.change(target.name(), entryKey, run.owner, change, sameKey -> inDoubt.run());
  }

  /**
   * Drops what the change would have replaced, for when it is unknown whether it should be made.
   * Only {@code clear} does that without calling a writer.
   */
  public void discardEntries(@Nullable Owner owner, RunCoordinator runs) {
    if (target.mayWriteThrough()) {
      Cache<Object, Object> cache = target.cache();
      runs.change(target.name(), null, owner, cache::clear, anyKey -> cache.clear());
    } else {
      new Change(target, key, null).applyFor(owner, runs);
    }
  }

  /** Keeps the results of the runs under way for the changed keys out of the cache. */
  public void invalidateRuns(RunCoordinator runs) {
    runs.invalidateRuns(target.name(), key);
  }

  private void applyTo(Object entryKey) {
    Cache<Object, Object> cache = target.cache();
    if (value == null) {
      cache.remove(entryKey);
      return;
    }
    try {
      cache.put(entryKey, value);
    } catch (RuntimeException | Error failure) {
      try {
        // The old entry is out of date, unless it mirrors a store that the put did not reach.
        // There a removal would delete the record itself.
        if (!target.mayWriteThrough()) {
          cache.remove(entryKey);
        }
      } catch (RuntimeException second) {
        Failures.suppress(failure, second);
      }
      throw failure;
    }
  }
}
