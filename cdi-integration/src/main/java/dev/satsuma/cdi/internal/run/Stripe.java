package dev.satsuma.cdi.internal.run;

import dev.satsuma.cdi.internal.run.Run.State;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * The runs and changes under way for a share of all keys. Its lock is a leaf: the only foreign code
 * that runs under it is {@code equals} on keys, caches and managers. It is a monitor, because even
 * a stack overflow releases that.
 */
final class Stripe {
  /** A change under way to one key of a cache, or to all of them if the key is null. */
  static final class Fence {
    private final String cacheName;
    final @Nullable HashedKey key;
    private final Predicate<Run> affected;

    Fence(String cacheName, @Nullable HashedKey key, Predicate<Run> affected) {
      this.cacheName = cacheName;
      this.key = key;
      this.affected = affected;
    }

    boolean covers(Run run) {
      return run.request().writesTo(cacheName)
          && (key == null || key.equals(run.key))
          && affected.test(run);
    }
  }

  /** By hash, so that a run can leave even if its method has changed the key's contents. */
  private final Map<Integer, List<Run>> runs = new HashMap<>();

  private final Set<Fence> fences = new LinkedHashSet<>();

  /** Counts the OVERTAKEN runs of all stripes. */
  private final AtomicInteger overtaken;

  Stripe(AtomicInteger overtaken) {
    this.overtaken = overtaken;
  }

  /** Returns a run for the candidate's caller to join, or else the candidate, now listed. */
  synchronized Run enter(Run candidate, Sharing sharing) {
    List<Run> sameKey = listed(candidate.key);
    for (Run run : sameKey) {
      if (run.canAnswer(candidate, sharing)) {
        return run;
      }
    }
    String cacheName = candidate.request().cache().name();
    candidate.alone = sameKey.stream().noneMatch(run -> run.request().writesTo(cacheName));
    for (Fence fence : fences) {
      if (fence.covers(candidate)) {
        candidate.invalidate();
      }
    }
    runs.computeIfAbsent(candidate.key.hashCode(), hash -> new ArrayList<>(1)).add(candidate);
    return candidate;
  }

  synchronized void leave(Run run) {
    run.invalidate();
    unlist(run);
  }

  /** Claims the right to store. A refresh makes every older run obsolete. */
  synchronized boolean beginStore(Run run, String cacheName) {
    if (run.state != State.RUNNING) {
      return false;
    }
    for (Run older : listed(run.key)) {
      if (older == run) {
        break;
      }
      // Dropping the runs that callers gave up on keeps stages that never end from piling up.
      if (older.isAbandonedFor(run)
          || (run.request().refresh() && older.request().writesTo(cacheName))) {
        dismiss(older);
      }
    }
    run.state = State.STORING;
    run.storingInto = cacheName;
    return true;
  }

  /** Returns the next repair that the run owes, or ends its store and returns null. */
  synchronized @Nullable Runnable nextRepair(Run run) {
    Runnable repair = run.repairs.poll();
    if (repair == null) {
      if (run.state == State.OVERTAKEN) {
        overtaken.decrementAndGet();
      }
      run.state = State.STORED;
    }
    return repair;
  }

  /** Invalidates the covered runs, present and future, and returns those already storing. */
  synchronized List<Run> raise(Fence fence) {
    List<Run> covered = covered(fence);
    covered.forEach(Run::invalidate);
    fences.add(fence);
    return covered.stream().filter(each -> each.isStoringInto(fence.cacheName)).toList();
  }

  /** Ends a change, and returns the runs that it covered. No later caller joins them. */
  synchronized List<Run> lower(Fence fence) {
    fences.remove(fence);
    List<Run> covered = covered(fence);
    covered.forEach(this::dismiss);
    return covered;
  }

  /** Leaves a repair with a run whose put has still not returned. */
  synchronized void overtake(Run run, String cacheName, Runnable repair) {
    if (run.isStoringInto(cacheName)) {
      run.repairs.add(repair);
      if (run.state == State.STORING) {
        run.state = State.OVERTAKEN;
        overtaken.incrementAndGet();
      }
    }
  }

  synchronized boolean isOvertaken(String cacheName, HashedKey key) {
    return listed(key).stream()
        .anyMatch(each -> each.state == State.OVERTAKEN && each.isStoringInto(cacheName));
  }

  private void dismiss(Run run) {
    run.invalidate();
    run.closeToJoiners();
    if (run.state == State.INVALID) {
      unlist(run);
    }
  }

  private void unlist(Run run) {
    List<Run> bucket = runs.get(run.key.hashCode());
    if (bucket != null && bucket.remove(run) && bucket.isEmpty()) {
      runs.remove(run.key.hashCode());
    }
  }

  /** Returns a copy of the runs for a key, oldest first. */
  synchronized List<Run> listed(HashedKey key) {
    List<Run> bucket = runs.get(key.hashCode());
    return bucket == null ? List.of() : bucket.stream().filter(run -> run.key.equals(key)).toList();
  }

  private List<Run> covered(Fence fence) {
    HashedKey key = fence.key;
    return (key != null ? listed(key).stream() : runs.values().stream().flatMap(List::stream))
        .filter(fence::covers)
        .toList();
  }
}
