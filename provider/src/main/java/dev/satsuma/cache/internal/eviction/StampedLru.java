package dev.satsuma.cache.internal.eviction;

import dev.satsuma.cache.internal.SegmentLock;
import dev.satsuma.cache.internal.table.Node;
import java.util.function.LongSupplier;
import java.util.function.ObjLongConsumer;
import org.jspecify.annotations.Nullable;

/** LRU across all segments, to the generation. */
public final class StampedLru extends Generations {
  private final Frontier frontier;
  private int orders;

  public StampedLru(int segments, LongSupplier size) {
    super(size);
    frontier = new Frontier(segments);
  }

  @Override
  public Order newOrder(SegmentLock lock) {
    return new SegmentOrder(orders++);
  }

  @Override
  public int victimSegment(int home) {
    return frontier.choose(home, generation);
  }

  private final class SegmentOrder implements Order {
    private final Calendar calendar = new Calendar(StampedLru.this);
    private final int index;
    private int additions;

    SegmentOrder(int index) {
      this.index = index;
    }

    @Override
    public void add(Node node) {
      stampNew(node, additions++);
      calendar.add(node);
      frontier.include(index, generation);
    }

    @Override
    public void remove(Node node) {
      Ring.unlink(node);
    }

    @Override
    public @Nullable Node victim() {
      Node node = calendar.first();
      frontier.set(index, node == null ? Frontier.EMPTY : generationOf(node.stamp));
      return node;
    }

    @Override
    public void forEach(ObjLongConsumer<Node> action) {
      calendar.forEach(action);
    }
  }
}
