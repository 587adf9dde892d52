package dev.satsuma.jcache.internal.settings;

import dev.satsuma.jcache.SatsumaCache;
import java.lang.ref.WeakReference;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.LongStream;

/**
 * Bytes of heap that a group of caches divide. A cache gets what it asks for, up to a ceiling that
 * is the same for all and that keeps their sum within the budget. Caches may be created at any
 * time, so the bounds are worked out again whenever one joins.
 */
final class HeapBudget {
  /** For what would have lain off the heap or on disk: a quarter of the heap, for all managers. */
  static final HeapBudget LOWER_TIERS = new HeapBudget(Runtime.getRuntime().maxMemory() / 4);

  private final long total;
  private final List<Member> members = new ArrayList<>();

  HeapBudget(long total) {
    this.total = total;
  }

  /**
   * The value of {@code maximumBytes} for a cache that draws on a budget.
   *
   * @param initial the bound with which the cache is built, before it joins
   */
  record Share(HeapBudget budget, long wanted, long initial) {}

  long total() {
    return total;
  }

  /** Returns the most that one cache gets, if the caches ask for these amounts. */
  long ceiling(LongStream wanted) {
    long[] ascending = wanted.sorted().toArray();
    long left = total;
    for (int i = 0; i < ascending.length; i++) {
      long equalPart = left / (ascending.length - i);
      if (ascending[i] > equalPart) {
        return equalPart;
      }
      left -= ascending[i];
    }
    return total;
  }

  /** Adds a cache, drops those that have closed, and changes the bounds to match. */
  void join(SatsumaCache<?, ?> cache, long wanted) {
    List<Member> changed = new ArrayList<>();
    synchronized (this) {
      members.removeIf(Member::isGone);
      members.add(new Member(cache, wanted));
      long ceiling = ceiling(members.stream().mapToLong(member -> member.wanted));
      for (Member member : members) {
        long granted = Math.min(member.wanted, ceiling);
        if (granted != member.granted) {
          member.granted = granted;
          changed.add(member);
        }
      }
    }
    // Outside the lock, because an eviction calls listeners.
    changed.forEach(Member::resize);
  }

  private static final class Member {
    private final WeakReference<SatsumaCache<?, ?>> cache;
    final long wanted;
    volatile long granted = -1;

    Member(SatsumaCache<?, ?> cache, long wanted) {
      this.cache = new WeakReference<>(cache);
      this.wanted = wanted;
    }

    boolean isGone() {
      SatsumaCache<?, ?> open = cache.get();
      return open == null || open.isClosed();
    }

    /** Repeats until the latest grant is in place, as another thread may be joining too. */
    void resize() {
      SatsumaCache<?, ?> open = cache.get();
      long applied = -1;
      try {
        while (open != null && applied != granted) {
          applied = granted;
          open.policy().setMaximum(applied);
        }
      } catch (IllegalStateException e) {
        if (!isGone()) {
          throw e;
        }
      }
    }
  }
}
