package dev.satsuma.jcache.internal.event;

import dev.satsuma.cache.internal.claim.Gate;
import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.util.ArrayDeque;
import java.util.Queue;
import java.util.concurrent.Executor;
import java.util.concurrent.atomic.AtomicReference;
import java.util.concurrent.locks.ReentrantLock;
import org.jspecify.annotations.Nullable;

/** Runs tasks on an executor one at a time, in the order in which they were added. */
final class Backlog {
  private static final Logger LOG = System.getLogger(Backlog.class.getName());

  /** Past this many tasks, writers are slowed to the listener's pace, to spare the heap. */
  static final int LONGEST = 65_536;

  /** After this many tasks a turn ends, to let the executor's other work in. */
  private static final int TURN = 1024;

  private final Executor executor;
  private final ReentrantLock lock = new ReentrantLock();
  private final Queue<Runnable> tasks = new ArrayDeque<>();

  /** Whether the executor has a run that it has not started. */
  private boolean scheduled;

  /** Whether the executor refused the last run, so that a streak of refusals is logged once. */
  private volatile boolean refused;

  /** Opens when the turn in progress ends. */
  private @Nullable Gate turn;

  Backlog(Executor executor) {
    this.executor = executor;
  }

  /** Adds a task, which must not throw, and returns whether the backlog is too long. */
  boolean add(Runnable task) {
    boolean tooLong;
    boolean idle;
    lock.lock();
    try {
      tasks.add(task);
      tooLong = tasks.size() > LONGEST;
      idle = claimSchedulingLocked();
    } finally {
      lock.unlock();
    }
    if (idle) {
      schedule();
    }
    return tooLong;
  }

  /**
   * Waits for the turn in progress, unless its runner is waiting for this thread. If there is none
   * it takes a turn itself, as the executor may be busy with this very thread.
   */
  void makeRoom() {
    Gate inProgress;
    lock.lock();
    try {
      inProgress = turn;
    } finally {
      lock.unlock();
    }
    if (inProgress != null) {
      inProgress.tryAwait();
    } else if (takeTurn(false)) {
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

  /** Drops the tasks that have not started, and returns how many there were. */
  int drop() {
    lock.lock();
    try {
      int dropped = tasks.size();
      tasks.clear();
      return dropped;
    } finally {
      lock.unlock();
    }
  }

  /** Returns whether the caller must see to the next turn. */
  private boolean claimSchedulingLocked() {
    boolean idle = !scheduled && turn == null && !tasks.isEmpty();
    scheduled |= idle;
    return idle;
  }

  private void schedule() {
    AtomicReference<@Nullable Thread> handing = new AtomicReference<>(Thread.currentThread());
    try {
      executor.execute(() -> run(Thread.currentThread().equals(handing.get())));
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
      handing.set(null);
    }
  }

  /** An executor that runs tasks on its caller is not asked again, which would deepen the stack. */
  private void run(boolean onCaller) {
    while (takeTurn(true)) {
      if (!onCaller) {
        schedule();
        return;
      }
    }
  }

  /** Runs some tasks unless another thread does, and returns whether to see to the next turn. */
  private boolean takeTurn(boolean asScheduled) {
    Gate mine = new Gate(0, this, Thread.currentThread());
    lock.lock();
    try {
      scheduled &= !asScheduled;
      if (turn != null) {
        return false;
      }
      turn = mine;
    } finally {
      lock.unlock();
    }
    boolean more;
    try {
      Runnable task;
      for (int i = 0; i < TURN && (task = poll()) != null; i++) {
        task.run();
      }
    } finally {
      lock.lock();
      try {
        turn = null;
        more = claimSchedulingLocked();
      } finally {
        lock.unlock();
      }
      mine.open();
    }
    return more;
  }

  private @Nullable Runnable poll() {
    lock.lock();
    try {
      return tasks.poll();
    } finally {
      lock.unlock();
    }
  }
}
