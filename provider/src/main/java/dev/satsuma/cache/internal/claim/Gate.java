package dev.satsuma.cache.internal.claim;

import static java.util.Objects.requireNonNull;

import dev.satsuma.cache.internal.table.Slot;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CountDownLatch;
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

  /**
   * Threads wait on the latch, never on the future: a fork-join worker that waits on a future runs
   * other tasks meanwhile, which would then seem to own this thread's claims.
   */
  private record Signal(CountDownLatch threads, CompletableFuture<@Nullable Void> actions) {}

  private static final Signal OPEN =
      new Signal(new CountDownLatch(0), CompletableFuture.completedFuture(null));

  private static final VarHandle SIGNAL;

  static {
    try {
      SIGNAL = MethodHandles.lookup().findVarHandle(Gate.class, "signal", Signal.class);
    } catch (ReflectiveOperationException e) {
      throw new LinkageError("Gate.signal", e);
    }
  }

  /** Null while the gate is shut and no one has asked to hear of its opening. */
  private volatile @Nullable Signal signal;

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
    Signal waiting = (Signal) SIGNAL.getAndSet(this, OPEN);
    if (waiting != null) {
      waiting.threads.countDown();
      waiting.actions.complete(null);
    }
  }

  @SuppressWarnings("ReferenceEquality") // A sentinel.
  private boolean isOpen() {
    return signal == OPEN;
  }

  private Signal signal() {
    if (signal == null) {
      SIGNAL.compareAndSet(
          this, null, new Signal(new CountDownLatch(1), new CompletableFuture<>()));
    }
    return requireNonNull(signal);
  }

  @SuppressWarnings("FutureReturnValueIgnored") // Actions report their own failures.
  public final void whenOpen(Runnable action) {
    signal().actions.thenRun(action);
  }

  /** Waits, through interrupts, unless that would never end. Returns whether the gate is open. */
  public final boolean tryAwait() {
    if (!beginWait()) {
      return false;
    }
    boolean interrupted = false;
    try {
      while (!isOpen()) {
        try {
          signal().threads.await();
        } catch (InterruptedException e) {
          interrupted = true;
        }
      }
      return true;
    } finally {
      WAITS.remove(Thread.currentThread());
      if (interrupted) {
        Thread.currentThread().interrupt();
      }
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
      if (!isOpen()) {
        signal().threads.await();
      }
    } finally {
      WAITS.remove(Thread.currentThread());
    }
  }

  private boolean beginWait() {
    for (int i = 0; i < SPINS; i++) {
      if (isOpen()) {
        return true;
      }
      Thread.onSpinWait();
    }
    GRAPH.lock();
    try {
      Gate gate = this;
      while (gate != null && !gate.isOpen()) {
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
