package dev.satsuma.cache.internal.eviction;

import static java.util.Objects.requireNonNull;

import dev.satsuma.cache.internal.table.Node;
import java.util.function.Consumer;

/**
 * Circular, doubly linked lists of entries. A list is known by its sentinel, which the oldest entry
 * follows.
 */
final class NodeList {
  private NodeList() {}

  /** Returns the sentinel of a new, empty list. */
  static Node sentinel() {
    return emptied(new Node.Ordered(0, NodeList.class));
  }

  /** Makes a sentinel that of an empty list, whatever it has been linked to. */
  static Node emptied(Node sentinel) {
    sentinel.setOlder(sentinel);
    sentinel.setNewer(sentinel);
    return sentinel;
  }

  static Node next(Node node) {
    return requireNonNull(node.newer());
  }

  static void insertBefore(Node position, Node node) {
    Node older = requireNonNull(position.older());
    node.setOlder(older);
    node.setNewer(position);
    older.setNewer(node);
    position.setOlder(node);
  }

  static void unlink(Node node) {
    Node older = requireNonNull(node.older());
    Node newer = next(node);
    older.setNewer(newer);
    newer.setOlder(older);
    node.setOlder(null);
    node.setNewer(null);
  }

  /** Moves all entries of one list to the new end of another. The first must not be used again. */
  static void appendAll(Node from, Node to) {
    Node first = next(from);
    if (first != from) {
      Node last = requireNonNull(from.older());
      Node end = requireNonNull(to.older());
      end.setNewer(first);
      first.setOlder(end);
      last.setNewer(to);
      to.setOlder(last);
    }
  }

  static void forEach(Node list, Consumer<Node> action) {
    for (Node node = next(list); node != list; node = next(node)) {
      action.accept(node);
    }
  }

  static void moveBefore(Node position, Node node) {
    unlink(node);
    insertBefore(position, node);
  }
}
