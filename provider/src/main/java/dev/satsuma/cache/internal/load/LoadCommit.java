package dev.satsuma.cache.internal.load;

import dev.satsuma.cache.RemovalCause;
import dev.satsuma.cache.internal.Lifetimes;
import dev.satsuma.cache.internal.claim.InvalidationFilter;
import dev.satsuma.cache.internal.claim.LoadClaim;
import dev.satsuma.cache.internal.notification.NoticeDispatcher;
import dev.satsuma.cache.internal.notification.NoticeQueue;
import dev.satsuma.cache.internal.segment.PreparedValue;
import dev.satsuma.cache.internal.segment.Segment;
import dev.satsuma.cache.internal.segment.ValuePreparer;
import dev.satsuma.cache.internal.table.Node;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What the end of a started load does to its segment. Each method withdraws the claim, and changes
 * the key only if the claim still stood. None wakes the waiters.
 */
final class LoadCommit<K, V> {
  private final LoadContext<K, V> context;
  private final Segment<K, V> segment;
  private final K key;
  private final LoadClaim claim;

  /** The entry that the loaded value has been prepared to replace. */
  private @Nullable Node replaced;

  private @Nullable List<NoticeQueue> notices;
  private boolean announced;

  LoadCommit(LoadContext<K, V> context, Segment<K, V> segment, K key, LoadClaim claim) {
    this.context = context;
    this.segment = segment;
    this.key = key;
    this.claim = claim;
  }

  LoadClaim claim() {
    return claim;
  }

  /** Stores a value, and evicts for it. If the weigher or expiry rule throws, nothing is done. */
  void store(V value) {
    ValuePreparer<K, V> preparer = context.preparer();
    int weight = preparer.weigh(key, value);
    replaced = entryToReplace();
    PreparedValue<V> prepared = preparer.prepare(key, value, weight, replaced, Lifetimes.BY_RULE);
    while (true) {
      InvalidationFilter filter = claim.filter();
      Node assumed = replaced;
      if (filter != null && filter.matches(key, value)) {
        withdraw();
        return;
      } else if (tryStore(prepared, filter)) {
        notices = context.maintenance().evict(segment, notices);
        return;
      } else if (replaced != assumed) {
        prepared = preparer.prepare(key, value, weight, replaced, Lifetimes.BY_RULE);
      }
    }
  }

  /** An entry that has left the heap since the claim may live on in a lower tier. */
  private @Nullable Node entryToReplace() {
    Node claimed = claim.node();
    if (claimed == null || claimed.value != null) {
      return claimed;
    }
    segment.lock();
    try {
      return segment.findLiveLocked(claim.hash, key);
    } finally {
      keep(segment.unlock());
    }
  }

  /** Returns false if an entry to replace has gone or come back, or an invalidation has come. */
  private boolean tryStore(PreparedValue<V> prepared, @Nullable InvalidationFilter tested) {
    segment.lock();
    try {
      Node node = segment.findLiveLocked(claim.hash, key);
      boolean overtaken = segment.isOvertakenLocked(claim, key);
      boolean standing = overtaken || claim.isStandingLocked();
      if (standing && (replaced == null) != (node == null)) {
        replaced = node;
        return false;
      } else if (standing && claim.filter() != tested) {
        return false;
      }
      segment.withdrawLocked(claim);
      if (standing) {
        if (overtaken || claim.isRefresh()) {
          segment.invalidateLocked(claim.hash, key);
        }
        if (node != null || !prepared.hasNoLifetime()) {
          announceLocked(node, prepared.value());
        }
        segment.storeLocked(node, claim.hash, key, prepared);
      }
      return true;
    } finally {
      keep(context.maintenance().unlockAfterWrite(segment));
    }
  }

  /** The source has no value, so a stale one goes, and so does the entry that a refresh was for. */
  void storeNothing() {
    segment.lock();
    try {
      Node node = segment.findLiveLocked(claim.hash, key);
      boolean standing = claim.isStandingLocked();
      segment.withdrawLocked(claim);
      if (standing && node != null && claim.isRefresh()) {
        segment.invalidateLocked(claim.hash, key);
        announceLocked(node, null);
        segment.removeLocked(node, RemovalCause.EXPLICIT);
      } else if (standing) {
        segment.dropStaleLocked(claim.hash, key);
      }
    } finally {
      keep(segment.unlock());
    }
  }

  /** Starts the pauses that follow a failure, of refreshes and of reads that have a stale value. */
  void fail(FailureKind kind) {
    segment.lock();
    try {
      segment.findLiveLocked(claim.hash, key);
      boolean overruled = claim.hasEndedLocked();
      segment.withdrawLocked(claim);
      if (!overruled && kind != FailureKind.PRIVATE) {
        claim.failedLocked(segment.now());
      }
      if (!overruled && kind == FailureKind.SOURCE) {
        segment.recordLoadFailureLocked(claim.hash, key);
      }
    } finally {
      keep(segment.unlock());
    }
  }

  /** Changes nothing, and runs no user code at all, so that it is safe after any failure. */
  void withdraw() {
    segment.lock();
    try {
      segment.withdrawLocked(claim);
    } finally {
      segment.unlock();
    }
  }

  /** Returns whether it has posted an event that the caller must see delivered. */
  boolean hasAnnounced() {
    return announced;
  }

  @Nullable List<NoticeQueue> takeNotices() {
    List<NoticeQueue> posted = notices;
    notices = null;
    return posted;
  }

  private void announceLocked(@Nullable Node node, @Nullable V value) {
    V old = node == null ? null : context.references().value(node);
    Runnable announcement = context.observer().announceLoad(key, old, value);
    if (announcement != null) {
      segment.announceLocked(claim.hash, key, announcement);
      announced = true;
    }
  }

  private void keep(@Nullable List<NoticeQueue> more) {
    notices = NoticeDispatcher.join(notices, more);
  }
}
