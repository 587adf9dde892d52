package dev.satsuma.cache.internal.segment;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

import dev.satsuma.cache.Cache;
import dev.satsuma.cache.internal.Lifetimes;
import dev.satsuma.cache.internal.claim.WriteWatchList;
import dev.satsuma.cache.internal.engine.Engine;
import dev.satsuma.cache.internal.eviction.EvictionOrder;
import dev.satsuma.cache.internal.expiry.NextExpiry;
import dev.satsuma.cache.internal.segmentset.KeyLocker;
import dev.satsuma.cache.internal.segmentset.SegmentSet;
import dev.satsuma.cache.internal.table.Node;
import dev.satsuma.cache.internal.table.Table;
import dev.satsuma.cache.internal.table.Tables;
import dev.satsuma.cache.internal.table.TimedNode;
import dev.satsuma.cache.internal.view.ManualCache;
import dev.satsuma.testing.Await;
import java.lang.ref.Reference;
import java.lang.reflect.Field;
import java.util.Collection;
import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;

/**
 * Checks the inner structure of an engine that no thread is using, and reaches into it. It reads
 * private fields, so that the engine need not expose them.
 */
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
    for (Segment<K, V> segment : segmentsOf(engine)) {
      check(segment.tryLock(), "a segment is still locked");
      try {
        validateIdleLocked(segment);
        weight += validateEntriesLocked(engine, segment);
      } finally {
        segment.unlock();
      }
    }
    WriteWatchList watches = field(engine.writer(), "watches");
    check(watches.isEmpty(), "a bulk load left its watch");
    check(queuedRefreshes(engine) == 0, "a refresh is still queued");
    check(isEmpty(field(engine, "waits.closeActions")), "an asynchronous caller is still waiting");
    assertThat(engine.policy().weightedSize()).as("total weight").isEqualTo(weight);
    assertThat(weight)
        .as("total weight")
        .isLessThanOrEqualTo(engine.policy().maximum().orElse(Long.MAX_VALUE));
  }

  /** Waits for the cache's own threads to finish what they have in hand, and then validates. */
  public static void validateOnceIdle(Cache<?, ?> cache) {
    try {
      Await.until("the cache is idle", () -> catchThrowable(() -> validate(cache)) == null);
    } finally {
      validate(cache);
    }
  }

  private static void validateIdleLocked(Segment<?, ?> segment) {
    check(isEmpty(field(segment, "claims.table")), "a claim is left");
    check(isEmpty(field(segment, "claims.orphans")), "an orphaned refresh is left");
    check(isEmpty(field(segment, "writers.tails")), "a waiting writer is left");
    check(isEmpty(field(segment, "notices.table")), "a notice is left");
    check(!segment.hasNoticesLocked(), "a posted notice is left");
    check(segment.gainedWeightLocked() == 0, "gained weight was not published");
  }

  private static <K, V> long validateEntriesLocked(Engine<K, V> engine, Segment<K, V> segment) {
    Table<Node> table = tableOf(segment);
    List<Node> nodes = table.snapshot();
    check(nodes.size() == table.size(), "a table miscounts");
    boolean bounded = engine.policy().maximum().isPresent();
    Set<Node> ordered = Collections.newSetFromMap(new IdentityHashMap<>());
    EvictionOrder order = field(segment, "order");
    order.forEach((node, heat) -> check(ordered.add(node), "an entry is ordered twice"));
    long weight = 0;
    for (Node node : nodes) {
      check(node.value != null, "a removed entry is in a table");
      check(segmentsOf(engine).forHash(node.hash) == segment, "an entry is in the wrong segment");
      K key = engine.references().key(node);
      check(
          key == null
              || engine.references().hash(key) != node.hash
              || table.find(node.hash, key) == node,
          "a key does not lead to its entry");
      check(ordered.remove(node) == (bounded && node.weight() > 0), "table and order disagree");
      check(node.newer() == null || node.newer().older() == node, "an order's links are broken");
      if (node instanceof TimedNode timed) {
        validateTimer(engine, segment, timed);
      }
      weight += bounded ? node.weight() : 1;
    }
    check(ordered.isEmpty(), "an order holds an entry that has left");
    for (Node stale : segment.staleValuesLocked()) {
      K key = engine.references().key(stale);
      check(key == null || table.find(stale.hash, key) == null, "a live key has a stale value");
      validateTimer(engine, segment, (TimedNode) stale);
      weight += bounded ? stale.weight() : 0;
    }
    return weight;
  }

  /** Links that lead only to live entries or to a bucket show that the wheel has no stray. */
  private static void validateTimer(Engine<?, ?> engine, Segment<?, ?> segment, TimedNode node) {
    long deadline = TimedNode.time(node.deadline);
    TimedNode next = node.nextTimer;
    check(deadline == Lifetimes.FOREVER || next != null, "an entry with a deadline has no timer");
    if (next != null) {
      NextExpiry nextExpiry = field(engine.reader(), "nextExpiry");
      check(next.previousTimer == node, "a timer's links are broken");
      check(next.value != null || next.hash == 0, "a stray timer");
      check(segment.due() <= (deadline | ((1 << 20) - 1)), "a segment will wake too late");
      check(nextExpiry.time() <= segment.due(), "the cleaner will wake too late");
    }
  }

  private static void check(boolean condition, String fault) {
    if (!condition) {
      throw new AssertionError("Invalid structure: " + fault);
    }
  }

  private static boolean isEmpty(Object holder) {
    return holder instanceof Table<?> table
        ? table.size() == 0 && table.snapshot().isEmpty()
        : ((Collection<?>) holder).isEmpty();
  }

  private static int queuedRefreshes(Engine<?, ?> engine) {
    Collection<?> gathering = field(engine, "refresher.queue.gathering");
    Collection<?> ready = field(engine, "refresher.queue.ready");
    return gathering.size() + ready.size();
  }

  /** Returns the number of expired values that are kept for failed loads. */
  public static int staleValuesOf(Cache<?, ?> cache) {
    int count = 0;
    for (Segment<?, ?> segment : segmentsOf(engineOf(cache))) {
      count += segment.staleValuesLocked().size();
    }
    return count;
  }

  /** Returns the index of the segment that a key belongs to. */
  public static int segmentOf(Cache<?, ?> cache, Object key) {
    return segmentFor(engineOf(cache), key).index();
  }

  /** Runs an action while this thread holds every segment's lock. */
  public static void whileLocked(Cache<?, ?> cache, Runnable action) {
    SegmentSet<?, ?> segments = segmentsOf(engineOf(cache));
    segments.forEach(Segment::lock);
    try {
      action.run();
    } finally {
      segments.forEach(Segment::unlock);
    }
  }

  /** Runs an action between a write's finding of a key's entry and its use of it. */
  public static <K, V> void whileFound(Cache<K, V> cache, Object key, Runnable action) {
    Engine<K, V> engine = engineOf(cache);
    Segment<K, V> segment = segmentFor(engine, key);
    KeyLocker<K, V> locker = field(engine.writer(), "locker");
    assertThat(locker.lock(segment, engine.references().hash(key), key)).isNotNull();
    try {
      action.run();
    } finally {
      segment.unlock();
    }
  }

  public static int bucketsOf(Cache<?, ?> cache) {
    return Stream.of(segmentsOf(engineOf(cache)).tables()).mapToInt(Tables::buckets).sum();
  }

  /** Returns the number of entries that did not fit their chains. */
  public static int overflowOf(Cache<?, ?> cache) {
    return Stream.of(segmentsOf(engineOf(cache)).tables()).mapToInt(Tables::overflow).sum();
  }

  /** Returns the object that records reads, for a test of its size. */
  public static Object evictionPolicyOf(Cache<?, ?> cache) {
    return field(engineOf(cache).reader(), "evictionPolicy");
  }

  /** Does to a key's weak or soft value what the garbage collector would. */
  public static void collectValue(Cache<?, ?> cache, Object key) {
    Engine<?, ?> engine = engineOf(cache);
    Node node = tableOf(segmentFor(engine, key)).find(engine.references().hash(key), key);
    ((Reference<?>) node.value).enqueue();
  }

  private static <K, V> SegmentSet<K, V> segmentsOf(Engine<K, V> engine) {
    return field(engine, "segments");
  }

  private static <K, V> Segment<K, V> segmentFor(Engine<K, V> engine, Object key) {
    return segmentsOf(engine).forHash(engine.references().hash(key));
  }

  private static Table<Node> tableOf(Segment<?, ?> segment) {
    return field(segment, "table");
  }

  /** Follows a path of private fields, such as "claims.table". */
  @SuppressWarnings({"unchecked", "TypeParameterUnusedInFormals"})
  private static <T> T field(Object start, String path) {
    Object value = start;
    for (String name : path.split("\\.", -1)) {
      try {
        Field field = value.getClass().getDeclaredField(name);
        field.setAccessible(true);
        value = field.get(value);
      } catch (ReflectiveOperationException e) {
        throw new LinkageError(path, e);
      }
    }
    return (T) value;
  }
}
