package dev.satsuma.cache.internal.load;

import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicInteger;

/** Counts the threads that are still inside aborted calls of a loader, in all and for each key. */
final class StuckCalls {
  private final AtomicInteger total = new AtomicInteger();
  private final Map<Integer, Integer> byHash = new ConcurrentHashMap<>();

  void add(List<? extends KeyLoad<?, ?>> loads) {
    loads.forEach(load -> byHash.merge(load.hash(), 1, Integer::sum));
    total.incrementAndGet();
  }

  void remove(List<? extends KeyLoad<?, ?>> loads) {
    total.decrementAndGet();
    for (KeyLoad<?, ?> load : loads) {
      byHash.computeIfPresent(load.hash(), (hash, count) -> count == 1 ? null : count - 1);
    }
  }

  int count() {
    return total.get();
  }

  /** Returns the number that were asked for a key with this hash. */
  int count(int hash) {
    return count() == 0 ? 0 : byHash.getOrDefault(hash, 0);
  }
}
