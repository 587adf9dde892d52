package dev.satsuma.cache.internal.eviction;

import dev.satsuma.cache.internal.SegmentLock;
import dev.satsuma.cache.internal.table.Node;
import java.util.function.ObjLongConsumer;
import org.jspecify.annotations.Nullable;

/** LRU across all segments, where entries last used in the same generation tie. */
public final class GenerationalLru extends EvictionPolicy {
  private final GenerationClock clock;
  private final SegmentAges ages;
  private int orders;

  public GenerationalLru(int segments) {
    clock = new GenerationClock(segments);
    ages = new SegmentAges(segments);
  }

  @Override
  public void recordUse(Node node) {
    clock.recordUse(node);
  }

  @Override
  public EvictionOrder newOrder(SegmentLock lock) {
    return new SegmentOrder(orders++);
  }

  @Override
  public int victimSegment(int home) {
    return ages.choose(home, clock.now());
  }

  private final class SegmentOrder implements EvictionOrder {
    private final GenerationQueue queue = new GenerationQueue(clock);
    private final GenerationClock.SegmentCounter counter;
    private final int segment;

    SegmentOrder(int segment) {
      this.segment = segment;
      this.counter = clock.newCounter(segment);
    }

    @Override
    public void add(Node node) {
      counter.inserted(node);
      queue.addLast(node);
      ages.include(segment, clock.now());
    }

    @Override
    public void remove(Node node) {
      NodeList.unlink(node);
      counter.removed();
    }

    @Override
    public @Nullable Node victim() {
      Node node = queue.first();
      ages.set(segment, node == null ? SegmentAges.EMPTY : clock.generationOf(node.stamp));
      return node;
    }

    @Override
    public void forEach(ObjLongConsumer<Node> action) {
      queue.forEach(action);
    }
  }
}
