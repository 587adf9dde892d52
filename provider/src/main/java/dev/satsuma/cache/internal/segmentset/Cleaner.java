package dev.satsuma.cache.internal.segmentset;

import dev.satsuma.cache.internal.Lifetimes;
import dev.satsuma.cache.internal.expiry.Clock;
import dev.satsuma.cache.internal.expiry.CoarseClock;
import dev.satsuma.cache.internal.expiry.NextExpiry;
import dev.satsuma.cache.internal.expiry.TimerWheel;
import dev.satsuma.cache.internal.expiry.Timers;
import dev.satsuma.cache.internal.notification.NoticeDispatcher;
import dev.satsuma.cache.internal.notification.NoticeQueue;
import dev.satsuma.cache.internal.segment.Segment;
import dev.satsuma.cache.internal.segment.SegmentContext;
import dev.satsuma.cache.internal.segment.TotalWeight;
import dev.satsuma.cache.internal.table.Node;
import dev.satsuma.cache.internal.table.References;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import org.jspecify.annotations.Nullable;

/**
 * Removes expired and collected entries, a little on each operation or all at once. No lock may be
 * held, and the caller delivers the notices that a method returns.
 */
public final class Cleaner<K, V> {
  /** Timers that come up early free nothing, so one write works off only so many such batches. */
  private static final int MOST_FRUITLESS_BATCHES = 64;

  private final SegmentSet<K, V> segments;
  private final References<K, V> references;
  private final Clock clock;
  private final CoarseClock coarseClock;
  private final NextExpiry nextExpiry;
  private final TotalWeight weight;
  private final NoticeDispatcher dispatcher;
  private final boolean keepsStale;

  /** Collected entries that have been taken from the reference queue, and not yet removed. */
  private final Queue<Node> collected = new ConcurrentLinkedQueue<>();

  public Cleaner(
      SegmentSet<K, V> segments,
      SegmentContext<K, V> context,
      CoarseClock coarseClock,
      NoticeDispatcher dispatcher) {
    this.segments = segments;
    this.references = context.references();
    this.clock = context.clock();
    this.coarseClock = coarseClock;
    this.nextExpiry = context.nextExpiry();
    this.weight = context.weight();
    this.keepsStale = context.stalePolicy() != null;
    this.dispatcher = dispatcher;
  }

  /**
   * Does a bounded amount of clean-up. It waits for no segment's lock, so a hit may call it. While
   * the coarse clock has a reading, timers are left to the reads that follow it.
   */
  public @Nullable List<NoticeQueue> cleanSome() {
    return nextExpiry.isSet() && !coarseClock.hasReading()
        ? cleanSome(clock.now())
        : collectSome(null);
  }

  /** Like {@link #cleanSome()}, for a caller that has read the clock. */
  public @Nullable List<NoticeQueue> cleanSome(long now) {
    return collectSome(nextExpiry.tryTake(now) ? expireRound(now) : null);
  }

  /**
   * Stops working at the first segment with more than a batch due, where the next round resumes.
   */
  private @Nullable List<NoticeQueue> expireRound(long now) {
    List<NoticeQueue> notices = null;
    try {
      for (Segment<K, V> segment : segments) {
        if (segment.due() <= now && segment.tryLock()) {
          try {
            segment.setNowLocked(now);
            segment.expireIfDueLocked();
          } finally {
            notices = NoticeDispatcher.join(notices, segment.unlock());
          }
          if (segment.due() <= now) {
            break;
          }
        }
      }
    } finally {
      for (Segment<K, V> segment : segments) {
        nextExpiry.include(segment.due());
      }
    }
    return notices;
  }

  private @Nullable List<NoticeQueue> collectSome(@Nullable List<NoticeQueue> earlier) {
    List<NoticeQueue> notices = earlier;
    Node node;
    for (int i = 0; i < Timers.BATCH && (node = pollCollected()) != null; i++) {
      Segment<K, V> segment = segments.forHash(node.hash);
      if (!segment.tryLock()) {
        collected.add(node);
        break;
      }
      notices = NoticeDispatcher.join(notices, collectAndUnlock(segment, node));
    }
    return notices;
  }

  private @Nullable Node pollCollected() {
    if (references.areAllStrong()) {
      return null;
    }
    Node node = collected.poll();
    return node != null ? node : references.pollCollected();
  }

  private @Nullable List<NoticeQueue> collect(Node node) {
    Segment<K, V> segment = segments.forHash(node.hash);
    segment.lock();
    return collectAndUnlock(segment, node);
  }

  private @Nullable List<NoticeQueue> collectAndUnlock(Segment<K, V> segment, Node node) {
    List<NoticeQueue> notices;
    try {
      segment.collectLocked(node);
    } finally {
      notices = segment.unlock();
    }
    return notices;
  }

  /** Removes every dead entry, and delivers the notices as it goes. */
  public void cleanUp() {
    for (Node node; (node = pollCollected()) != null; ) {
      dispatcher.deliver(collect(node));
    }
    for (Segment<K, V> segment : segments) {
      boolean more = segment.due() != Lifetimes.FOREVER && beginExpiry(segment, clock.now());
      while (more) {
        segment.lock();
        try {
          more = segment.expireBatchLocked();
        } finally {
          dispatcher.deliver(segment.unlock());
        }
      }
    }
  }

  /** Brings up a segment's timers. That posts no notice. */
  private boolean beginExpiry(Segment<K, V> segment, long now) {
    segment.lock();
    try {
      segment.setNowLocked(now);
      return segment.beginExpiryLocked();
    } finally {
      segment.unlock();
    }
  }

  /**
   * Returns whether some segment may have a dead entry. The caller may hold {@code home}'s lock.
   */
  boolean mayHaveDeadEntries(Segment<K, V> home) {
    if (nextExpiry.isSet() && nextExpiry.time() - clock.lookAhead() <= timeOfWrite(home)) {
      return true;
    }
    Node node = pollCollected();
    if (node != null) {
      collected.add(node);
      return true;
    }
    return keepsStale && withStaleValues(home) != null;
  }

  /** Removes collected and expired entries, and then stale values, while the bound is exceeded. */
  @Nullable List<NoticeQueue> makeRoom(Segment<K, V> home, @Nullable List<NoticeQueue> earlier) {
    List<NoticeQueue> notices = earlier;
    for (Node node; weight.isExceeded() && (node = pollCollected()) != null; ) {
      notices = NoticeDispatcher.join(notices, collect(node));
    }
    if (nextExpiry.isSet()) {
      notices = expireWhileExceeded(timeOfWrite(home), notices);
    }
    Segment<K, V> segment;
    while (keepsStale && weight.isExceeded() && (segment = withStaleValues(home)) != null) {
      segment.lock();
      try {
        segment.dropOldestStaleLocked();
      } finally {
        notices = NoticeDispatcher.join(notices, segment.unlock());
      }
    }
    return notices;
  }

  private @Nullable List<NoticeQueue> expireWhileExceeded(
      long now, @Nullable List<NoticeQueue> earlier) {
    List<NoticeQueue> notices = earlier;
    long horizon = TimerWheel.add(now, clock.lookAhead());
    int fruitless = 0;
    for (Segment<K, V> segment : segments) {
      boolean more = segment.due() <= horizon && weight.isExceeded() && beginExpiry(segment, now);
      while (more) {
        segment.lock();
        try {
          more = segment.expireBatchLocked();
          fruitless += segment.gainedWeightLocked() < 0 ? 0 : 1;
        } finally {
          notices = NoticeDispatcher.join(notices, segment.unlock());
        }
        more &= fruitless < MOST_FRUITLESS_BATCHES && weight.isExceeded();
      }
    }
    return notices;
  }

  /** Returns the time at which a segment has just been written, or 0 if no entry can expire. */
  long timeOfWrite(Segment<K, V> home) {
    if (home.keepsTime()) {
      return home.now();
    }
    return nextExpiry.isSet() ? clock.now() : 0;
  }

  private @Nullable Segment<K, V> withStaleValues(Segment<K, V> home) {
    for (int i = 0; i < segments.count(); i++) {
      Segment<K, V> segment = segments.forHash(home.index() + i);
      if (segment.hasStaleValues()) {
        return segment;
      }
    }
    return null;
  }
}
