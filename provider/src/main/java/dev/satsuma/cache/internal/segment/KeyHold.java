package dev.satsuma.cache.internal.segment;

import static java.util.Objects.requireNonNull;

import dev.satsuma.cache.RemovalCause;
import dev.satsuma.cache.internal.Hold;
import dev.satsuma.cache.internal.claim.Claim;
import dev.satsuma.cache.internal.notification.Mailbox;
import dev.satsuma.cache.internal.table.Node;
import dev.satsuma.cache.internal.table.TimedNode;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A {@link Hold} on a key of an engine. */
final class KeyHold<K, V> implements Hold<K, V> {
  private enum Outcome {
    NOTHING,
    TOUCH,
    STORE,
    REMOVE
  }

  private final Engine<K, V> engine;
  private final Segment<K, V> segment;
  private final Claim claim;
  private final K key;
  private final @Nullable V value;

  private Outcome outcome = Outcome.NOTHING;
  private long lifetimeAfterRead;
  private @Nullable Staged<V> staged;
  private @Nullable Runnable announcement;
  private @Nullable List<Mailbox> mail;

  KeyHold(Engine<K, V> engine, Segment<K, V> segment, Claim claim, K key, @Nullable V value) {
    this.engine = engine;
    this.segment = segment;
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

  @Override
  public void touch() {
    if (value != null) {
      lifetimeAfterRead = engine.deadlines.rule().onRead(key, value);
      outcome = Outcome.TOUCH;
    }
  }

  @Override
  public boolean set(V newValue, long lifetime) {
    staged =
        engine.writes.stage(
            key, newValue, engine.writes.weigh(key, newValue), value != null, lifetime);
    outcome = Outcome.STORE;
    return value != null || staged.lifetime() != 0;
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
    segment.lock.lock();
    try {
      applyLocked();
    } finally {
      try {
        mail = engine.writes.unlock(segment);
      } finally {
        claim.open();
      }
    }
  }

  private void applyLocked() {
    // Only an entry whose key was mutated can have left while it was held.
    Node node = claim.node == null || claim.node.value == null ? null : claim.node;
    if (outcome == Outcome.STORE || outcome == Outcome.REMOVE) {
      segment.withdrawLocked(claim);
      engine.watches.written(claim.hash);
    } else {
      segment.yieldLocked(claim);
    }
    try {
      segment.readClockLocked();
      if (announcement != null) {
        segment.mailboxes.announceLocked(claim.hash, key, announcement);
      }
      if (outcome == Outcome.STORE) {
        segment.storeLocked(node, claim.hash, key, requireNonNull(staged));
      } else if (node != null && outcome == Outcome.REMOVE) {
        segment.removeLocked(node, RemovalCause.EXPLICIT);
      } else if (node != null && outcome == Outcome.TOUCH) {
        engine.recency.recordUseLocked(node);
        if (node instanceof TimedNode timed) {
          engine.deadlines.read(timed, timed.deadline, lifetimeAfterRead, segment.now);
        }
      }
    } finally {
      // Eviction and expiry pass over a held entry by dropping it from their lists.
      if (node != null && node.value != null) {
        segment.attachLocked(node);
        segment.thawLocked(node, key);
      }
    }
  }

  /** Gives up the key if that has not happened, without calling any listener. */
  void release() {
    if (claim.state == Claim.State.STANDING) {
      outcome = Outcome.NOTHING;
      announcement = null;
      commit();
    }
  }

  @Override
  public void close() {
    release();
    List<Mailbox> posted = mail;
    mail = null;
    engine.writes.finish(segment, posted);
  }
}
