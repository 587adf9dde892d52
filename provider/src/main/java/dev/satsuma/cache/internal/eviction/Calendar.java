package dev.satsuma.cache.internal.eviction;

import dev.satsuma.cache.internal.table.Node;
import java.util.function.ObjLongConsumer;
import org.jspecify.annotations.Nullable;

/**
 * Entries in the order of their last use, to the generation, though a use only stamps its entry.
 *
 * <p>Each recent generation has a page, which is a ring of entries. An entry stays where it was
 * filed until it is the first of all; if it has been used since, it is then filed again under its
 * stamp. Each move is paid for by a hit, so the cost is amortised constant. Pages that fall out of
 * the span are joined into one, whose entries leave in the order in which they were filed.
 */
final class Calendar {
  /** Four times the generations in which insertions replace the whole cache; a power of two. */
  static final int SPAN = 256;

  private final Generations clock;
  private final Node ancient = Ring.sentinel();

  /** The pages from {@link #oldest} to {@link #newest}, each made when it is first needed. */
  private final @Nullable Node[] pages = new Node[SPAN];

  private long oldest;
  private long newest;

  Calendar(Generations clock) {
    this.clock = clock;
  }

  /** Files an entry that has just been stamped, after all others. */
  void add(Node node) {
    catchUp();
    Ring.insertBefore(page(newest), node);
  }

  /** Files an entry that is in no ring under its stamp, but before the entry added last. */
  void file(Node node) {
    catchUp();
    file(node, lastUse(node));
  }

  /** Returns the least recently used entry. */
  @Nullable Node first() {
    catchUp();
    // Readers stamp while this runs, but entries only move towards newest, which stands still.
    for (Node node; (node = Ring.next(ancient)) != ancient; ) {
      if (!refileIfUsedAfter(newest - SPAN, node)) {
        return node;
      }
    }
    while (true) {
      Node page = pages[slot(oldest)];
      for (Node node; page != null && (node = Ring.next(page)) != page; ) {
        if (!refileIfUsedAfter(oldest, node)) {
          return node;
        }
      }
      if (oldest == newest) {
        return null;
      }
      pages[slot(oldest++)] = null;
    }
  }

  /** Visits each entry with its recency. Within a generation, being used ranks above being new. */
  void forEach(ObjLongConsumer<Node> action) {
    visit(ancient, Long.MIN_VALUE, action);
    for (long generation = oldest; generation <= newest; generation++) {
      Node page = pages[slot(generation)];
      if (page != null) {
        visit(page, generation, action);
      }
    }
  }

  private void visit(Node page, long filed, ObjLongConsumer<Node> action) {
    Ring.forEach(
        page,
        node -> {
          long used = clock.generationOf(node.stamp);
          action.accept(node, 2 * used + (used > filed ? 1 : 0));
        });
  }

  private boolean refileIfUsedAfter(long generation, Node node) {
    long used = lastUse(node);
    if (used <= generation) {
      return false;
    }
    Ring.unlink(node);
    file(node, used);
    return true;
  }

  private void file(Node node, long generation) {
    if (generation <= newest - SPAN) {
      Ring.insertBefore(ancient, node);
    } else {
      Node page = page(generation);
      Ring.insertBefore(generation == newest ? Ring.next(page) : page, node);
      oldest = Math.min(oldest, generation);
    }
  }

  private long lastUse(Node node) {
    return Math.min(newest, clock.generationOf(node.stamp));
  }

  private Node page(long generation) {
    Node page = pages[slot(generation)];
    if (page == null) {
      page = Ring.sentinel();
      pages[slot(generation)] = page;
    }
    return page;
  }

  private static int slot(long generation) {
    return (int) generation & (SPAN - 1);
  }

  private void catchUp() {
    long now = clock.generation;
    if (now == newest) {
      return;
    }
    long start = now - SPAN + 1;
    for (; oldest < start && oldest <= newest; oldest++) {
      Node page = pages[slot(oldest)];
      if (page != null) {
        Ring.appendAll(page, ancient);
        pages[slot(oldest)] = null;
      }
    }
    oldest = Math.max(oldest, start);
    newest = now;
  }
}
