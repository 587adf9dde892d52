package dev.satsuma.cache.internal.claim;

import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.locks.LockSupport;
import java.util.concurrent.locks.ReentrantLock;
import org.jspecify.annotations.Nullable;

/**
 * Which thread waits for which latch, across all caches. The graph never has a cycle: a wait that
 * would close one is refused, unless the cycle has a revocable wait, which is then ended instead.
 */
final class WaitGraph {
  /** No wait begins while it is held, so a cycle seen under it is real. */
  private static final ReentrantLock LOCK = new ReentrantLock();

  private static final Map<Thread, Edge> EDGES = new ConcurrentHashMap<>();

  /** Whether a wait gives way when it turns out to be part of a deadlock. */
  enum Priority {
    FIRM,
    REVOCABLE
  }

  /** The calling thread's wait. */
  static final class Edge {
    private final Thread thread = Thread.currentThread();
    private final OwnedLatch latch;
    private final Priority priority;
    private final Object group;
    private volatile boolean revoked;

    Edge(OwnedLatch latch, Priority priority, Object group) {
      this.latch = latch;
      this.priority = priority;
      this.group = group;
    }

    boolean isRevoked() {
      return revoked;
    }
  }

  private WaitGraph() {}

  /** Enters a wait, or returns false if it would deadlock. */
  static boolean add(Edge edge) {
    LOCK.lock();
    try {
      Edge victim = edge.priority == Priority.REVOCABLE ? edge : null;
      Edge step = edge;
      while (step != null && !step.latch.isOpen() && !step.latch.isMine()) {
        step = edgeOf(step.latch.owner());
        if (victim == null && step != null && step.priority == Priority.REVOCABLE) {
          victim = step;
        }
      }
      if (step != null && !step.latch.isOpen()) {
        if (victim == null || victim == edge) {
          return false;
        }
        EDGES.remove(victim.thread);
        victim.revoked = true;
        LockSupport.unpark(victim.thread);
      }
      EDGES.put(edge.thread, edge);
      return true;
    } finally {
      LOCK.unlock();
    }
  }

  static void remove(Edge edge) {
    EDGES.remove(edge.thread);
  }

  /** Makes a group's waiting threads look again at whether to go on. */
  static void wake(Object group) {
    for (Edge edge : EDGES.values()) {
      if (edge.group == group) {
        LockSupport.unpark(edge.thread);
      }
    }
  }

  private static @Nullable Edge edgeOf(@Nullable Thread thread) {
    return thread == null ? null : EDGES.get(thread);
  }
}
