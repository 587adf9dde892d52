package dev.satsuma.cache.internal.segment;

import static org.assertj.core.api.Assertions.assertThat;

import dev.satsuma.cache.Cache;
import dev.satsuma.cache.internal.Lifetimes;
import dev.satsuma.cache.internal.table.Node;
import dev.satsuma.cache.internal.table.Tables;
import dev.satsuma.cache.internal.table.TimedNode;
import dev.satsuma.cache.internal.view.ManualCache;
import java.lang.ref.Reference;
import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Set;

/** Checks the inner structure of an engine that no thread is using, and reaches into it. */
public final class Structure {
  private Structure() {}

  public static <K, V> Engine<K, V> engineOf(Cache<K, V> cache) {
    return ((ManualCache<K, V>) cache).engine();
  }

  public static void validate(Cache<?, ?> cache) {
    validate(engineOf(cache));
  }

  /** Fails unless tables, orders, timers and weights agree, and no work is left half done. */
  public static <K, V> void validate(Engine<K, V> engine) {
    long weight = 0;
    for (Segment<K, V> segment : engine.segments) {
      check(segment.lock.tryLock(), "a segment is still locked");
      try {
        weight += validateLocked(engine, segment);
      } finally {
        segment.lock.unlock();
      }
    }
    check(engine.watches.size() == 0, "a bulk load left its watch");
    assertThat(engine.bound.weightedSize()).as("total weight").isEqualTo(weight);
    assertThat(weight).as("total weight").isLessThanOrEqualTo(engine.bound.maximum);
  }

  private static <K, V> long validateLocked(Engine<K, V> engine, Segment<K, V> segment) {
    check(segment.claims.size() == 0 && segment.claims.snapshot().isEmpty(), "a claim is left");
    check(segment.mailboxes.sizeLocked() == 0, "a mailbox is left");
    check(!segment.mailboxes.hasPostedLocked(), "mail is left");
    check(segment.gained == 0, "gained weight was not published");
    List<Node> nodes = segment.table.snapshot();
    check(nodes.size() == segment.table.size(), "a table miscounts");
    boolean bounded = engine.bound.maximum().isPresent();
    Set<Node> ordered = Collections.newSetFromMap(new IdentityHashMap<>());
    segment.order.forEach((node, heat) -> check(ordered.add(node), "an entry is ordered twice"));
    long weight = 0;
    for (Node node : nodes) {
      check(node.value != null, "a removed entry is in a table");
      check(engine.segmentFor(node.hash) == segment, "an entry is in the wrong segment");
      K key = engine.references.key(node);
      check(
          key == null
              || engine.references.hash(key) != node.hash
              || segment.table.find(node.hash, key) == node,
          "a key does not lead to its entry");
      check(ordered.remove(node) == (bounded && node.weight() > 0), "table and order disagree");
      check(node.newer() == null || node.newer().older() == node, "an order's links are broken");
      if (node instanceof TimedNode timed) {
        validateTimer(engine, segment, timed);
      }
      weight += bounded ? node.weight() : 1;
    }
    check(ordered.isEmpty(), "an order holds an entry that has left");
    return weight;
  }

  /** Links that lead only to live entries or to a bucket show that the wheel has no stray. */
  private static <K, V> void validateTimer(
      Engine<K, V> engine, Segment<K, V> segment, TimedNode node) {
    long deadline = TimedNode.time(node.deadline);
    TimedNode next = node.nextTimer;
    check(deadline == Lifetimes.FOREVER || next != null, "an entry with a deadline has no timer");
    if (next != null) {
      check(next.previousTimer == node, "a timer's links are broken");
      check(next.value != null || next.hash == 0, "a stray timer");
      check(segment.due <= (deadline | ((1 << 20) - 1)), "a segment will wake too late");
      check(engine.janitor.due() <= segment.due, "the janitor will wake too late");
    }
  }

  private static void check(boolean condition, String fault) {
    if (!condition) {
      throw new AssertionError("Invalid structure: " + fault);
    }
  }

  /** Returns the index of the segment that a key belongs to. */
  public static int segmentOf(Cache<?, ?> cache, Object key) {
    Engine<?, ?> engine = engineOf(cache);
    return engine.segmentFor(engine.references.hash(key)).index;
  }

  /** Runs an action while this thread holds every segment's lock. */
  public static void whileLocked(Cache<?, ?> cache, Runnable action) {
    Engine<?, ?> engine = engineOf(cache);
    engine.segments.forEach(segment -> segment.lock.lock());
    try {
      action.run();
    } finally {
      engine.segments.forEach(segment -> segment.lock.unlock());
    }
  }

  /** Runs an action between a write's finding of a key's entry and its use of it. */
  public static void whileFound(Cache<?, ?> cache, Object key, Runnable action) {
    Engine<?, ?> engine = engineOf(cache);
    int hash = engine.references.hash(key);
    Segment<?, ?> segment = engine.segmentFor(hash);
    assertThat(segment.lockKey(hash, key)).isNotNull();
    try {
      action.run();
    } finally {
      segment.unlockAndNotify();
    }
  }

  public static int bucketsOf(Cache<?, ?> cache) {
    return engineOf(cache).segments.stream().mapToInt(s -> Tables.buckets(s.table)).sum();
  }

  /** Returns the number of entries that did not fit their chains. */
  public static int overflowOf(Cache<?, ?> cache) {
    return engineOf(cache).segments.stream().mapToInt(s -> Tables.overflow(s.table)).sum();
  }

  /** Returns the object that records reads, for a test of its size. */
  public static Object recencyOf(Cache<?, ?> cache) {
    return engineOf(cache).recency;
  }

  /** Does to a key's weak or soft value what the garbage collector would. */
  public static void collectValue(Cache<?, ?> cache, Object key) {
    Engine<?, ?> engine = engineOf(cache);
    int hash = engine.references.hash(key);
    ((Reference<?>) engine.segmentFor(hash).table.find(hash, key).value).enqueue();
  }
}
