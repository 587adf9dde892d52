package dev.satsuma.cache.internal.operation;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import dev.satsuma.cache.internal.Condition;
import dev.satsuma.cache.internal.ExclusiveClaim;
import dev.satsuma.cache.internal.Lifetimes;
import dev.satsuma.cache.internal.claim.WriteWatchList;
import dev.satsuma.cache.internal.eviction.EvictionPolicy;
import dev.satsuma.cache.internal.notification.NoticeDispatcher;
import dev.satsuma.cache.internal.segment.Segment;
import dev.satsuma.cache.internal.segment.SegmentContext;
import dev.satsuma.cache.internal.segment.ValuePreparer;
import dev.satsuma.cache.internal.segmentset.Cleaner;
import dev.satsuma.cache.internal.segmentset.KeyLocker;
import dev.satsuma.cache.internal.segmentset.Maintenance;
import dev.satsuma.cache.internal.segmentset.SegmentSet;
import dev.satsuma.cache.internal.sizing.AccessRecorder;
import dev.satsuma.cache.internal.table.Node;
import dev.satsuma.cache.internal.table.References;
import dev.satsuma.cache.internal.table.Table;
import dev.satsuma.cache.internal.table.TimedNode;
import org.jspecify.annotations.Nullable;

/**
 * Plain writes and removals.
 *
 * <p>An overwrite takes no lock where nothing but the value changes: there is no deadline, weight,
 * reference or notice. Code under the lock that relies on an entry's value, or claims its key,
 * freezes the entry first, which sends writers to the lock. The next write thaws it.
 */
public final class Writer<K, V> {
  private final Table<Node>[] tables;
  private final SegmentSet<K, V> segments;
  private final References<K, V> references;
  private final EvictionPolicy evictionPolicy;
  private final WriteWatchList watches;
  private final ValuePreparer<K, V> preparer;
  private final KeyLocker<K, V> locker;
  private final Cleaner<K, V> cleaner;
  private final Maintenance<K, V> maintenance;
  private final NoticeDispatcher dispatcher;
  private final ClaimAcquirer<K, V> claims;
  private final @Nullable AccessRecorder recorder;
  private volatile boolean lockFree;

  public Writer(
      SegmentSet<K, V> segments,
      SegmentContext<K, V> context,
      ValuePreparer<K, V> preparer,
      KeyLocker<K, V> locker,
      Cleaner<K, V> cleaner,
      Maintenance<K, V> maintenance,
      NoticeDispatcher dispatcher,
      ClaimAcquirer<K, V> claims) {
    this.tables = segments.tables();
    this.segments = segments;
    this.references = context.references();
    this.evictionPolicy = context.evictionPolicy();
    this.watches = context.watches();
    this.preparer = preparer;
    this.locker = locker;
    this.cleaner = cleaner;
    this.maintenance = maintenance;
    this.dispatcher = dispatcher;
    this.claims = claims;
    this.recorder = context.recorder();
    this.lockFree = context.lockFreeWrites();
  }

  /**
   * Stores a value, or removes the key if it is null, provided that the condition holds.
   *
   * @param lifetime nanoseconds, or {@link Lifetimes#BY_RULE}
   * @return the value that was there before
   */
  @CanIgnoreReturnValue
  public @Nullable V write(K key, @Nullable V value, Condition condition, long lifetime) {
    int hash = references.hash(key);
    if (value != null && lifetime == Lifetimes.BY_RULE) {
      V old = tryWriteLockFree(hash, key, value, condition);
      if (old != null) {
        return old;
      } else if (!preparer.hasFixedRule()) {
        // A replacement of nothing must not disturb a load of the key, as even a brief claim could.
        boolean needless = condition == Condition.IF_PRESENT && find(hash, key) == null;
        return needless ? null : writeClaimed(key, value, condition);
      }
    }
    return writeUnderLock(hash, key, value, condition, lifetime);
  }

  /** Sends every later write to the lock, as a listener has been added that it must wait for. */
  public void stopLockFreeWrites() {
    lockFree = false;
  }

  /** Returns the value that was there, or null if the write is still to be done. */
  private @Nullable V tryWriteLockFree(int hash, K key, V value, Condition condition) {
    // A bulk load must hear of a write before it can store the key.
    Node node = lockFree && watches.isEmpty() ? find(hash, key) : null;
    if (node == null || node instanceof TimedNode) {
      return null;
    }
    V old =
        condition == Condition.IF_ABSENT ? references.value(node) : references.swap(node, value);
    if (old != null) {
      if (condition != Condition.IF_ABSENT) {
        watches.written(hash);
      }
      evictionPolicy.recordUse(node);
      recordUnchanged(node);
      dispatcher.deliver(cleaner.cleanSome());
    }
    return old;
  }

  private void recordUnchanged(Node node) {
    if (recorder != null) {
      recorder.used(node);
    }
  }

  private @Nullable Node find(int hash, K key) {
    return tables[hash & (tables.length - 1)].find(hash, key);
  }

  private @Nullable V writeUnderLock(
      int hash, K key, @Nullable V value, Condition condition, long lifetime) {
    int weight = value == null ? 0 : preparer.weigh(key, value);
    Segment<K, V> segment = segments.forHash(hash);
    Node node = locker.lock(segment, hash, key);
    try {
      V previous = node == null ? null : references.value(node);
      if (!condition.holds(previous != null)) {
        if (node != null) {
          evictionPolicy.recordUseLocked(node);
          recordUnchanged(node);
          segment.thawLocked(node, key);
        }
        return previous;
      }
      segment.invalidateLocked(hash, key);
      if (value != null) {
        segment.storeLocked(node, hash, key, preparer.prepare(key, value, weight, node, lifetime));
      } else {
        segment.removeKeyLocked(hash, node);
      }
      return previous;
    } finally {
      maintenance.finish(segment, maintenance.unlockAfterWrite(segment));
    }
  }

  /** The expiry rule is user code, and must be told whether the key is present. */
  private @Nullable V writeClaimed(K key, V value, Condition condition) {
    try (ExclusiveClaim<K, V> claim = claims.claim(key)) {
      if (condition.holds(claim.value() != null)) {
        claim.set(value, Lifetimes.BY_RULE);
        claim.commit();
      }
      return claim.value();
    }
  }
}
