package dev.satsuma.cache.internal.operation;

import static java.util.Objects.requireNonNull;

import dev.satsuma.cache.internal.ExclusiveClaim;
import dev.satsuma.cache.internal.Lifetimes;
import dev.satsuma.cache.internal.StackGuard;
import dev.satsuma.cache.internal.claim.Claim;
import dev.satsuma.cache.internal.notification.NoticeQueue;
import dev.satsuma.cache.internal.segment.PreparedValue;
import dev.satsuma.cache.internal.segment.Segment;
import dev.satsuma.cache.internal.segment.ValuePreparer;
import dev.satsuma.cache.internal.segmentset.Maintenance;
import dev.satsuma.cache.internal.sizing.AccessRecorder;
import dev.satsuma.cache.internal.table.Node;
import dev.satsuma.cache.internal.table.TimedNode;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** An {@link ExclusiveClaim} on a key of an engine. */
final class LocalClaim<K, V> implements ExclusiveClaim<K, V> {
  private enum Outcome {
    NOTHING,
    TOUCH,
    STORE,
    REMOVE
  }

  private final Segment<K, V> segment;
  private final ValuePreparer<K, V> preparer;
  private final Maintenance<K, V> maintenance;
  private final StackGuard guard;
  private final Claim claim;
  private final K key;
  private final @Nullable V value;

  private Outcome outcome = Outcome.NOTHING;
  private long lifetimeAfterRead;
  private @Nullable PreparedValue<V> prepared;
  private @Nullable Runnable announcement;
  private @Nullable List<NoticeQueue> notices;

  LocalClaim(
      Segment<K, V> segment,
      ValuePreparer<K, V> preparer,
      Maintenance<K, V> maintenance,
      StackGuard guard,
      Claim claim,
      K key,
      @Nullable V value) {
    this.segment = segment;
    this.preparer = preparer;
    this.maintenance = maintenance;
    this.guard = guard;
    this.claim = claim;
    this.key = key;
    this.value = value;
  }

  @Override
  public K key() {
    return key;
  }

  @Override
  public @Nullable V value() {
    return value;
  }

  /** Records the claim as a lookup of its key. */
  void recordRead(AccessRecorder recorder) {
    recorder.read(claim.hash, claim.node());
  }

  @Override
  public void touch() {
    if (value != null) {
      lifetimeAfterRead = preparer.lifetimeAfterRead(key, value);
      outcome = Outcome.TOUCH;
    }
  }

  @Override
  public boolean set(V newValue, long lifetime) {
    prepared = preparer.prepare(key, newValue, preparer.weigh(key, newValue), entry(), lifetime);
    outcome = Outcome.STORE;
    return value != null || !prepared.hasNoLifetime();
  }

  @Override
  public void remove() {
    outcome = Outcome.REMOVE;
  }

  @Override
  public void announce(Runnable task) {
    announcement = task;
  }

  @Override
  public void commit() {
    segment.lock();
    try {
      applyLocked();
    } finally {
      try {
        notices = maintenance.unlockAfterWrite(segment);
      } finally {
        claim.open();
      }
    }
  }

  /** Returns the claimed entry, unless the holder has cleared the cache or mutated the key. */
  private @Nullable Node entry() {
    Node node = claim.node();
    return node == null || node.value == null ? null : node;
  }

  private void applyLocked() {
    Node node = entry();
    if (outcome == Outcome.STORE || outcome == Outcome.REMOVE) {
      segment.withdrawLocked(claim);
    } else {
      segment.withdrawUnchangedLocked(claim);
    }
    try {
      segment.readClockLocked();
      if (outcome == Outcome.STORE || outcome == Outcome.REMOVE) {
        segment.invalidateLocked(claim.hash, key);
      }
      if (announcement != null) {
        segment.announceLocked(claim.hash, key, announcement);
      }
      if (outcome == Outcome.STORE) {
        segment.storeLocked(node, claim.hash, key, preparedForLocked(node));
      } else if (outcome == Outcome.REMOVE) {
        segment.removeKeyLocked(claim.hash, node);
      } else if (node != null && outcome == Outcome.TOUCH) {
        segment.touchLocked(node, lifetimeAfterRead);
      }
    } finally {
      // Eviction and expiry pass over a held entry by dropping it from their lists.
      if (node != null && node.value != null) {
        segment.attachLocked(node);
        segment.thawLocked(node, key);
      }
    }
  }

  /** A value that was to keep the deadline of an entry which has gone since takes it over. */
  private PreparedValue<V> preparedForLocked(@Nullable Node node) {
    PreparedValue<V> staged = requireNonNull(prepared);
    if (node == null
        && staged.lifetime() == Lifetimes.KEEP
        && claim.node() instanceof TimedNode gone) {
      long left = Math.max(0, TimedNode.time(gone.deadline) - segment.now());
      return new PreparedValue<>(staged.value(), staged.weight(), left, /* given= */ false);
    }
    return staged;
  }

  @Override
  public void release() {
    if (!claim.isOpen()) {
      outcome = Outcome.NOTHING;
      announcement = null;
      commit();
    }
  }

  @Override
  public void resumeWaiters() {
    claim.runCallbacks();
  }

  @Override
  public void notifyListeners() {
    List<NoticeQueue> posted = notices;
    notices = null;
    try {
      maintenance.finish(segment, posted);
    } finally {
      guard.exit();
    }
  }
}
