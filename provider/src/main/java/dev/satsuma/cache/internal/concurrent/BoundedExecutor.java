package dev.satsuma.cache.internal.concurrent;

import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.util.ArrayDeque;
import java.util.HashMap;
import java.util.Map;
import java.util.Queue;
import java.util.concurrent.Executor;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.locks.ReentrantLock;
import org.jspecify.annotations.Nullable;

/**
 * Runs one cache's tasks on a limited number of a pool's threads, and queues the rest.
 *
 * <p>A task may wait for a task that it submits. If the two shared one limit, waiting parents could
 * take every thread. So each nesting level has its own limit and queue: a task submitted by a task
 * of level n, in whichever executor, runs at level n + 1.
 */
final class BoundedExecutor implements Executor {
  private static final Logger LOG = System.getLogger(BoundedExecutor.class.getName());

  /** Levels wrap around here, so that a long chain of callbacks cannot gather threads for ever. */
  private static final int LEVELS = 16;

  private final Executor threads;
  private final int maxThreads;
  private final int maxQueued;
  private final ReentrantLock lock = new ReentrantLock();

  /** The levels that have a running or queued task. */
  private final Map<Integer, TaskQueue> queues = new HashMap<>();

  private static final class TaskQueue {
    final int level;
    final Queue<Runnable> tasks = new ArrayDeque<>();
    int threads;

    TaskQueue(int level) {
      this.level = level;
    }
  }

  BoundedExecutor(Executor threads, int maxThreads, int maxQueued) {
    this.threads = threads;
    this.maxThreads = maxThreads;
    this.maxQueued = maxQueued;
  }

  @Override
  public void execute(Runnable task) {
    TaskQueue queue;
    lock.lock();
    try {
      queue = queues.computeIfAbsent(WorkerThread.childLevel(), TaskQueue::new);
      if (queue.tasks.size() >= maxQueued) {
        throw new RejectedExecutionException(
            maxQueued + " tasks of this cache are waiting for a thread; is its source stalled?");
      }
      queue.tasks.add(task);
      if (queue.threads == maxThreads) {
        return;
      }
      queue.threads++;
    } finally {
      lock.unlock();
    }
    try {
      threads.execute(() -> drain(queue));
    } catch (RuntimeException | OutOfMemoryError noThread) {
      if (withdraw(queue, task)) {
        throw noThread;
      }
    }
  }

  /** Returns false if another thread has taken the task, which then counts as accepted. */
  private boolean withdraw(TaskQueue queue, Runnable task) {
    lock.lock();
    try {
      boolean withdrawn = queue.tasks.remove(task);
      releaseThreadLocked(queue);
      return withdrawn;
    } finally {
      lock.unlock();
    }
  }

  private void drain(TaskQueue queue) {
    WorkerThread.setChildLevel((queue.level + 1) % LEVELS);
    try {
      while (runNext(queue)) {
        // An interrupt was meant for the task that has just ended.
        Thread.interrupted();
      }
    } finally {
      WorkerThread.setChildLevel(0);
    }
  }

  private boolean runNext(TaskQueue queue) {
    Runnable task = pollOrReleaseThread(queue);
    if (task == null) {
      return false;
    }
    try {
      task.run();
    } catch (Throwable e) {
      LOG.log(Level.WARNING, "A background task failed", e);
    }
    return true;
  }

  private @Nullable Runnable pollOrReleaseThread(TaskQueue queue) {
    lock.lock();
    try {
      Runnable task = queue.tasks.poll();
      if (task == null) {
        releaseThreadLocked(queue);
      }
      return task;
    } finally {
      lock.unlock();
    }
  }

  private void releaseThreadLocked(TaskQueue queue) {
    if (--queue.threads == 0 && queue.tasks.isEmpty()) {
      queues.remove(queue.level);
    }
  }
}
