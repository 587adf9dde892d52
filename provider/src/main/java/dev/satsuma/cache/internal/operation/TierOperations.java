package dev.satsuma.cache.internal.operation;

import static java.util.Objects.requireNonNull;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import dev.satsuma.cache.RemovalCause;
import dev.satsuma.cache.internal.Failures;
import dev.satsuma.cache.internal.Lifetimes;
import dev.satsuma.cache.internal.expiry.Clock;
import dev.satsuma.cache.internal.expiry.ExpiryCalculator;
import dev.satsuma.cache.internal.expiry.NodeTimes;
import dev.satsuma.cache.internal.notification.NoticeDispatcher;
import dev.satsuma.cache.internal.notification.NoticeQueue;
import dev.satsuma.cache.internal.segment.Segment;
import dev.satsuma.cache.internal.segment.SegmentContext;
import dev.satsuma.cache.internal.segment.StalePolicy;
import dev.satsuma.cache.internal.segment.ValuePreparer;
import dev.satsuma.cache.internal.segmentset.Evictor;
import dev.satsuma.cache.internal.segmentset.SegmentSet;
import dev.satsuma.cache.internal.table.Node;
import dev.satsuma.cache.internal.table.References;
import dev.satsuma.cache.internal.table.TimedNode;
import dev.satsuma.cache.internal.tier.DetachedEntry;
import dev.satsuma.cache.internal.tier.EntryTimes;
import dev.satsuma.cache.internal.tier.HeapTier;
import java.util.ArrayList;
import java.util.List;
import java.util.function.BiPredicate;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** What the tiers below the heap ask of the engine. */
public final class TierOperations<K, V> implements HeapTier<K, V> {
  private final SegmentSet<K, V> segments;
  private final References<K, V> references;
  private final Clock clock;
  private final ExpiryCalculator<K, V> expiry;
  private final long grace;
  private final ValuePreparer<K, V> preparer;
  private final Reader<K, V> reader;
  private final Evictor<K, V> evictor;
  private final NoticeDispatcher dispatcher;

  public TierOperations(
      SegmentSet<K, V> segments,
      SegmentContext<K, V> context,
      ValuePreparer<K, V> preparer,
      Reader<K, V> reader,
      Evictor<K, V> evictor,
      NoticeDispatcher dispatcher) {
    StalePolicy stale = context.stalePolicy();
    this.segments = segments;
    this.references = context.references();
    this.clock = context.clock();
    this.expiry = context.expiry();
    this.grace = stale == null ? 0 : stale.grace();
    this.preparer = preparer;
    this.reader = reader;
    this.evictor = evictor;
    this.dispatcher = dispatcher;
  }

  @Override
  public long now() {
    return clock.now();
  }

  @Override
  public boolean isExpiryMovedByReads() {
    return expiry.isMovedByReads();
  }

  @Override
  public long grace() {
    return grace;
  }

  @Override
  public int weigh(K key, V value) {
    return preparer.weigh(key, value);
  }

  @Override
  public EntryTimes timesAfterUpdate(K key, EntryTimes before) {
    if (!expiry.expires() && !expiry.refreshes() && before.isSameAs(EntryTimes.ETERNAL)) {
      return before;
    }
    int hash = references.hash(key);
    TimedNode scratch =
        expiry.isCapped() ? new TimedNode.Capped(hash, key) : new TimedNode.Extended(hash, key);
    NodeTimes.set(scratch, before);
    expiry.written(scratch, ((Lifetimes.Fixed<K, V>) expiry.rule()).update(), clock.now());
    return NodeTimes.of(scratch);
  }

  /** An entry that expired before the clock began has used up part of its grace. */
  @Override
  public EntryTimes withinRules(EntryTimes times, long lastUse) {
    if (times.isStale()) {
      long endOfGrace = Math.min(times.deadline(), lastUse + grace);
      return EntryTimes.stale(endOfGrace, times.reloadAt(), times.failures());
    }
    EntryTimes limited = expiry.withinRules(times, lastUse);
    return grace > 0 && limited.deadline() < 0
        ? EntryTimes.stale(limited.deadline() + grace, /* retryAt= */ 0, /* failedLoads= */ 0)
        : limited;
  }

  @Override
  public @Nullable V peek(K key) {
    return reader.peek(key);
  }

  @Override
  public boolean promote(K key) {
    int hash = references.hash(key);
    Segment<K, V> segment = segments.forHash(hash);
    segment.lock();
    try {
      return segment.findLiveLocked(hash, key) != null;
    } finally {
      dispatcher.deliver(segment.unlock());
    }
  }

  @Override
  public boolean promoteAndMakeRoom(K key) {
    int hash = references.hash(key);
    Segment<K, V> segment = segments.forHash(hash);
    List<Runnable> writings = List.of();
    segment.lock();
    try {
      boolean live = segment.findLiveLocked(hash, key) != null;
      writings = segment.collectWritingsLocked(() -> evictor.makeRoomLocked(segment));
      return live;
    } finally {
      List<NoticeQueue> notices = segment.unlock();
      try {
        Failures.forEach(writings, Runnable::run);
      } finally {
        dispatcher.deliver(notices);
      }
    }
  }

  @Override
  public void trim(K key) {
    dispatcher.deliver(evictor.evict(segments.forHash(references.hash(key)), null));
  }

  @Override
  public void reportEviction(K key, Supplier<@Nullable DetachedEntry<K, V>> take) {
    int hash = references.hash(key);
    Segment<K, V> segment = segments.forHash(hash);
    segment.lock();
    try {
      DetachedEntry<K, V> entry = take.get();
      if (entry != null && !entry.times().isStale()) {
        boolean live = entry.times().isLiveAt(clock.now());
        segment.reportLocked(
            hash, entry.key(), entry.value(), live ? RemovalCause.SIZE : RemovalCause.EXPIRED);
      }
    } finally {
      dispatcher.deliver(segment.unlock());
    }
  }

  @Override
  public void dropStaleIf(K key, BiPredicate<K, V> test) {
    V seen = dropStale(key, null);
    if (seen != null && test.test(key, seen)) {
      dropStale(key, seen);
    }
  }

  /** Returns the key's stale value, and drops it if it is {@code doomed}. */
  @CanIgnoreReturnValue
  private @Nullable V dropStale(K key, @Nullable V doomed) {
    int hash = references.hash(key);
    Segment<K, V> segment = segments.forHash(hash);
    segment.lock();
    try {
      segment.findLiveLocked(hash, key);
      V value = segment.staleValueLocked(hash, key);
      if (value == doomed) {
        segment.dropStaleLocked(hash, key);
      }
      return value;
    } finally {
      dispatcher.deliver(segment.unlock());
    }
  }

  /** Entries come first, since one may turn into a stale value meanwhile. */
  @Override
  public void forEachKey(Consumer<K> action) {
    Consumer<Node> visit = node -> action.accept(requireNonNull(references.key(node)));
    segments.nodes().forEachRemaining(visit);
    for (Segment<K, V> segment : segments) {
      List<? extends Node> stale;
      segment.lock();
      try {
        stale = segment.staleValuesLocked();
      } finally {
        segment.unlock();
      }
      stale.forEach(visit);
    }
  }

  @Override
  public List<DetachedEntry<K, V>> snapshot() {
    List<DetachedEntry<K, V>> copies = new ArrayList<>();
    for (Segment<K, V> segment : segments) {
      segment.lock();
      try {
        copies.addAll(segment.copyAllLocked());
      } finally {
        segment.unlock();
      }
    }
    return copies;
  }
}
