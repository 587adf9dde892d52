package dev.satsuma.cache.internal.claim;

import static java.util.Objects.requireNonNull;

import dev.satsuma.cache.internal.table.Slot;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.locks.ReentrantLock;
import org.jspecify.annotations.Nullable;

/**
 * Something on a key that one thread works on and others may wait for. It opens once, for good.
 *
 * <p>Every wait is entered in one graph for all caches, so that a wait which would close a cycle is
 * refused, whichever caches the cycle runs through.
 */
public class Gate extends Slot {
  private static final int SPINS = 128;

  /** No wait begins while it is held, so a cycle seen under it is real. */
  private static final ReentrantLock GRAPH = new ReentrantLock();

  private static final Map<Thread, Gate> WAITS = new ConcurrentHashMap<>();

  private final CompletableFuture<@Nullable Void> opened = new CompletableFuture<>();

  /** Null until a thread takes the work on. Set under the segment's lock, and at most once. */
  public volatile @Nullable Thread owner;

  public Gate(int hash, Object key, @Nullable Thread owner) {
    super(hash, key);
    this.owner = owner;
  }

  public final boolean isMine() {
    return Thread.currentThread().equals(owner);
  }

  /** Wakes the waiters and runs what was left with {@link #whenOpen}, so no lock may be held. */
  public final void open() {
    opened.complete(null);
  }

  @SuppressWarnings("FutureReturnValueIgnored") // Actions report their own failures.
  public final void whenOpen(Runnable action) {
    opened.thenRun(action);
  }

  /** Waits, through interrupts, unless that would never end. Returns whether the gate is open. */
  public final boolean tryAwait() {
    if (!beginWait()) {
      return false;
    }
    try {
      opened.join();
      return true;
    } finally {
      WAITS.remove(Thread.currentThread());
    }
  }

  /** Waits, through interrupts. */
  public final void await() {
    if (!tryAwait()) {
      throw cycle();
    }
  }

  public final void awaitInterruptibly() throws InterruptedException {
    if (!beginWait()) {
      throw cycle();
    }
    try {
      opened.get();
    } catch (ExecutionException e) {
      throw new AssertionError("a gate never fails", e);
    } finally {
      WAITS.remove(Thread.currentThread());
    }
  }

  private boolean beginWait() {
    for (int i = 0; i < SPINS; i++) {
      if (opened.isDone()) {
        return true;
      }
      Thread.onSpinWait();
    }
    GRAPH.lock();
    try {
      Gate gate = this;
      while (gate != null && !gate.opened.isDone()) {
        if (gate.isMine()) {
          return false;
        }
        Thread thread = gate.owner;
        gate = thread == null ? null : WAITS.get(thread);
      }
      WAITS.put(Thread.currentThread(), this);
      return true;
    } finally {
      GRAPH.unlock();
    }
  }

  /** Returns the refusal of a wait for this gate. */
  public final IllegalStateException cycle() {
    return new CycleException(
        isMine()
            ? "Recursive use of a key: a loader, function, processor or writer asked the cache for"
                + " the key that it is working on"
            : "Deadlock refused: this thread needs a key whose holder, thread \""
                + requireNonNull(owner).getName()
                + "\", is waiting for this thread; take keys in one order");
  }

  /** A wait that would never have ended. */
  public static final class CycleException extends IllegalStateException {
    private static final long serialVersionUID = 1;

    CycleException(String message) {
      super(message);
    }
  }
}
