package dev.satsuma.cache.internal.eviction;

import static java.util.Objects.requireNonNull;

import dev.satsuma.cache.internal.table.Node;

/** A circular list of entries. From its sentinel, {@code newer} leads to the oldest entry. */
final class Ring {
  private Ring() {}

  /** Returns a node that stands for no entry, alone in its ring. It has no value. */
  static Node sentinel() {
    Node sentinel = new Node.Ordered(0, Ring.class);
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

  static void moveBefore(Node position, Node node) {
    unlink(node);
    insertBefore(position, node);
  }
}
