package dev.satsuma.cache.internal.eviction;

import static java.util.Objects.requireNonNull;

import dev.satsuma.cache.internal.SegmentLock;
import dev.satsuma.cache.internal.table.Node;
import java.util.function.ObjLongConsumer;
import org.jspecify.annotations.Nullable;

/**
 * Exact LRU for a cache of one segment. Uses wait in a small buffer, which whoever has the lock
 * replays; when it is full and the lock is taken, they are dropped.
 */
public final class ExactLru extends EvictionPolicy implements EvictionOrder {
  private static final int BUFFER = 64;

  private final Node list = NodeList.sentinel();
  private final @Nullable Node[] uses = new Node[BUFFER];

  /** Racing readers may overwrite each other's record, which is one more way to drop it. */
  private int pending;

  private @Nullable SegmentLock lock;

  @Override
  public EvictionOrder newOrder(SegmentLock segmentLock) {
    lock = segmentLock;
    return this;
  }

  @Override
  public void recordUse(Node node) {
    int count = pending;
    if (count == BUFFER || (count > 0 && uses[count - 1] == node)) {
      replayIfFull();
      return;
    }
    uses[count] = node;
    pending = count + 1;
    replayIfFull();
  }

  @Override
  public void recordUseLocked(Node node) {
    replay();
    if (node.newer() != null) {
      NodeList.moveBefore(list, node);
    }
  }

  private void replayIfFull() {
    SegmentLock guard = requireNonNull(lock);
    if (pending == BUFFER && guard.tryLock()) {
      try {
        replay();
      } finally {
        guard.unlock();
      }
    }
  }

  private void replay() {
    for (int i = 0, count = pending; i < count; i++) {
      Node node = uses[i];
      uses[i] = null;
      if (node != null && node.newer() != null) {
        NodeList.moveBefore(list, node);
      }
    }
    pending = 0;
  }

  @Override
  public void add(Node node) {
    replay();
    NodeList.insertBefore(list, node);
  }

  @Override
  public void remove(Node node) {
    replay();
    NodeList.unlink(node);
  }

  @Override
  public @Nullable Node victim() {
    replay();
    Node oldest = NodeList.next(list);
    return oldest == list ? null : oldest;
  }

  @Override
  public void forEach(ObjLongConsumer<Node> action) {
    replay();
    NodeList.forEach(list, node -> action.accept(node, 0));
  }
}
