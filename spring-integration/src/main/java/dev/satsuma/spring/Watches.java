package dev.satsuma.spring;

import dev.satsuma.spring.Misses.Miss;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The keys of one cache for which someone holds a value that is to be stored later. Every change
 * marks the watches of its key before it is made, so the holder learns that it was overtaken.
 */
final class Watches {
  /** The lists are immutable. A cache has none while no value is on its way in. */
  private final Map<Object, List<Watch>> byKey = new ConcurrentHashMap<>();

  private final Misses misses = new Misses();

  /** Notes a miss, which unlike a watch need not be closed. */
  Miss miss(Object key) {
    return misses.open(key);
  }

  /**
   * Starts a watch that reaches back to a miss. A change is counted before it marks the watches, so
   * either this sees the count or the change sees the watch.
   */
  Watch openSince(Miss miss, Object owner) {
    Watch watch = open(miss.key, owner);
    if (miss.isOvertaken()) {
      watch.overtakeBy(null);
    }
    return watch;
  }

  /** Overtakes the key's misses, and leaves its watches to the caller. */
  void overtakeMisses(Object key) {
    misses.overtake(key);
  }

  /** Starts to watch a key. The owner's own changes do not overtake the watch. */
  Watch open(Object key, Object owner) {
    Watch watch = new Watch(key, owner);
    byKey.merge(key, List.of(watch), (a, b) -> Stream.concat(a.stream(), b.stream()).toList());
    return watch;
  }

  List<Watch> of(Object key) {
    return byKey.getOrDefault(key, List.of());
  }

  void overtake(Object key, @Nullable Object changer) {
    overtakeMisses(key);
    overtakeWatches(key, changer);
  }

  void overtakeWatches(Object key, @Nullable Object changer) {
    of(key).forEach(watch -> watch.overtakeBy(changer));
  }

  void overtakeAll(@Nullable Object changer) {
    misses.overtakeAll();
    byKey.values().forEach(watches -> watches.forEach(watch -> watch.overtakeBy(changer)));
  }

  /** Returns whether the entry may hold an overtaken value that is about to be taken back. */
  boolean isInDoubt(Object key) {
    List<Watch> watches = byKey.get(key);
    return watches != null && watches.stream().anyMatch(w -> w.storing && w.overtaken);
  }

  /** One holder's interest in one key. */
  final class Watch {
    final Object key;
    private final Object owner;
    private volatile boolean overtaken;
    private volatile boolean storing;

    /** Whether the next put from outside any transaction may be the owner's uncommitted result. */
    volatile boolean interceptsPuts;

    /** The value of the last put that was intercepted. */
    volatile @Nullable Object intercepted;

    private Watch(Object key, Object owner) {
      this.key = key;
      this.owner = owner;
    }

    void overtakeBy(@Nullable Object changer) {
      if (!owner.equals(changer)) {
        overtaken = true;
      }
    }

    boolean isOvertaken() {
      return overtaken;
    }

    /**
     * Stores the value unless the watch is overtaken, and returns whether it tried. No lock keeps a
     * change out meanwhile, as storing runs user code. Instead the value is taken back after such a
     * change, and readers treat the key as absent until it has been.
     */
    boolean storeUnlessOvertaken(Runnable store, Runnable takeBack) {
      storing = true;
      try {
        if (overtaken) {
          return false;
        }
        try {
          store.run();
        } finally {
          if (overtaken) {
            takeBack.run();
          }
        }
        return true;
      } finally {
        storing = false;
      }
    }

    void close() {
      byKey.computeIfPresent(
          key,
          (unused, watches) -> {
            List<Watch> rest = watches.stream().filter(other -> other != this).toList();
            return rest.isEmpty() ? null : rest;
          });
    }
  }
}
