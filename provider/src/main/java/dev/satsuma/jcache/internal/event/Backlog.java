package dev.satsuma.jcache.internal.event;

import dev.satsuma.cache.internal.claim.Gate;
import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.util.ArrayDeque;
import java.util.Queue;
import java.util.concurrent.Executor;
import java.util.concurrent.locks.ReentrantLock;
import org.jspecify.annotations.Nullable;

/** Runs tasks on an executor one at a time, in the order in which they were added. */
final class Backlog {
  private static final Logger LOG = System.getLogger(Backlog.class.getName());

  /** Past this many tasks, writers wait for a slow listener rather than fill the heap. */
  static final int LONGEST = 65_536;

  /** After this many tasks a run ends, to let the executor's other work in. */
  private static final int TURN = 1024;

  private final Executor executor;
  private final ReentrantLock lock = new ReentrantLock();
  private final Queue<Runnable> tasks = new ArrayDeque<>();
  private boolean scheduled;

  /** Opens when the run in progress ends. */
  private @Nullable Gate run;

  Backlog(Executor executor) {
    this.executor = executor;
  }

  /** Adds a task, which must not throw. */
  void add(Runnable task) {
    boolean idle;
    lock.lock();
    try {
      tasks.add(task);
      idle = !scheduled;
      scheduled = true;
    } finally {
      lock.unlock();
    }
    if (idle) {
      schedule();
    }
  }

  /** Waits a turn if the backlog is too long, unless its runner is waiting for this thread. */
  void awaitRoom() {
    Gate inProgress;
    lock.lock();
    try {
      inProgress = tasks.size() > LONGEST ? run : null;
    } finally {
      lock.unlock();
    }
    if (inProgress != null) {
      inProgress.tryAwait();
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

  private void schedule() {
    try {
      executor.execute(this::runSome);
    } catch (RuntimeException rejected) {
      boolean waiting;
      lock.lock();
      try {
        scheduled = false;
        waiting = !tasks.isEmpty();
      } finally {
        lock.unlock();
      }
      if (waiting) {
        LOG.log(Level.WARNING, "The executor refused an event; the next event retries", rejected);
      }
    }
  }

  private void runSome() {
    Gate mine = new Gate(0, this, Thread.currentThread());
    for (int i = 0; i < TURN; i++) {
      Runnable task;
      lock.lock();
      try {
        task = tasks.poll();
        scheduled = task != null;
        run = task != null ? mine : null;
      } finally {
        lock.unlock();
      }
      if (task == null) {
        mine.open();
        return;
      }
      task.run();
    }
    mine.open();
    schedule();
  }
}
