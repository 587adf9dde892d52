package dev.satsuma.cache.internal.claim;

import static java.util.Objects.requireNonNull;

import dev.satsuma.cache.internal.table.Slot;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.AtomicReferenceFieldUpdater;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/**
 * A latch that opens once, and knows the thread that is to open it. That lets the {@link WaitGraph}
 * refuse a wait that would deadlock.
 */
public class OwnedLatch extends Slot {
  private static final int SPINS = 128;

  private static final AtomicReferenceFieldUpdater<OwnedLatch, Waiters> WAITERS =
      AtomicReferenceFieldUpdater.newUpdater(OwnedLatch.class, Waiters.class, "waiters");

  private static final AtomicReferenceFieldUpdater<OwnedLatch, Thread> OWNER =
      AtomicReferenceFieldUpdater.newUpdater(OwnedLatch.class, Thread.class, "owner");

  private record Waiters(Queue<Thread> threads, Queue<Runnable> callbacks) {}

  /** A waiter enters itself and then reads {@link #open}; the opener does the reverse. */
  private volatile @Nullable Waiters waiters;

  private volatile boolean open;

  /** Set with no fence: an owner matters to the graph once it waits, and the graph has a lock. */
  private volatile @Nullable Thread owner;

  @SuppressWarnings("this-escape") // The updater only sets a field.
  public OwnedLatch(int hash, Object key, @Nullable Thread owner) {
    super(hash, key);
    if (owner != null) {
      OWNER.lazySet(this, owner);
    }
  }

  /** Returns the thread that is doing the work, or null while none is. */
  public final @Nullable Thread owner() {
    return owner;
  }

  /** Makes this thread the owner. A running thread waits for nothing, so this closes no cycle. */
  public final void takeOwnership() {
    OWNER.lazySet(this, Thread.currentThread());
  }

  public final void disown() {
    owner = null;
  }

  public final boolean isMine() {
    return Thread.currentThread().equals(owner);
  }

  public final boolean isOpen() {
    return open;
  }

  /** Wakes the waiting threads. If there can be callbacks, {@link #runCallbacks} must follow. */
  public final void open() {
    open = true;
    Waiters all = waiters;
    if (all != null) {
      for (Thread thread; (thread = all.threads.poll()) != null; ) {
        LockSupport.unpark(thread);
      }
    }
  }

  /** Runs the callbacks of an open latch. No lock may be held. */
  public final void runCallbacks() {
    Waiters all = waiters;
    if (all != null) {
      for (Runnable callback; (callback = all.callbacks.poll()) != null; ) {
        callback.run();
      }
    }
  }

  /** Adds a callback that neither blocks nor throws, or returns false if the latch is open. */
  public final boolean addCallback(Runnable callback) {
    if (open) {
      return false;
    }
    waiters().callbacks.add(callback);
    return !(open && removeCallback(callback));
  }

  /** Returns whether the callback was still there, and so will not be run. */
  public final boolean removeCallback(Runnable callback) {
    return waiters().callbacks.remove(callback);
  }

  /** Spins for a moment, and returns whether the latch has opened. */
  public final boolean awaitBriefly() {
    for (int i = 0; i < SPINS && !open; i++) {
      Thread.onSpinWait();
    }
    return open;
  }

  /** Waits through interrupts, and returns false if that would deadlock. */
  public final boolean tryAwait() {
    return WaitGroup.UNCLOSEABLE.tryAwait(this);
  }

  /** Waits through interrupts, and throws {@link CycleException} if that would deadlock. */
  public final void await() {
    WaitGroup.UNCLOSEABLE.await(this);
  }

  final Queue<Thread> waitingThreads() {
    return waiters().threads;
  }

  private Waiters waiters() {
    if (waiters == null) {
      WAITERS.compareAndSet(
          this, null, new Waiters(new ConcurrentLinkedQueue<>(), new ConcurrentLinkedQueue<>()));
    }
    return requireNonNull(waiters);
  }

  /** Returns the refusal of a wait for this latch. */
  public final IllegalStateException cycle() {
    Thread thread = owner;
    return new CycleException(
        isMine()
            ? "Recursive use of a key: a loader, function, processor or writer asked the cache for"
                + " the key that it is working on"
            : "Deadlock refused: this thread needs a key whose holder"
                + (thread == null ? "" : ", thread \"" + thread.getName() + "\",")
                + " is waiting for this thread; take keys in one order, and do not ask for a key"
                + " from its own loader");
  }

  /** A wait that would never have ended. */
  public static final class CycleException extends IllegalStateException {
    private static final long serialVersionUID = 1;

    CycleException(String message) {
      super(message);
    }
  }
}
