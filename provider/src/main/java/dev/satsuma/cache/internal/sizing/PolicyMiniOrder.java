package dev.satsuma.cache.internal.sizing;

import static java.util.Objects.requireNonNull;

import dev.satsuma.cache.internal.SegmentLock;
import dev.satsuma.cache.internal.eviction.EvictionOrder;
import dev.satsuma.cache.internal.eviction.EvictionPolicy;
import dev.satsuma.cache.internal.table.Node;
import java.util.ArrayList;
import java.util.List;

/** Runs one of the engine's own policies, on a node for each number. */
final class PolicyMiniOrder implements MiniOrder {
  private final EvictionPolicy policy;
  private final EvictionOrder order;
  private final List<StandIn> nodes = new ArrayList<>();

  /** Takes a new policy for one segment. */
  PolicyMiniOrder(EvictionPolicy policy) {
    this.policy = policy;
    this.order = policy.newOrder(new SegmentLock());
  }

  @Override
  public void reset(int entry, int hash) {
    if (entry == nodes.size()) {
      nodes.add(new StandIn(entry));
    }
    StandIn node = nodes.get(entry);
    node.keyHash = hash;
    node.uses = 0;
    node.setQueue((byte) 0);
  }

  @Override
  public void add(int entry, int weight) {
    StandIn node = nodes.get(entry);
    node.weight = weight;
    order.add(node);
  }

  @Override
  public void recordUse(int entry) {
    policy.recordUseLocked(nodes.get(entry));
  }

  @Override
  public void remove(int entry) {
    order.remove(nodes.get(entry));
  }

  @Override
  public int evict() {
    StandIn victim = (StandIn) requireNonNull(order.victim());
    order.evicting(victim);
    return victim.entry();
  }

  /** A node without key or value, which stands for one key after another. */
  private static final class StandIn extends Node.Ordered {
    /** The node's own hash has its number, above the bits that would choose a segment. */
    private static final int SHIFT = 8;

    int keyHash;
    int weight;

    StandIn(int entry) {
      super(entry << SHIFT, StandIn.class);
    }

    int entry() {
      return hash >>> SHIFT;
    }

    @Override
    public int keyHash() {
      return keyHash;
    }

    @Override
    public int weight() {
      return weight;
    }
  }
}
