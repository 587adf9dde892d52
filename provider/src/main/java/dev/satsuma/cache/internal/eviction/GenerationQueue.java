package dev.satsuma.cache.internal.eviction;

import dev.satsuma.cache.internal.table.Node;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.function.ObjLongConsumer;
import org.jspecify.annotations.Nullable;

/**
 * A bucket queue of entries by the generation of their last use, though a use only stamps its
 * entry.
 *
 * <p>Each recent generation has a bucket, which is a list of entries. An entry stays in its bucket
 * until it is the first of all; if it has been used since, it then moves to the bucket of its
 * stamp. An entry moves at most once for each use, so the cost is amortised constant. Buckets that
 * fall out of the span are joined into one, whose entries leave in the order in which they came.
 */
final class GenerationQueue {
  /** Four times the generations in which insertions replace the whole cache; a power of two. */
  static final int SPAN = 256;

  private final GenerationClock clock;
  private final Node beyondSpan = NodeList.sentinel();

  /** The buckets from {@link #oldest} to {@link #newest}, each made when it is first needed. */
  private final @Nullable Node[] buckets = new Node[SPAN];

  /** The sentinels of former buckets. */
  private final Deque<Node> spares = new ArrayDeque<>(0);

  private final boolean reusesBuckets;

  private long oldest;
  private long newest;

  GenerationQueue(GenerationClock clock) {
    this(clock, /* reusesBuckets= */ false);
  }

  private GenerationQueue(GenerationClock clock, boolean reusesBuckets) {
    this.clock = clock;
    this.reusesBuckets = reusesBuckets;
  }

  /** Returns a queue that stops allocating, at the price of keeping up to {@link #SPAN} buckets. */
  static GenerationQueue reusingBuckets(GenerationClock clock) {
    return new GenerationQueue(clock, /* reusesBuckets= */ true);
  }

  /** Adds an entry that has just been stamped, after all others. */
  void addLast(Node node) {
    catchUp();
    NodeList.insertBefore(bucket(newest), node);
  }

  /** Adds an unlinked entry by its stamp, but never behind the entry that was added last. */
  void insert(Node node) {
    catchUp();
    insert(node, lastUse(node));
  }

  /** Returns the least recently used entry. */
  @Nullable Node first() {
    catchUp();
    // Readers stamp while this runs, but entries only move towards newest, which stands still.
    for (Node node; (node = NodeList.next(beyondSpan)) != beyondSpan; ) {
      if (!moveIfUsedAfter(newest - SPAN, node)) {
        return node;
      }
    }
    while (true) {
      Node bucket = buckets[slot(oldest)];
      for (Node node; bucket != null && (node = NodeList.next(bucket)) != bucket; ) {
        if (!moveIfUsedAfter(oldest, node)) {
          return node;
        }
      }
      if (oldest == newest) {
        return null;
      }
      retire(oldest++);
    }
  }

  /** Visits each entry with its recency. Within a generation, being used ranks above being new. */
  void forEach(ObjLongConsumer<Node> action) {
    visit(beyondSpan, Long.MIN_VALUE, action);
    for (long generation = oldest; generation <= newest; generation++) {
      Node bucket = buckets[slot(generation)];
      if (bucket != null) {
        visit(bucket, generation, action);
      }
    }
  }

  private void visit(Node bucket, long generation, ObjLongConsumer<Node> action) {
    NodeList.forEach(
        bucket,
        node -> {
          long used = clock.generationOf(node.stamp);
          action.accept(node, 2 * used + (used > generation ? 1 : 0));
        });
  }

  private boolean moveIfUsedAfter(long generation, Node node) {
    long used = lastUse(node);
    if (used <= generation) {
      return false;
    }
    NodeList.unlink(node);
    insert(node, used);
    return true;
  }

  private void insert(Node node, long generation) {
    if (generation <= newest - SPAN) {
      NodeList.insertBefore(beyondSpan, node);
    } else {
      Node bucket = bucket(generation);
      NodeList.insertBefore(generation == newest ? NodeList.next(bucket) : bucket, node);
      oldest = Math.min(oldest, generation);
    }
  }

  private long lastUse(Node node) {
    return Math.min(newest, clock.generationOf(node.stamp));
  }

  private Node bucket(long generation) {
    Node bucket = buckets[slot(generation)];
    if (bucket == null) {
      bucket = spares.isEmpty() ? NodeList.sentinel() : spares.pop();
      buckets[slot(generation)] = bucket;
    }
    return bucket;
  }

  /** Gives up a generation's bucket, whose entries have left or moved. */
  private void retire(long generation) {
    Node bucket = buckets[slot(generation)];
    if (bucket != null) {
      buckets[slot(generation)] = null;
      if (reusesBuckets) {
        spares.push(NodeList.emptied(bucket));
      }
    }
  }

  private static int slot(long generation) {
    return (int) generation & (SPAN - 1);
  }

  /** Moves the span to end at the present generation. */
  private void catchUp() {
    long now = clock.now();
    if (now == newest) {
      return;
    }
    long start = now - SPAN + 1;
    for (; oldest < start && oldest <= newest; oldest++) {
      Node bucket = buckets[slot(oldest)];
      if (bucket != null) {
        NodeList.appendAll(bucket, beyondSpan);
        retire(oldest);
      }
    }
    oldest = Math.max(oldest, start);
    newest = now;
  }
}
