package dev.satsuma.cache.internal.segment;

import dev.satsuma.cache.internal.Condition;
import dev.satsuma.cache.internal.Failures;
import dev.satsuma.cache.internal.Hold;
import dev.satsuma.cache.internal.Lifetimes;
import dev.satsuma.cache.internal.claim.Claim;
import dev.satsuma.cache.internal.claim.Gate;
import dev.satsuma.cache.internal.table.Node;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;

/** Takes the exclusive claims under which computes, processors and writers run. */
public final class Holds<K, V> {
  private final Engine<K, V> engine;

  /** Keys are taken in the order of their hashes. Batches with a tie take turns through this. */
  private final AtomicReference<@Nullable Gate> tieBreaker = new AtomicReference<>();

  Holds(Engine<K, V> engine) {
    this.engine = engine;
  }

  /** What a new hold does about a load of its key that is running. */
  private enum OnLoad {
    SET_ASIDE,
    SET_ASIDE_UNLESS_MINE,
    WAIT
  }

  /** Claims a key for a write, which may overrule a load that this same thread is running. */
  public Hold<K, V> hold(K key) {
    return take(key, engine.references.hash(key), OnLoad.SET_ASIDE);
  }

  /** Claims a key for a function, which a loader may not run on its own key. */
  public Hold<K, V> holdToCompute(K key) {
    return take(key, engine.references.hash(key), OnLoad.SET_ASIDE_UNLESS_MINE);
  }

  /** Claims a key for a function that supplies an absent value, once no loader is doing that. */
  public Hold<K, V> holdAfterLoad(K key) {
    return take(key, engine.references.hash(key), OnLoad.WAIT);
  }

  private KeyHold<K, V> take(K key, int hash, OnLoad onLoad) {
    Segment<K, V> segment = engine.segmentFor(hash);
    while (true) {
      Claim load;
      Node node = segment.lockKey(hash, key);
      try {
        load = segment.claimLocked(hash, key);
        if (load == null || !mustWait(load, onLoad)) {
          V value = node == null ? null : engine.references.value(node);
          Claim claim = new Claim(hash, key, Claim.Kind.EXCLUSIVE, node, Thread.currentThread());
          KeyHold<K, V> hold = new KeyHold<>(engine, segment, claim, key, value);
          segment.holdLocked(claim, load);
          return hold;
        }
      } finally {
        segment.unlockAndNotify();
      }
      load.await();
    }
  }

  /** A refresh, or a load that no thread has started, has no owner and may never end. */
  private static boolean mustWait(Claim load, OnLoad onLoad) {
    return switch (onLoad) {
      case SET_ASIDE -> false;
      case SET_ASIDE_UNLESS_MINE -> load.isMine();
      case WAIT -> load.owner != null;
    };
  }

  /** Claims all of some distinct keys or none, without deadlock whatever their order. */
  public List<Hold<K, V>> holdAll(Collection<K> keys) {
    record Hashed<T>(T key, int hash) {}
    List<Hashed<K>> sorted = new ArrayList<>(keys.size());
    keys.forEach(key -> sorted.add(new Hashed<>(key, engine.references.hash(key))));
    sorted.sort(Comparator.comparingInt(Hashed::hash));
    boolean tied = sorted.stream().mapToInt(Hashed::hash).distinct().count() < sorted.size();
    Gate turn = tied ? takeTurn() : null;
    List<KeyHold<K, V>> taken = new ArrayList<>(sorted.size());
    try {
      for (Hashed<K> next : sorted) {
        taken.add(take(next.key(), next.hash(), OnLoad.SET_ASIDE));
      }
    } finally {
      if (turn != null) {
        tieBreaker.set(null);
        turn.open();
      }
      if (taken.size() < sorted.size()) {
        taken.forEach(KeyHold::release);
        Failures.forEach(taken, KeyHold::close);
      }
    }
    return Collections.unmodifiableList(taken);
  }

  private Gate takeTurn() {
    Gate mine = new Gate(0, this, Thread.currentThread());
    for (Gate other; (other = tieBreaker.compareAndExchange(null, mine)) != null; ) {
      other.await();
    }
    return mine;
  }

  /** A write whose expiry rule is user code, and depends on whether the key is present. */
  @Nullable V write(K key, V value, Condition condition) {
    if (condition == Condition.IF_PRESENT && engine.peek(key) == null) {
      return null;
    }
    try (Hold<K, V> hold = hold(key)) {
      if (condition.holds(hold.value() != null)) {
        hold.set(value, Lifetimes.BY_RULE);
        hold.commit();
      }
      return hold.value();
    }
  }
}
