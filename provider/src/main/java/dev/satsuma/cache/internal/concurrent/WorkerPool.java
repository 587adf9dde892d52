package dev.satsuma.cache.internal.concurrent;

import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executor;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.SynchronousQueue;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.function.UnaryOperator;

/**
 * The threads that a group of caches shares. Each starts when it is needed and ends when it is
 * idle. The pool itself has no limit and no queue: each cache has its own, so that a cache whose
 * source has stalled cannot starve another.
 */
public final class WorkerPool {
  /** How many loads of one cache run at once in the background. They mostly wait for a source. */
  public static final int LOAD_THREADS = 64;

  /** How many refreshes of one cache run at once. No caller waits for them. */
  public static final int REFRESH_THREADS =
      Math.max(8, 2 * Runtime.getRuntime().availableProcessors());

  /** Enough for any burst that a working source can serve, and still a small part of a heap. */
  private static final int MAX_QUEUED = 1 << 18;

  private static final long IDLE_SECONDS = 10;
  private static final long SHUTDOWN_WAIT_MILLIS = 200;

  private final Set<Thread> threads = ConcurrentHashMap.newKeySet();
  private final ThreadPoolExecutor loaders = newCachedPool("satsuma-loader");
  private final ThreadPoolExecutor listeners = newCachedPool("satsuma-listener");
  private final ScheduledThreadPoolExecutor timer =
      new ScheduledThreadPoolExecutor(1, task -> newThread("satsuma-timer", task));

  private static final class Shared {
    static final WorkerPool INSTANCE = new WorkerPool();
  }

  public WorkerPool() {
    timer.setRemoveOnCancelPolicy(true);
    timer.setKeepAliveTime(IDLE_SECONDS, TimeUnit.SECONDS);
    timer.allowCoreThreadTimeOut(true);
  }

  /** Returns the pool of the caches that have no manager. It is never shut down. */
  public static WorkerPool shared() {
    return Shared.INSTANCE;
  }

  /**
   * Returns an executor with a thread limit and a bounded queue of its own. A task that one of its
   * tasks submits does not count against the same limit, so the two cannot deadlock.
   */
  public Executor newBoundedExecutor(int maxThreads) {
    return newBoundedExecutor(maxThreads, UnaryOperator.identity());
  }

  /**
   * Returns such an executor on the threads that {@code substitute} gives in place of the pool's.
   */
  public Executor newBoundedExecutor(int maxThreads, UnaryOperator<Executor> substitute) {
    return new BoundedExecutor(substitute.apply(loaders), maxThreads, MAX_QUEUED);
  }

  /** Returns an executor that never queues. Each listener or sweep may have one task in it. */
  public Executor listenerExecutor() {
    return listeners;
  }

  /** Returns the one timer thread, whose tasks must be brief and run no user code. */
  public ScheduledExecutorService timer() {
    return timer;
  }

  /**
   * Ends the threads once their work is done. It waits a moment for them, as a server looks for
   * leftover threads straight after it has stopped an application.
   */
  public void shutDown() {
    timer.shutdownNow();
    loaders.shutdown();
    listeners.shutdown();
    long deadline = System.nanoTime() + TimeUnit.MILLISECONDS.toNanos(SHUTDOWN_WAIT_MILLIS);
    try {
      for (Thread thread : threads) {
        if (!thread.equals(Thread.currentThread())) {
          TimeUnit.NANOSECONDS.timedJoin(thread, deadline - System.nanoTime());
        }
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }

  private ThreadPoolExecutor newCachedPool(String name) {
    return new ThreadPoolExecutor(
        0,
        Integer.MAX_VALUE,
        IDLE_SECONDS,
        TimeUnit.SECONDS,
        new SynchronousQueue<>(),
        task -> newThread(name, task));
  }

  private Thread newThread(String name, Runnable task) {
    Thread thread = WorkerThread.create(name, task);
    threads.removeIf(old -> old.getState() == Thread.State.TERMINATED);
    threads.add(thread);
    return thread;
  }
}
