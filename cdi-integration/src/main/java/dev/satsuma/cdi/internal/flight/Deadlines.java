package dev.satsuma.cdi.internal.flight;

import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Future;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * Times the stages that wait for another caller's run, on a thread that lives only while there are
 * such stages. {@code CompletableFuture.orTimeout} would not do: its thread never ends, and keeps
 * the class loader of the application that happened to start it.
 */
final class Deadlines {
  private final ScheduledThreadPoolExecutor timer;
  private volatile @Nullable Thread thread;

  Deadlines() {
    timer = new ScheduledThreadPoolExecutor(1, this::newThread);
    timer.setRemoveOnCancelPolicy(true);
    timer.setKeepAliveTime(1, TimeUnit.SECONDS);
    timer.allowCoreThreadTimeOut(true);
  }

  /** Runs an action if the stage is not complete in time. */
  @SuppressWarnings("FutureReturnValueIgnored") // Cancelling cannot fail.
  void watch(CompletableFuture<?> stage, Duration limit, Runnable onTimeout) {
    if (stage.isDone()) {
      return;
    }
    try {
      Future<?> task = timer.schedule(onTimeout, limit.toNanos(), TimeUnit.NANOSECONDS);
      stage.whenComplete((value, failure) -> task.cancel(false));
    } catch (RejectedExecutionException closed) {
      // The application has shut down; the stage still ends with the run that it waits for.
    }
  }

  void close() {
    timer.shutdownNow();
    Thread last = thread;
    if (last != null && last != Thread.currentThread()) {
      try {
        // Servers look for leftover threads as soon as shutdown returns.
        last.join(TimeUnit.SECONDS.toMillis(5));
      } catch (InterruptedException e) {
        Thread.currentThread().interrupt();
      }
    }
  }

  private Thread newThread(Runnable task) {
    var created = new Thread(null, task, "satsuma-cdi-timer", 0, false);
    created.setDaemon(true);
    thread = created;
    return created;
  }
}
