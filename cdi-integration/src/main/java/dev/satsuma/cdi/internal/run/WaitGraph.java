package dev.satsuma.cdi.internal.run;

import java.util.ArrayDeque;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Who waits for whom. The nodes are runs, not threads, so that cycles among methods that return
 * stages are found too.
 */
final class WaitGraph {
  /** Runs that are nested this deeply are taken for a recursion. */
  private static final int RECURSION = 4;

  /** Some tens of kB of stack: enough to complete a run, and to load the classes for that. */
  private static final int PROBE_FRAMES = 2048;

  /** The innermost run that a thread works for. It is unset in between, and so pins nothing. */
  @SuppressWarnings("ThreadLocalUsage") // One per application.
  private final ThreadLocal<@Nullable Run> current = new ThreadLocal<>();

  /**
   * Makes a recursion through cached methods overflow its stack now, and not once its next run is
   * registered, when there would be no room left to complete that run.
   */
  void requireStackSpace(Run next) {
    Run outer = current.get();
    next.depth = outer == null ? 0 : outer.depth + 1;
    if (next.depth >= RECURSION) {
      descend(PROBE_FRAMES);
    }
  }

  private static void descend(int frames) {
    if (frames > 0) {
      descend(frames - 1);
    }
  }

  /** Does work that belongs to a run, which the enclosing run then depends on. */
  <T extends @Nullable Object> T workFor(Run run, Supplier<T> work) {
    Run outer = current.get();
    if (outer != null && outer != run && outer.needs.add(run)) {
      forgetOnCompletion(outer, run);
    }
    current.set(run);
    try {
      return work.get();
    } finally {
      if (outer == null) {
        current.remove();
      } else {
        current.set(outer);
      }
    }
  }

  /** Records that this thread's work waits for a run, unless that would close a cycle. */
  boolean tryDependOn(Run target) {
    Run waiter = current.get();
    if (waiter == null) {
      return true;
    }
    // Publish before searching: of two threads that close a cycle at once, at least one sees it.
    boolean added = waiter.needs.add(target);
    if (reaches(target, waiter)) {
      if (added) {
        waiter.needs.remove(target);
      }
      return false;
    }
    if (added) {
      forgetOnCompletion(waiter, target);
    }
    return true;
  }

  private static void forgetOnCompletion(Run waiter, Run target) {
    target.whenComplete(outcome -> waiter.needs.remove(target));
  }

  private static boolean reaches(Run from, Run to) {
    Set<Run> seen = new HashSet<>();
    var pending = new ArrayDeque<>(List.of(from));
    while (!pending.isEmpty()) {
      Run run = pending.pop();
      if (run == to) {
        return true;
      }
      if (!run.isComplete() && seen.add(run)) {
        run.needs.forEach(pending::push);
      }
    }
    return false;
  }
}
