package dev.satsuma.cache.internal.eviction;

import dev.satsuma.cache.internal.SegmentLock;
import dev.satsuma.cache.internal.table.Node;
import java.util.Arrays;
import java.util.function.LongSupplier;
import java.util.function.ObjLongConsumer;
import org.jspecify.annotations.Nullable;

/** LRU across all segments, to the generation. */
public final class StampedLru extends Generations {
  /** A segment evicts its own entry unless another's is older by more than this. */
  private static final int TOLERANCE = 1;

  private static final int EMPTY = -1;

  /** Each segment's oldest generation. It changes seldom, and a stale value costs only accuracy. */
  private final int[] oldest;

  private int orders;

  public StampedLru(int segments, LongSupplier size) {
    super(size);
    oldest = new int[segments];
    Arrays.fill(oldest, EMPTY);
  }

  @Override
  public Order newOrder(SegmentLock lock) {
    return new SegmentOrder(orders++);
  }

  @Override
  public int victimSegment(int home) {
    int chosen = home;
    int greatest = oldest[home] == EMPTY ? -1 : age(oldest[home]) + TOLERANCE;
    for (int i = 0; i < oldest.length; i++) {
      int stamp = oldest[i];
      if (stamp != EMPTY && age(stamp) > greatest) {
        greatest = age(stamp);
        chosen = i;
      }
    }
    return chosen;
  }

  private final class SegmentOrder implements Order {
    private final Calendar calendar = new Calendar(StampedLru.this);
    private final int index;

    SegmentOrder(int index) {
      this.index = index;
    }

    @Override
    public void add(Node node) {
      stampNew(node);
      calendar.add(node);
      if (oldest[index] == EMPTY) {
        oldest[index] = node.stamp;
      }
    }

    @Override
    public void remove(Node node) {
      Ring.unlink(node);
    }

    @Override
    public @Nullable Node victim() {
      Node node = calendar.first();
      int stamp = node == null ? EMPTY : calendar.oldestGeneration();
      if (oldest[index] != stamp) {
        oldest[index] = stamp;
      }
      return node;
    }

    @Override
    public void forEach(ObjLongConsumer<Node> action) {
      calendar.forEach(node -> action.accept(node, -age(node.stamp)));
    }
  }
}
