package dev.satsuma.cache.internal.expiry;

import static dev.satsuma.cache.internal.Lifetimes.FOREVER;

import dev.satsuma.cache.internal.table.Node;
import dev.satsuma.cache.internal.table.TimedNode;
import dev.satsuma.cache.internal.tier.EntryTimes;
import dev.satsuma.cache.internal.tier.EntryTimes.Kind;

/** Takes an entry's times out of its node, and puts them into another of any shape. */
public final class NodeTimes {
  private NodeTimes() {}

  public static EntryTimes of(Node node) {
    if (!(node instanceof TimedNode timed)) {
      return EntryTimes.ETERNAL;
    }
    long marked = timed.deadline;
    long deadline = TimedNode.time(marked);
    return new EntryTimes(
        marked < 0 ? Kind.OWN_LIFETIME : Kind.BY_RULE,
        deadline,
        node instanceof TimedNode.Capped limits ? limits.ruleLimit : deadline,
        node instanceof TimedNode.Capped limits ? limits.writeLimit : FOREVER,
        node instanceof TimedNode.Extended extended ? extended.refreshAt : FOREVER,
        node instanceof TimedNode.Extended extended ? extended.failures : 0);
  }

  /** A time before the clock began has passed. */
  public static void set(TimedNode node, EntryTimes times) {
    long deadline = Math.max(0, times.deadline());
    node.deadline = times.kind() == Kind.OWN_LIFETIME ? ~deadline : deadline;
    if (node instanceof TimedNode.Extended extended) {
      extended.refreshAt = times.reloadAt();
      extended.failures = times.failures();
    }
    if (node instanceof TimedNode.Capped limits) {
      limits.ruleLimit = Math.max(0, times.ruleLimit());
      limits.writeLimit = Math.max(0, times.writeLimit());
    }
  }
}
