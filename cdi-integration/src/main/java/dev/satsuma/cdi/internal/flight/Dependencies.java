package dev.satsuma.cdi.internal.flight;

import java.util.ArrayDeque;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Who waits for whom. The nodes are flights, not threads, so that cycles among methods that return
 * stages are found too.
 */
final class Dependencies {
  /** The innermost flight that a thread works for. It is unset in between, and so pins nothing. */
  @SuppressWarnings("ThreadLocalUsage") // One per application.
  private final ThreadLocal<@Nullable Flight> current = new ThreadLocal<>();

  /** Does work that belongs to a flight, which the enclosing flight then depends on. */
  <T extends @Nullable Object> T workFor(Flight flight, Supplier<T> work) {
    Flight outer = current.get();
    if (outer != null && outer != flight && outer.needs.add(flight)) {
      forgetOnLanding(outer, flight);
    }
    current.set(flight);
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

  /** Records that this thread's work waits for a flight, unless that would close a cycle. */
  boolean tryDependOn(Flight target) {
    Flight waiter = current.get();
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
      forgetOnLanding(waiter, target);
    }
    return true;
  }

  private static void forgetOnLanding(Flight waiter, Flight target) {
    target.whenLanded(outcome -> waiter.needs.remove(target));
  }

  private static boolean reaches(Flight from, Flight to) {
    Set<Flight> seen = new HashSet<>();
    var pending = new ArrayDeque<>(List.of(from));
    while (!pending.isEmpty()) {
      Flight flight = pending.pop();
      if (flight == to) {
        return true;
      }
      if (!flight.hasLanded() && seen.add(flight)) {
        flight.needs.forEach(pending::push);
      }
    }
    return false;
  }
}
