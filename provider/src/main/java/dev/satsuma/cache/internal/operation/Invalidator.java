package dev.satsuma.cache.internal.operation;

import static java.util.Objects.requireNonNullElse;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import dev.satsuma.cache.RemovalCause;
import dev.satsuma.cache.internal.ExclusiveClaim;
import dev.satsuma.cache.internal.claim.Claim;
import dev.satsuma.cache.internal.claim.OwnedLatch;
import dev.satsuma.cache.internal.claim.WaitGroup;
import dev.satsuma.cache.internal.claim.WriteWatchList;
import dev.satsuma.cache.internal.notification.NoticeDispatcher;
import dev.satsuma.cache.internal.segment.Segment;
import dev.satsuma.cache.internal.segment.SegmentContext;
import dev.satsuma.cache.internal.segmentset.KeyLocker;
import dev.satsuma.cache.internal.segmentset.SegmentSet;
import dev.satsuma.cache.internal.sizing.AccessRecorder;
import dev.satsuma.cache.internal.table.Node;
import dev.satsuma.cache.internal.table.References;
import dev.satsuma.cache.internal.table.TimedNode;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.function.BiPredicate;
import java.util.function.Consumer;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** Removes entries and cancels loads across all segments, holding one lock at a time. */
public final class Invalidator<K, V> {
  private final SegmentSet<K, V> segments;
  private final References<K, V> references;
  private final WriteWatchList watches;
  private final KeyLocker<K, V> locker;
  private final ClaimAcquirer<K, V> claims;
  private final NoticeDispatcher dispatcher;
  private final WaitGroup waits;
  private final @Nullable AccessRecorder recorder;

  public Invalidator(
      SegmentSet<K, V> segments,
      SegmentContext<K, V> context,
      KeyLocker<K, V> locker,
      ClaimAcquirer<K, V> claims,
      NoticeDispatcher dispatcher,
      WaitGroup waits) {
    this.segments = segments;
    this.references = context.references();
    this.watches = context.watches();
    this.locker = locker;
    this.claims = claims;
    this.dispatcher = dispatcher;
    this.waits = waits;
    this.recorder = context.recorder();
  }

  /** Removes every entry, and discards every load and stale value. */
  public void invalidateAll() {
    invalidateAll(() -> removeIf(node -> true, RemovalCause.EXPLICIT));
  }

  /**
   * Discards every load in progress, waits for the exclusive claims that there are now, has the
   * caller remove the entries, and then drops the stale values.
   */
  public void invalidateAll(Runnable removeEntries) {
    if (recorder != null) {
      recorder.cleared();
    }
    watches.allWritten();
    awaitExclusiveClaims(forEachSegment(Segment::withdrawLoadsLocked));
    try {
      removeEntries.run();
    } finally {
      dropStaleIf((key, value) -> true);
    }
  }

  /**
   * Like {@link #invalidateAll(Runnable)}, for the entries that pass a test. The loads in progress
   * go on, and apply the test to their results.
   */
  public void invalidateIf(BiPredicate<? super K, ? super V> test, Runnable removeMatches) {
    @SuppressWarnings("unchecked") // Only this cache's keys and values are tested.
    BiPredicate<Object, Object> untyped = (BiPredicate<Object, Object>) test;
    watches.filter(untyped);
    awaitExclusiveClaims(forEachSegment(segment -> segment.filterLoadsLocked(untyped)));
    try {
      if (recorder == null) {
        removeMatches.run();
      } else {
        recorder.removeMatches(removeMatches, segments::nodes);
      }
    } finally {
      // This comes last, as an entry may expire while the others are being removed.
      dropStaleIf(test);
    }
  }

  /** Removes the entries that pass a test, and keeps the loads in progress from storing any. */
  public void invalidateIf(BiPredicate<? super K, ? super V> test) {
    invalidateIf(
        test, () -> segments.nodes().forEachRemaining(node -> removeIfMatches(node, test)));
  }

  private void removeIfMatches(Node node, BiPredicate<? super K, ? super V> test) {
    K key = references.key(node);
    V seen = references.value(node);
    if (key == null || seen == null || !test.test(key, seen)) {
      return;
    }
    ExclusiveClaim<K, V> claim;
    try {
      claim = claims.claim(key);
    } catch (OwnedLatch.CycleException holderWaitsForThisThread) {
      remove(node, same -> true, RemovalCause.EXPLICIT);
      return;
    }
    try (claim) {
      V value = claim.value();
      if (value != null && (value == seen || test.test(key, value))) {
        claim.remove();
        claim.commit();
      }
    }
  }

  /** Removes every entry that is not held, and discards every load, without waiting for anyone. */
  public void discard() {
    watches.allWritten();
    forEachSegment(Segment::withdrawLoadsLocked);
    for (Iterator<Node> nodes = segments.nodes(); nodes.hasNext(); ) {
      Node node = nodes.next();
      Segment<K, V> segment = segments.forHash(node.hash);
      segment.lock();
      try {
        if (node.value != null && !segment.isHeldLocked(node)) {
          segment.removeLocked(node, RemovalCause.EXPLICIT);
        }
      } finally {
        dispatcher.deliver(segment.unlock());
      }
    }
    dropStaleIf((key, value) -> true);
  }

  /** Runs an action under each segment's lock, and returns the exclusive claims that were there. */
  @CanIgnoreReturnValue
  private List<Claim> forEachSegment(Consumer<Segment<K, V>> action) {
    List<Claim> exclusive = new ArrayList<>();
    for (Segment<K, V> segment : segments) {
      segment.lock();
      try {
        action.accept(segment);
        exclusive.addAll(segment.exclusiveClaimsLocked());
      } finally {
        segment.unlock();
      }
    }
    return exclusive;
  }

  /** A holder that is this thread, or is waiting for it, commits after the invalidation instead. */
  private void awaitExclusiveClaims(List<Claim> exclusive) {
    exclusive.forEach(waits::tryAwait);
  }

  /** Removes matching entries among those present now, so that a listener's additions end it. */
  void removeIf(Predicate<Node> test, RemovalCause cause) {
    List<Node> present = new ArrayList<>();
    segments.nodes().forEachRemaining(present::add);
    for (Node node : present) {
      if (test.test(node)) {
        remove(node, test, cause);
      }
    }
  }

  /**
   * Removes an entry that may have changed since it was listed. It is known by identity, as its key
   * may have been mutated. If it has been replaced by one with a deadline, that one is removed.
   */
  private void remove(Node node, Predicate<Node> test, RemovalCause cause) {
    Segment<K, V> segment = segments.forHash(node.hash);
    K key = references.key(node);
    Node live = null;
    try {
      live = locker.lock(segment, node.hash, key == null ? node : key);
    } catch (OwnedLatch.CycleException holderWaitsForThisThread) {
      // The holder has the old value already, and its result will make a new entry.
      segment.lock();
    }
    try {
      boolean reshaped = live instanceof TimedNode && !(node instanceof TimedNode);
      Node target = node.value != null ? node : reshaped ? live : null;
      if (target != null && test.test(target)) {
        segment.removeLocked(target, requireNonNullElse(segment.causeOfDeathLocked(target), cause));
      }
    } finally {
      dispatcher.deliver(segment.unlock());
    }
  }

  private void dropStaleIf(BiPredicate<? super K, ? super V> test) {
    for (Segment<K, V> segment : segments) {
      List<? extends Node> stale;
      segment.lock();
      try {
        stale = segment.staleValuesLocked();
      } finally {
        segment.unlock();
      }
      for (Node node : stale) {
        K key = references.key(node);
        V value = references.value(node);
        if (key != null && value != null && test.test(key, value)) {
          segment.lock();
          try {
            segment.dropStaleLocked(node);
          } finally {
            segment.unlock();
          }
        }
      }
    }
  }
}
