package dev.satsuma.cache.internal.segment;

import dev.satsuma.cache.Weigher;
import dev.satsuma.cache.internal.expiry.ExpiryCalculator;
import dev.satsuma.cache.internal.table.Node;
import dev.satsuma.cache.internal.table.References;
import dev.satsuma.cache.internal.table.TimedNode;
import org.jspecify.annotations.Nullable;

/** Makes the smallest entry that has the fields which a cache's features need. */
public final class NodeFactory<V> {
  private interface Shape {
    Node create(int hash, Object key);
  }

  private final References<?, V> references;
  private final Shape usual;
  private final Shape timed;

  public NodeFactory(
      References<?, V> references,
      ExpiryCalculator<?, ?> expiry,
      TotalWeight weight,
      @Nullable Weigher<?, ?> weigher) {
    this.references = references;
    boolean bounded = weight.isBounded();
    boolean refreshes = expiry.refreshes();
    if (expiry.isCapped()) {
      timed = TimedNode.Capped::new;
    } else if (refreshes || weigher != null) {
      timed = TimedNode.Extended::new;
    } else {
      timed = bounded ? TimedNode.Ordered::new : TimedNode::new;
    }
    if (refreshes || expiry.expires()) {
      usual = timed;
    } else if (weigher != null) {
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
