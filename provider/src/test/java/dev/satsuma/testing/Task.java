package dev.satsuma.testing;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import java.util.Arrays;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.FutureTask;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.locks.LockSupport;

/** A call running on a thread of its own. */
public final class Task<T> {
  /** A call without a result. */
  public interface Action {
    void run() throws Exception;
  }

  private final FutureTask<T> future;
  private final Thread thread;

  private Task(Callable<T> call) {
    future = new FutureTask<>(call);
    thread = new Thread(future, "test task");
    thread.setDaemon(true);
  }

  public static <T> Task<T> start(Callable<T> call) {
    Task<T> task = new Task<>(call);
    task.thread.start();
    return task;
  }

  public static Task<Void> run(Action action) {
    return start(
        () -> {
          action.run();
          return null;
        });
  }

  /** Returns once the call is waiting without a time limit, and fails if it ends instead. */
  @CanIgnoreReturnValue
  public Task<T> awaitBlocked() {
    Await.until("the task blocks", () -> future.isDone() || isWaitingForMoreThanALock());
    assertThat(future.isDone()).as("the task ended instead of blocking").isFalse();
    return this;
  }

  /** A thread can also be caught waiting for a lock, but that passes by itself. */
  private boolean isWaitingForMoreThanALock() {
    Object blocker = LockSupport.getBlocker(thread);
    String type = blocker == null ? "" : blocker.getClass().getName();
    return thread.getState() == Thread.State.WAITING
        && blocker != null
        && !type.contains("SegmentLock")
        && !type.contains("ReentrantLock");
  }

  public boolean isDone() {
    return future.isDone();
  }

  public void interrupt() {
    thread.interrupt();
  }

  /** Returns the call's result, and fails if it threw. */
  @CanIgnoreReturnValue
  public T join() {
    try {
      return outcome();
    } catch (ExecutionException e) {
      throw new AssertionError("The task threw", e.getCause());
    }
  }

  /** Returns what the call threw, and fails if it returned. */
  public Throwable failure() {
    try {
      throw new AssertionError("The task returned " + outcome() + " instead of throwing");
    } catch (ExecutionException e) {
      return e.getCause();
    }
  }

  private T outcome() throws ExecutionException {
    try {
      return future.get(Await.PATIENCE_SECONDS, TimeUnit.SECONDS);
    } catch (InterruptedException | TimeoutException e) {
      throw new AssertionError(
          "The task is stuck at " + Arrays.toString(thread.getStackTrace()), e);
    }
  }
}
