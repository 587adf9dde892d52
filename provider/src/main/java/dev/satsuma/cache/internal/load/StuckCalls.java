package dev.satsuma.cache.internal.load;

import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicInteger;

/** Counts the threads that are still inside aborted calls of a loader, in all and for each key. */
final class StuckCalls {
  private static final int MOST_FOR_A_REFRESHED_KEY = 3;

  private final AtomicInteger total = new AtomicInteger();
  private final Map<Integer, Integer> byHash = new ConcurrentHashMap<>();

  void add(List<? extends Hashed> keys) {
    keys.forEach(key -> byHash.merge(key.hash(), 1, Integer::sum));
    total.incrementAndGet();
  }

  void remove(List<? extends Hashed> keys) {
    total.decrementAndGet();
    for (Hashed key : keys) {
      byHash.computeIfPresent(key.hash(), (hash, count) -> count == 1 ? null : count - 1);
    }
  }

  int count() {
    return total.get();
  }

  /** Returns the number that were asked for a key with this hash. */
  int count(int hash) {
    return count() == 0 ? 0 : byHash.getOrDefault(hash, 0);
  }

  /** Reads stop refreshing a key that has several threads stuck, so that some are left. */
  boolean allowsRefresh(int hash) {
    return count(hash) < MOST_FOR_A_REFRESHED_KEY;
  }
}
