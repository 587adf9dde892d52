package dev.satsuma.cache.internal.segment;

import dev.satsuma.cache.RemovalCause;
import dev.satsuma.cache.Weigher;
import dev.satsuma.cache.internal.Checks;
import dev.satsuma.cache.internal.Condition;
import dev.satsuma.cache.internal.Lifetimes;
import dev.satsuma.cache.internal.notification.Mailbox;
import dev.satsuma.cache.internal.table.Node;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The plain write, and the steps that it shares with loads and holds. */
final class Writes<K, V> {
  private final Engine<K, V> engine;
  private final @Nullable Weigher<? super K, ? super V> weigher;

  Writes(Engine<K, V> engine, @Nullable Weigher<? super K, ? super V> weigher) {
    this.engine = engine;
    this.weigher = weigher;
  }

  @Nullable V write(int hash, K key, @Nullable V value, Condition condition, long lifetime) {
    if (value != null
        && lifetime == Lifetimes.BY_RULE
        && !(engine.deadlines.rule() instanceof Lifetimes.Fixed)) {
      return engine.holds().write(key, value, condition);
    }
    int weight = value == null ? 0 : weigh(key, value);
    Segment<K, V> segment = engine.segmentFor(hash);
    Node node = segment.lockKey(hash, key);
    try {
      V previous = node == null ? null : engine.references.value(node);
      if (!condition.holds(previous != null)) {
        if (node != null) {
          engine.recency.recordUseLocked(node);
          segment.thawLocked(node, key);
        }
        return previous;
      }
      segment.overruleLoadsLocked(hash, key);
      if (value != null) {
        segment.storeLocked(node, hash, key, stage(key, value, weight, previous != null, lifetime));
      } else if (node != null) {
        segment.removeLocked(node, RemovalCause.EXPLICIT);
      }
      return previous;
    } finally {
      finish(segment, unlock(segment));
    }
  }

  int weigh(K key, V value) {
    return weigher == null ? 1 : (int) Checks.notNegative(weigher.weigh(key, value), "A weight");
  }

  Staged<V> stage(K key, V value, int weight, boolean present, long lifetime) {
    if (lifetime != Lifetimes.BY_RULE) {
      return new Staged<>(value, weight, lifetime, true);
    }
    Lifetimes<K, V> rule = engine.deadlines.rule();
    return new Staged<>(
        value, weight, present ? rule.onUpdate(key, value) : rule.onCreate(key, value), false);
  }

  /** Cleans and evicts in a segment that was written, unlocks it, and returns its mail. */
  @Nullable List<Mailbox> unlock(Segment<K, V> segment) {
    List<Mailbox> mail;
    try {
      segment.expireIfDueLocked();
      engine.bound.makeRoomLocked(segment);
    } finally {
      mail = segment.unlock();
    }
    return mail;
  }

  /**
   * Does what a write owes once it has given up its lock and its claim. The bound comes first, so
   * that a slow listener cannot keep the cache over it.
   */
  void finish(Segment<K, V> segment, @Nullable List<Mailbox> mail) {
    try {
      mail = engine.bound.enforce(segment.index, mail);
    } finally {
      engine.courier.deliver(mail);
    }
    if (segment.wheel != null) {
      // Reading the time unlocked is safe: any value it has had is in the past.
      engine.janitor.expireSome(segment.now);
      engine.janitor.collectSome();
    } else {
      engine.janitor.tidy();
    }
  }
}
