package dev.satsuma.cache.internal.segment;

import static java.util.Objects.requireNonNullElse;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import dev.satsuma.cache.RemovalCause;
import dev.satsuma.cache.internal.claim.Claim;
import dev.satsuma.cache.internal.table.Node;
import dev.satsuma.cache.internal.table.TimedNode;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Predicate;

/** Removes entries and cancels loads across all segments, holding one lock at a time. */
final class Purges<K, V> {
  private final Engine<K, V> engine;

  Purges(Engine<K, V> engine) {
    this.engine = engine;
  }

  /** Discards every load and refresh in progress, and returns the exclusive claims. */
  @CanIgnoreReturnValue
  List<Claim> cancelLoads() {
    engine.watches.allWritten();
    List<Claim> exclusive = new ArrayList<>();
    for (Segment<K, V> segment : engine.segments) {
      segment.lock.lock();
      try {
        for (Claim claim : segment.claims.snapshot()) {
          Claim load = claim;
          if (claim.kind == Claim.Kind.EXCLUSIVE) {
            exclusive.add(claim);
            load = claim.suspended;
          }
          if (load != null) {
            segment.withdrawLocked(load);
          }
        }
      } finally {
        segment.unlockAndNotify();
      }
    }
    return exclusive;
  }

  /** Removes matching entries among those present now, so that a listener's additions end it. */
  void removeIf(Predicate<Node> test, RemovalCause cause) {
    List<Node> present = new ArrayList<>();
    engine.segments.forEach(segment -> present.addAll(segment.snapshot()));
    for (Node node : present) {
      if (test.test(node)) {
        remove(node, test, cause);
      }
    }
  }

  /** Goes by identity, as a key may have been mutated; by key too, as an entry may change shape. */
  private void remove(Node node, Predicate<Node> test, RemovalCause cause) {
    Segment<K, V> segment = engine.segmentFor(node.hash);
    K key = engine.references.key(node);
    Node live = segment.lockKey(node.hash, key == null ? node : key);
    try {
      boolean reshaped = live instanceof TimedNode && !(node instanceof TimedNode);
      Node target = node.value != null ? node : reshaped ? live : null;
      if (target != null && test.test(target)) {
        segment.removeLocked(target, requireNonNullElse(segment.causeOfDeathLocked(target), cause));
      }
    } finally {
      segment.unlockAndNotify();
    }
  }

  /** Removes every entry that is not held, without waiting for anyone. */
  void discard() {
    cancelLoads();
    for (Segment<K, V> segment : engine.segments) {
      segment.lock.lock();
      try {
        for (Node node : segment.table.snapshot()) {
          if (!segment.isHeldLocked(node)) {
            segment.removeLocked(node, RemovalCause.EXPLICIT);
          }
        }
      } finally {
        segment.unlockAndNotify();
      }
    }
  }
}
