package dev.satsuma.cache.internal.segment;

import dev.satsuma.cache.internal.Lifetimes;
import dev.satsuma.cache.internal.expiry.Deadlines;
import dev.satsuma.cache.internal.table.Node;
import dev.satsuma.cache.internal.table.References;
import dev.satsuma.cache.internal.table.TimedNode;

/** Makes the smallest entry that has the fields which a cache's features need. */
final class NodeFactory<V> {
  private interface Shape {
    Node create(int hash, Object key);
  }

  private final References<?, V> references;
  private final Shape usual;
  private final Shape timed;

  NodeFactory(EngineOptions<?, ?> options, References<?, V> references, Deadlines<?, ?> deadlines) {
    this.references = references;
    boolean bounded = options.maximum != EngineOptions.UNBOUNDED;
    boolean refreshes = options.refreshAfterWrite != Lifetimes.FOREVER;
    if (deadlines.isCapped()) {
      timed = TimedNode.Capped::new;
    } else if (refreshes || options.weigher != null) {
      timed = TimedNode.Extended::new;
    } else {
      timed = bounded ? TimedNode.Ordered::new : TimedNode::new;
    }
    if (refreshes || deadlines.expires()) {
      usual = timed;
    } else if (options.weigher != null) {
      usual = Node.Weighted::new;
    } else {
      usual = bounded ? Node.Ordered::new : Node::new;
    }
  }

  Node create(int hash, Object key, V value, boolean needsDeadline) {
    Node node = (needsDeadline ? timed : usual).create(hash, key);
    references.adopt(node, value);
    return node;
  }
}
