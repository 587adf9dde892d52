package dev.satsuma.cdi.internal.flight;

import dev.satsuma.cdi.internal.flight.Flight.State;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * The flights and changes under way for a share of all keys. Its lock is a leaf: the only foreign
 * code that runs under it is {@code equals} on keys, caches and managers.
 */
final class Stripe {
  /** A change under way to one key of a cache, or to all of them if the key is null. */
  static final class Fence {
    private final String cacheName;
    private final @Nullable HashedKey key;

    Fence(String cacheName, @Nullable HashedKey key) {
      this.cacheName = cacheName;
      this.key = key;
    }

    boolean covers(Flight flight) {
      return flight.writesTo(cacheName) && (key == null || key.matches(flight.key));
    }
  }

  private final ReentrantLock lock = new ReentrantLock();

  /** By hash, so that a flight can leave even if its method has changed the key's contents. */
  private final Map<Integer, List<Flight>> flights = new HashMap<>();

  private final List<Fence> fences = new ArrayList<>();

  /** Counts the OVERTAKEN flights of all stripes. */
  private final AtomicInteger overtaken;

  Stripe(AtomicInteger overtaken) {
    this.overtaken = overtaken;
  }

  /** Returns a flight for the candidate's caller to join, or else the candidate, now listed. */
  Flight enter(Flight candidate, boolean share) {
    return locked(
        () -> {
          if (share) {
            for (Flight flight : listed(candidate.key)) {
              if (flight.isJoinable() && flight.sharesWith(candidate)) {
                return flight;
              }
            }
          }
          for (Fence fence : fences) {
            if (fence.covers(candidate)) {
              candidate.spoil();
            }
          }
          flights.computeIfAbsent(candidate.key.hash(), hash -> new ArrayList<>(1)).add(candidate);
          return candidate;
        });
  }

  void leave(Flight flight) {
    run(() -> unlist(flight));
  }

  /** Claims the right to store. A refresh makes every older run obsolete. */
  boolean beginStore(Flight flight, String cacheName, boolean refresh) {
    return locked(
        () -> {
          if (flight.state != State.RUNNING) {
            return false;
          }
          for (Flight older : listed(flight.key)) {
            if (older == flight) {
              break;
            }
            // Dropping the runs that callers gave up on keeps stages that never end from piling up.
            boolean lost = !older.isJoinable() && older.sharesWith(flight);
            if (lost || (refresh && older.writesTo(cacheName))) {
              dismiss(older);
            }
          }
          flight.state = State.STORING;
          flight.storingInto = cacheName;
          return true;
        });
  }

  /** Returns the next repair that the flight owes, or ends its store and returns null. */
  @Nullable Runnable nextRepair(Flight flight) {
    lock.lock();
    try {
      Runnable repair = flight.repairs.poll();
      if (repair == null) {
        if (flight.state == State.OVERTAKEN) {
          overtaken.decrementAndGet();
        }
        flight.state = State.STORED;
      }
      return repair;
    } finally {
      lock.unlock();
    }
  }

  /** Spoils the covered flights, present and future, and returns those already storing. */
  List<Flight> raise(Fence fence) {
    return locked(
        () -> {
          List<Flight> covered = covered(fence);
          covered.forEach(Flight::spoil);
          fences.add(fence);
          return covered.stream().filter(each -> each.isStoringInto(fence.cacheName)).toList();
        });
  }

  /** Ends a change: no later caller joins a flight that it covered. */
  void lower(Fence fence) {
    run(
        () -> {
          fences.remove(fence);
          covered(fence).forEach(this::dismiss);
        });
  }

  /** Leaves a repair with a flight whose put has still not returned. */
  void overtake(Flight flight, String cacheName, Runnable repair) {
    run(
        () -> {
          if (flight.isStoringInto(cacheName)) {
            flight.repairs.add(repair);
            if (flight.state == State.STORING) {
              flight.state = State.OVERTAKEN;
              overtaken.incrementAndGet();
            }
          }
        });
  }

  boolean isOvertaken(String cacheName, HashedKey key) {
    return locked(
        () ->
            listed(key).stream()
                .anyMatch(each -> each.state == State.OVERTAKEN && each.isStoringInto(cacheName)));
  }

  private void dismiss(Flight flight) {
    flight.spoil();
    flight.closeToJoiners();
    if (flight.state == State.SPOILED) {
      unlist(flight);
    }
  }

  private void unlist(Flight flight) {
    List<Flight> bucket = flights.get(flight.key.hash());
    if (bucket != null && bucket.remove(flight) && bucket.isEmpty()) {
      flights.remove(flight.key.hash());
    }
  }

  /** Returns a copy of the flights for a key, oldest first. */
  private List<Flight> listed(HashedKey key) {
    List<Flight> bucket = flights.get(key.hash());
    return bucket == null
        ? List.of()
        : bucket.stream().filter(flight -> flight.key.matches(key)).toList();
  }

  private List<Flight> covered(Fence fence) {
    HashedKey key = fence.key;
    return (key != null ? listed(key).stream() : flights.values().stream().flatMap(List::stream))
        .filter(flight -> flight.writesTo(fence.cacheName))
        .toList();
  }

  private <T> T locked(Supplier<T> action) {
    lock.lock();
    try {
      return action.get();
    } finally {
      lock.unlock();
    }
  }

  private void run(Runnable action) {
    lock.lock();
    try {
      action.run();
    } finally {
      lock.unlock();
    }
  }
}
