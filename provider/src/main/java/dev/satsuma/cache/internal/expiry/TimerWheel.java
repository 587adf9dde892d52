package dev.satsuma.cache.internal.expiry;

import static java.util.Objects.requireNonNull;

import dev.satsuma.cache.internal.Lifetimes;
import dev.satsuma.cache.internal.table.TimedNode;
import org.jspecify.annotations.Nullable;

/**
 * One segment's timed entries, in a hierarchy of wheels of 64 buckets; the finest tick is about a
 * millisecond. Buckets whose time has come join a list that is worked off a few entries at a time.
 * A read that extends a deadline does not touch the wheel: the entry is filed again when it comes
 * up.
 */
public final class TimerWheel {
  private static final int TICK_SHIFT = 20;

  /** The length of the finest tick, in nanoseconds. */
  static final long TICK = 1L << TICK_SHIFT;

  private static final int BITS = 6;
  private static final int BUCKETS = 1 << BITS;
  private static final int LEVELS = 8;

  private final @Nullable TimedNode[] buckets = new TimedNode[LEVELS * BUCKETS];
  private final long[] occupied = new long[LEVELS];
  private final TimedNode due = sentinel();
  private long tick;

  /** Files an entry under its deadline, and returns when it will next need attention. */
  public long schedule(TimedNode node) {
    cancel(node);
    long time = TimedNode.time(node.deadline);
    if (time == Lifetimes.FOREVER) {
      return time;
    }
    long at = Math.max(tick, time >>> TICK_SHIFT);
    int level = (63 - Long.numberOfLeadingZeros((at ^ tick) | 1)) / BITS;
    int slot = (int) (at >>> (level * BITS)) & (BUCKETS - 1);
    TimedNode bucket = buckets[level * BUCKETS + slot];
    if (bucket == null) {
      bucket = sentinel();
      buckets[level * BUCKETS + slot] = bucket;
    }
    occupied[level] |= 1L << slot;
    append(bucket, node, node);
    return dueTime(level, slot);
  }

  public static void cancel(TimedNode node) {
    TimedNode next = node.nextTimer;
    if (next != null) {
      link(requireNonNull(node.previousTimer), next);
      node.previousTimer = null;
      node.nextTimer = null;
    }
  }

  /** Moves to {@code now}, so that the timers of every tick that is over come up. */
  public void advance(long now) {
    advance(now, now);
  }

  /** Like {@link #advance(long)}, but the timers of the tick in progress come up too. */
  public void advanceThroughTick(long now) {
    advance(now, add(now, TICK));
  }

  private void advance(long now, long limit) {
    for (int level = 0; level < LEVELS; level++) {
      while (occupied[level] != 0) {
        int slot = Long.numberOfTrailingZeros(occupied[level]);
        if (dueTime(level, slot) > (level == 0 ? limit : now)) {
          break;
        }
        occupied[level] &= ~(1L << slot);
        TimedNode bucket = requireNonNull(buckets[level * BUCKETS + slot]);
        TimedNode first = requireNonNull(bucket.nextTimer);
        if (first != bucket) {
          append(due, first, requireNonNull(bucket.previousTimer));
          link(bucket, bucket);
        }
      }
    }
    tick = Math.max(tick, now >>> TICK_SHIFT);
  }

  /** Takes an entry that has either expired or must be scheduled again. */
  public @Nullable TimedNode poll() {
    TimedNode node = requireNonNull(due.nextTimer);
    if (node == due) {
      return null;
    }
    cancel(node);
    return node;
  }

  /** Returns when there will next be something to {@link #poll}. */
  public long nextDue() {
    if (due.nextTimer != due) {
      return 0;
    }
    long earliest = Lifetimes.FOREVER;
    for (int level = 0; level < LEVELS; level++) {
      if (occupied[level] != 0) {
        earliest = Math.min(earliest, dueTime(level, Long.numberOfTrailingZeros(occupied[level])));
      }
    }
    return earliest;
  }

  /** Adds a duration to a time, saturating. */
  public static long add(long time, long duration) {
    return time + duration < 0 ? Lifetimes.FOREVER : time + duration;
  }

  /** A finest bucket is due when it ends; a coarser one when it begins, to be spread over finer. */
  private long dueTime(int level, int slot) {
    int shift = level * BITS;
    long start = (((tick >>> shift) & -BUCKETS) | slot) << (shift + TICK_SHIFT);
    return level == 0 ? start + TICK - 1 : start;
  }

  private static void append(TimedNode ring, TimedNode first, TimedNode last) {
    link(requireNonNull(ring.previousTimer), first);
    link(last, ring);
  }

  private static void link(TimedNode previous, TimedNode next) {
    previous.nextTimer = next;
    next.previousTimer = previous;
  }

  private static TimedNode sentinel() {
    TimedNode sentinel = new TimedNode(0, TimerWheel.class);
    link(sentinel, sentinel);
    return sentinel;
  }
}
