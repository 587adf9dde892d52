package dev.satsuma.cache.internal.claim;

import dev.satsuma.cache.internal.claim.WaitGraph.Edge;
import dev.satsuma.cache.internal.claim.WaitGraph.Priority;
import dev.satsuma.cache.internal.concurrent.Timeout;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/**
 * The waits of one cache's callers. Closing the group ends them with {@link ClosedException}.
 *
 * <p>Threads park, and never wait on a future: a fork-join worker that waits on a future runs other
 * tasks meanwhile, which would then seem to own this thread's claims.
 */
public final class WaitGroup {
  static final WaitGroup UNCLOSEABLE = new WaitGroup("");

  private final String cache;
  private final Set<Runnable> closeActions = ConcurrentHashMap.newKeySet();
  private volatile boolean closed;

  /** Takes the words by which an error refers to the cache. */
  public WaitGroup(String cache) {
    this.cache = cache;
  }

  /** Waits through interrupts, and throws if that would deadlock. */
  public void await(OwnedLatch latch) {
    if (!tryAwait(latch)) {
      throw latch.cycle();
    }
  }

  /** Waits through interrupts, and returns false if that would deadlock. */
  public boolean tryAwait(OwnedLatch latch) {
    return park(latch, Priority.FIRM, null);
  }

  /**
   * Like {@link #tryAwait}, but also returns false as soon as a later wait of another thread would
   * deadlock with this one. It is for a caller that can step back, which spares the other an error.
   */
  public boolean awaitRevocably(OwnedLatch latch) {
    return park(latch, Priority.REVOCABLE, null);
  }

  /** Waits, and throws if that would deadlock. The timeout's action must unpark this thread. */
  public void awaitInterruptibly(OwnedLatch latch, Timeout timeout)
      throws InterruptedException, TimeoutException {
    if (park(latch, Priority.FIRM, timeout)) {
      return;
    } else if (Thread.interrupted()) {
      throw new InterruptedException();
    } else if (timeout.hasExpired()) {
      throw timeout.exception();
    }
    throw latch.cycle();
  }

  /**
   * Returns whether the latch has opened. The thread's interrupt flag is kept.
   *
   * @param timeout null for a wait that neither time nor an interrupt ends
   */
  private boolean park(OwnedLatch latch, Priority priority, @Nullable Timeout timeout) {
    if (latch.awaitBriefly()) {
      return true;
    }
    Thread thread = Thread.currentThread();
    Edge edge = new Edge(latch, priority, this);
    boolean interrupted = false;
    try {
      if (!WaitGraph.add(edge)) {
        return false;
      }
      latch.waitingThreads().add(thread);
      while (!latch.isOpen()) {
        interrupted |= Thread.interrupted();
        if (closed) {
          throw closedException();
        } else if (edge.isRevoked() || (timeout != null && (interrupted || timeout.hasExpired()))) {
          return false;
        }
        LockSupport.park(latch);
      }
      return true;
    } finally {
      WaitGraph.remove(edge);
      if (!latch.isOpen()) {
        latch.waitingThreads().remove(thread);
      }
      if (interrupted) {
        thread.interrupt();
      }
    }
  }

  /** Has {@link #close} run an action, which ends a wait that holds no thread. */
  public void addCloseAction(Runnable action) {
    closeActions.add(action);
  }

  public void removeCloseAction(Runnable action) {
    closeActions.remove(action);
  }

  public boolean isClosed() {
    return closed;
  }

  public void close() {
    closed = true;
    WaitGraph.wake(this);
    closeActions.forEach(Runnable::run);
  }

  public ClosedException closedException() {
    return new ClosedException(cache + " is closed");
  }

  /** The end of a wait whose cache was closed. */
  public static final class ClosedException extends IllegalStateException {
    private static final long serialVersionUID = 1;

    ClosedException(String message) {
      super(message);
    }
  }
}
