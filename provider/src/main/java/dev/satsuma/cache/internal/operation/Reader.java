package dev.satsuma.cache.internal.operation;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import dev.satsuma.cache.internal.eviction.EvictionPolicy;
import dev.satsuma.cache.internal.expiry.Clock;
import dev.satsuma.cache.internal.expiry.CoarseClock;
import dev.satsuma.cache.internal.expiry.ExpiryCalculator;
import dev.satsuma.cache.internal.expiry.NextExpiry;
import dev.satsuma.cache.internal.load.Refresher;
import dev.satsuma.cache.internal.notification.NoticeDispatcher;
import dev.satsuma.cache.internal.notification.NoticeQueue;
import dev.satsuma.cache.internal.segment.Segment;
import dev.satsuma.cache.internal.segment.SegmentContext;
import dev.satsuma.cache.internal.segmentset.Cleaner;
import dev.satsuma.cache.internal.segmentset.SegmentSet;
import dev.satsuma.cache.internal.sizing.AccessRecorder;
import dev.satsuma.cache.internal.table.Node;
import dev.satsuma.cache.internal.table.References;
import dev.satsuma.cache.internal.table.Table;
import dev.satsuma.cache.internal.table.TimedNode;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ThreadLocalRandom;
import org.jspecify.annotations.Nullable;

/** Reads. A hit waits for no lock and allocates nothing. */
public final class Reader<K, V> {
  /** One in so many hits of entries without a deadline reads the clock, if others have one. */
  private static final int CLOCK_SAMPLING = 16;

  private final Table<Node>[] tables;
  private final SegmentSet<K, V> segments;
  private final References<K, V> references;
  private final EvictionPolicy evictionPolicy;
  private final Clock clock;
  private final CoarseClock coarseClock;
  private final ExpiryCalculator<K, V> expiry;
  private final NextExpiry nextExpiry;
  private final Cleaner<K, V> cleaner;
  private final NoticeDispatcher dispatcher;
  private final Refresher<K, V> refresher;
  private final boolean collectable;

  /** Whether keys and values are strong, and no read moves a deadline or starts a refresh. */
  private final boolean hasPlainReads;

  private final @Nullable AccessRecorder recorder;

  public Reader(
      SegmentSet<K, V> segments,
      SegmentContext<K, V> context,
      CoarseClock coarseClock,
      Cleaner<K, V> cleaner,
      NoticeDispatcher dispatcher,
      Refresher<K, V> refresher) {
    this.tables = segments.tables();
    this.segments = segments;
    this.references = context.references();
    this.evictionPolicy = context.evictionPolicy();
    this.clock = context.clock();
    this.coarseClock = coarseClock;
    this.expiry = context.expiry();
    this.nextExpiry = context.nextExpiry();
    this.cleaner = cleaner;
    this.dispatcher = dispatcher;
    this.refresher = refresher;
    this.recorder = context.recorder();
    this.collectable = !references.areAllStrong();
    this.hasPlainReads = !collectable && !expiry.isMovedByReads() && !expiry.refreshes();
  }

  /** Returns the key's live value, as a use that may move its deadline or start its refresh. */
  @CanIgnoreReturnValue
  public @Nullable V get(Object key) {
    return get(key, ReadMode.BLOCKING);
  }

  /**
   * Most hits need no more than this method. It is kept small for the compiler to inline, and short
   * because the processor overlaps the cache misses of reads only as far as it sees ahead.
   */
  @CanIgnoreReturnValue
  public @Nullable V get(Object key, ReadMode mode) {
    if (!hasPlainReads) {
      int hash = references.hash(key);
      return getInFull(find(hash, key), hash, key, mode);
    }
    int hash = References.spread(key.hashCode());
    Node node = find(hash, key);
    @SuppressWarnings("unchecked") // Only values of type V are stored.
    V value = node == null || involvesTime(node) ? null : (V) References.strongValue(node);
    if (node == null || value == null) {
      return getInFull(node, hash, key, mode);
    }
    if (recorder != null) {
      recorder.read(hash, node);
    }
    evictionPolicy.recordUse(node);
    return value;
  }

  /** A deadline that a caller gave is negative, and so is left to {@link #readTimed}. */
  private boolean involvesTime(Node node) {
    return node instanceof TimedNode timed
        ? !coarseClock.isDistant(timed.deadline)
        : nextExpiry.isSet();
  }

  private @Nullable V getInFull(@Nullable Node node, int hash, Object key, ReadMode mode) {
    V value = null;
    if (node == null) {
      deliver(cleaner.cleanSome(), mode);
    } else {
      evictionPolicy.recordUse(node);
      value = read(node, mode);
      if (value == null) {
        value = getAfterRace(hash, key, mode);
      }
    }
    if (value == null && recorder != null && mode != ReadMode.FOR_WRITE) {
      recorder.read(hash, null);
    }
    return value;
  }

  /** Returns the key's live value to a conditional write. That is a use, but it is no lookup. */
  @CanIgnoreReturnValue
  public @Nullable V getForWrite(Object key) {
    int hash = references.hash(key);
    return getInFull(find(hash, key), hash, key, ReadMode.FOR_WRITE);
  }

  private void recordIfLive(Node node, @Nullable V value, ReadMode mode) {
    if (recorder == null || value == null) {
      return;
    }
    if (mode == ReadMode.FOR_WRITE) {
      recorder.used(node);
    } else {
      recorder.read(node.hash, node);
    }
  }

  /** Returns the key's live value, and leaves no trace on its entry. */
  @CanIgnoreReturnValue
  public @Nullable V peek(Object key) {
    int hash = references.hash(key);
    Node node = find(hash, key);
    V value = node == null ? null : liveValue(node);
    while (node != null && value == null) {
      node = findUnderLock(hash, key, ReadMode.BLOCKING);
      value = node == null ? null : liveValue(node);
    }
    helpCleanUp(ReadMode.BLOCKING);
    return value;
  }

  /** Returns the live entries, weakly consistent, leaving no trace on them. */
  public Iterator<Map.Entry<K, V>> entries() {
    return new EntryIterator<>(segments.nodes(), references, this::peek);
  }

  private @Nullable Node find(int hash, Object key) {
    return tables[hash & (tables.length - 1)].find(hash, key);
  }

  private @Nullable V liveValue(Node node) {
    return node instanceof TimedNode timed && hasPassed(TimedNode.time(timed.deadline))
        ? null
        : references.value(node);
  }

  private boolean hasPassed(long time) {
    return !coarseClock.isDistant(time) && clock.now() >= time;
  }

  private @Nullable V read(Node node, ReadMode mode) {
    if (node instanceof TimedNode timed) {
      return readTimed(timed, mode);
    }
    V value = references.value(node);
    recordIfLive(node, value, mode);
    helpCleanUp(mode);
    return value;
  }

  private void helpCleanUp(ReadMode mode) {
    if (collectable
        || (nextExpiry.isSet() && ThreadLocalRandom.current().nextInt(CLOCK_SAMPLING) == 0)) {
      deliver(cleaner.cleanSome(), mode);
    }
  }

  private @Nullable V readTimed(TimedNode node, ReadMode mode) {
    long deadline = node.deadline;
    V value = references.value(node);
    if (needsClock(node, deadline)) {
      return readByClock(node, deadline, value, mode);
    }
    recordIfLive(node, value, mode);
    if (collectable) {
      deliver(cleaner.cleanSome(), mode);
    }
    return value;
  }

  private @Nullable V readByClock(TimedNode node, long deadline, @Nullable V value, ReadMode mode) {
    // The clock comes last, or a slow reader would pull back a deadline that another has extended.
    long now = clock.now();
    if (value == null || now >= TimedNode.time(deadline)) {
      return null;
    }
    K key = expiry.isMovedByReads() && deadline >= 0 ? references.key(node) : null;
    if (key != null && expiry.read(node, deadline, expiry.rule().onRead(key, value), now)) {
      reschedule(node);
    }
    // This comes before a refresh, whose write would put the key in the simulations that lack it.
    recordIfLive(node, value, mode);
    if (collectable || now >= nextExpiry.time()) {
      deliver(cleaner.cleanSome(now), mode);
    }
    if (now < nextExpiry.time()) {
      // Only once no timer is waiting, because reads that skip the clock work off none.
      coarseClock.offer(now, TimedNode.time(deadline));
    }
    return node instanceof TimedNode.Extended extended && now > extended.refreshAt
        ? refresh(extended, value, mode)
        : value;
  }

  /** Returns false if the coarse clock shows that a read has nothing to expire, refresh or move. */
  private boolean needsClock(TimedNode node, long deadline) {
    return !coarseClock.isDistant(TimedNode.time(deadline))
        || (node instanceof TimedNode.Extended extended
            && !coarseClock.isDistant(extended.refreshAt))
        || (expiry.isMovedByReads() && !expiry.isUpToDate(node, deadline, coarseClock.reading()));
  }

  private V refresh(TimedNode.Extended node, V value, ReadMode mode) {
    if (mode == ReadMode.NON_BLOCKING) {
      refresher.refreshLater(node, value);
    }
    return mode == ReadMode.BLOCKING ? refresher.refreshDue(node, value) : value;
  }

  /** The entry looked dead, but a writer may have been replacing it: the lock settles that. */
  private @Nullable V getAfterRace(int hash, Object key, ReadMode mode) {
    for (Node node; (node = findUnderLock(hash, key, mode)) != null; ) {
      V value = read(node, mode);
      if (value != null) {
        return value;
      }
    }
    deliver(cleaner.cleanSome(), mode);
    return null;
  }

  private @Nullable Node findUnderLock(int hash, Object key, ReadMode mode) {
    Segment<K, V> segment = segments.forHash(hash);
    segment.lock();
    try {
      return segment.findLiveLocked(hash, key);
    } finally {
      deliver(segment.unlock(), mode);
    }
  }

  private void reschedule(TimedNode node) {
    Segment<K, V> segment = segments.forHash(node.hash);
    segment.lock();
    try {
      segment.attachLocked(node);
    } finally {
      segment.unlock();
    }
  }

  private void deliver(@Nullable List<NoticeQueue> notices, ReadMode mode) {
    if (mode == ReadMode.NON_BLOCKING) {
      dispatcher.deliverLater(notices);
    } else {
      dispatcher.deliver(notices);
    }
  }
}
