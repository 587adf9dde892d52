package dev.satsuma.cdi.internal.run;

import dev.satsuma.cdi.internal.ClassLoaders;
import java.time.Duration;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executor;
import java.util.concurrent.Future;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.SynchronousQueue;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;

/**
 * The threads that stages need: a timer for timeouts and for polling plain futures, and workers for
 * callbacks. They live only while they have work. {@code CompletableFuture.orTimeout} would not do:
 * its thread never ends, and keeps the class loader of the application that happened to start it.
 */
public final class Scheduler {
  private static final long LONGEST_POLL_MILLIS = 50;
  private static final int MOST_WORKERS = 256;

  private final Supplier<Optional<Executor>> managedExecutor;
  private final Set<CompletableFuture<?>> polling = ConcurrentHashMap.newKeySet();
  private final ScheduledThreadPoolExecutor timer;
  private final ThreadPoolExecutor workers;
  private final Set<Thread> threads = ConcurrentHashMap.newKeySet();

  /**
   * Creates a scheduler with no threads.
   *
   * @param managedExecutor gives the server's executor, which replaces the workers
   */
  public Scheduler(Supplier<Optional<Executor>> managedExecutor) {
    this.managedExecutor = managedExecutor;
    timer = new ScheduledThreadPoolExecutor(1, task -> newThread(task, "satsuma-cdi-timer"));
    timer.setRemoveOnCancelPolicy(true);
    timer.setKeepAliveTime(1, TimeUnit.SECONDS);
    timer.allowCoreThreadTimeOut(true);
    workers =
        new ThreadPoolExecutor(
            0,
            MOST_WORKERS,
            1,
            TimeUnit.SECONDS,
            new SynchronousQueue<>(),
            task -> newThread(task, "satsuma-cdi-callback"));
  }

  /** Runs application code on another thread, or on this one if no other can be had. */
  void execute(Runnable task) {
    try {
      managedExecutor.get().orElse(workers).execute(withThisClassLoader(task));
    } catch (RejectedExecutionException | IllegalStateException refused) {
      task.run();
    }
  }

  /** Runs an action if the stage is not complete in time. */
  @SuppressWarnings("FutureReturnValueIgnored") // Cancelling cannot fail.
  void watch(CompletableFuture<?> stage, Duration limit, Runnable onTimeout) {
    Runnable action = withThisClassLoader(() -> execute(onTimeout));
    try {
      Future<?> task = timer.schedule(action, limit.toNanos(), TimeUnit.NANOSECONDS);
      stage.whenComplete((value, failure) -> task.cancel(false));
    } catch (RejectedExecutionException closed) {
      // The application has shut down; the stage still ends with the run that it waits for.
    }
  }

  /** Returns a stage that completes once a future is done. A plain future has no callback. */
  @SuppressWarnings({"FutureReturnValueIgnored", "CollectionUndefinedEquality"}) // By identity.
  public CompletableFuture<?> whenDone(Future<?> future) {
    var done = new CompletableFuture<Future<?>>();
    if (future.isDone()) {
      done.complete(future);
    } else {
      polling.add(done);
      done.whenComplete((same, failure) -> polling.remove(done));
      pollAfter(1, future, done);
    }
    return done;
  }

  @SuppressWarnings("FutureReturnValueIgnored") // The task reports through the stage.
  private void pollAfter(long millis, Future<?> future, CompletableFuture<Future<?>> done) {
    Runnable poll =
        () -> {
          try {
            if (future.isDone()) {
              execute(() -> done.complete(future));
            } else {
              pollAfter(Math.min(2 * millis, LONGEST_POLL_MILLIS), future, done);
            }
          } catch (RuntimeException e) {
            execute(() -> done.completeExceptionally(e));
          }
        };
    try {
      timer.schedule(withThisClassLoader(poll), millis, TimeUnit.MILLISECONDS);
    } catch (RejectedExecutionException closed) {
      done.cancel(false);
    }
  }

  public void close() {
    timer.shutdownNow();
    workers.shutdown();
    polling.forEach(done -> done.cancel(false));
    // Servers look for leftover threads as soon as shutdown returns.
    long deadline = System.nanoTime() + TimeUnit.SECONDS.toNanos(5);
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

  private static Runnable withThisClassLoader(Runnable task) {
    ClassLoader loader = ClassLoaders.application();
    return () ->
        ClassLoaders.with(
            loader,
            () -> {
              task.run();
              return task;
            });
  }

  private Thread newThread(Runnable task, String name) {
    var created = new Thread(null, task, name, 0, false);
    created.setDaemon(true);
    created.setContextClassLoader(ClassLoaders.own());
    threads.removeIf(thread -> thread.getState() == Thread.State.TERMINATED);
    threads.add(created);
    return created;
  }
}
