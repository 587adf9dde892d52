package dev.satsuma.jcache.internal.event;

import dev.satsuma.cache.internal.claim.OwnedLatch;
import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.util.ArrayDeque;
import java.util.Queue;
import java.util.concurrent.Executor;
import java.util.concurrent.atomic.AtomicReference;
import java.util.concurrent.locks.ReentrantLock;
import org.jspecify.annotations.Nullable;

/**
 * One listener's undelivered events. They run on an executor one at a time and in order, in batches
 * that each belong to one thread.
 */
final class EventQueue {
  private static final Logger LOG = System.getLogger(EventQueue.class.getName());

  /** Beyond this many events, writers are slowed to the listener's pace, to spare the heap. */
  static final int CAPACITY = 65_536;

  /** A batch ends after this many events, to let the executor's other work in. */
  private static final int BATCH = 1024;

  /** The most events that a writer delivers or waits for when the queue is full. */
  private static final int BATCH_WHEN_FULL = 16;

  private final Executor executor;
  private final ReentrantLock lock = new ReentrantLock();
  private final Queue<Runnable> tasks = new ArrayDeque<>();

  /** Whether the executor has a run that it has not started. */
  private boolean scheduled;

  /** Whether a writer needs room, so that the batch should be a short one. */
  private boolean writerWaiting;

  /** Whether the executor refused the last run, so that a streak of refusals is logged once. */
  private volatile boolean refused;

  /** Opens when the batch in progress ends, or when the queue is dropped. */
  private @Nullable OwnedLatch batch;

  EventQueue(Executor executor) {
    this.executor = executor;
  }

  /** Adds a task, which must not throw, and returns whether the queue is over its capacity. */
  boolean add(Runnable task) {
    boolean full;
    boolean idle;
    lock.lock();
    try {
      tasks.add(task);
      full = tasks.size() > CAPACITY;
      idle = claimSchedulingLocked();
    } finally {
      lock.unlock();
    }
    if (idle) {
      schedule();
    }
    return full;
  }

  /**
   * Waits for the batch in progress, unless its thread is waiting for this one. If there is none,
   * this thread delivers a batch itself, as the executor may be busy with this very thread.
   */
  void makeRoom() {
    OwnedLatch inProgress;
    lock.lock();
    try {
      writerWaiting = true;
      inProgress = batch;
    } finally {
      lock.unlock();
    }
    if (inProgress != null) {
      inProgress.tryAwait();
    } else if (deliverBatch()) {
      schedule();
    }
  }

  int size() {
    lock.lock();
    try {
      return tasks.size();
    } finally {
      lock.unlock();
    }
  }

  /** Drops the events that have not started, releases waiting writers, and returns the count. */
  int drop() {
    OwnedLatch inProgress;
    int dropped;
    lock.lock();
    try {
      dropped = tasks.size();
      tasks.clear();
      inProgress = batch;
    } finally {
      lock.unlock();
    }
    if (inProgress != null) {
      inProgress.open();
    }
    return dropped;
  }

  /** Returns whether the caller must schedule the next batch. */
  private boolean claimSchedulingLocked() {
    boolean idle = !scheduled && batch == null && !tasks.isEmpty();
    scheduled |= idle;
    return idle;
  }

  private void schedule() {
    AtomicReference<@Nullable Thread> submitter = new AtomicReference<>(Thread.currentThread());
    try {
      executor.execute(() -> run(submitter.get()));
      refused = false;
    } catch (RuntimeException | OutOfMemoryError rejected) {
      boolean waiting;
      lock.lock();
      try {
        scheduled = false;
        waiting = !tasks.isEmpty();
      } finally {
        lock.unlock();
      }
      if (waiting && !refused) {
        refused = true;
        LOG.log(Level.WARNING, "The executor refused an event; the next event retries", rejected);
      }
    } finally {
      submitter.set(null);
    }
  }

  /**
   * Delivers on the executor's behalf.
   *
   * @param submitter the thread that is still inside {@code execute}, if any. If that is this
   *     thread, the executor runs tasks inline, and asking it again would deepen the stack.
   */
  private void run(@Nullable Thread submitter) {
    do {
      lock.lock();
      try {
        scheduled = false;
      } finally {
        lock.unlock();
      }
      if (!deliverBatch()) {
        return;
      }
    } while (Thread.currentThread().equals(submitter));
    schedule();
  }

  /** Delivers a batch unless another thread is at it. Returns whether to schedule the next. */
  private boolean deliverBatch() {
    OwnedLatch mine = new OwnedLatch(0, this, Thread.currentThread());
    lock.lock();
    try {
      if (batch != null) {
        return false;
      }
      batch = mine;
    } finally {
      lock.unlock();
    }
    boolean more;
    try {
      Runnable task;
      for (int delivered = 0; (task = next(delivered)) != null; delivered++) {
        task.run();
      }
    } finally {
      lock.lock();
      try {
        batch = null;
        writerWaiting = false;
        more = claimSchedulingLocked();
      } finally {
        lock.unlock();
      }
      mine.open();
    }
    return more;
  }

  /** Returns the next event of a batch, or null if the batch is over. */
  private @Nullable Runnable next(int delivered) {
    lock.lock();
    try {
      return delivered < (writerWaiting ? BATCH_WHEN_FULL : BATCH) ? tasks.poll() : null;
    } finally {
      lock.unlock();
    }
  }
}
