package dev.satsuma.testing;

import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.Executor;
import java.util.concurrent.RejectedExecutionException;

/** An executor whose tasks run only when the test says so. */
public final class ManualExecutor implements Executor {
  private final Queue<Runnable> tasks = new ConcurrentLinkedQueue<>();
  private volatile boolean rejecting;

  @Override
  public void execute(Runnable task) {
    if (rejecting) {
      throw new RejectedExecutionException("told to reject");
    }
    tasks.add(task);
  }

  public void setRejecting(boolean rejecting) {
    this.rejecting = rejecting;
  }

  public int pending() {
    return tasks.size();
  }

  /** Runs the oldest task, which must exist. */
  public void runNext() {
    tasks.remove().run();
  }

  /** Runs tasks on this thread until there is none left. */
  public void runAll() {
    for (Runnable task; (task = tasks.poll()) != null; ) {
      task.run();
    }
  }

  /** Loses the waiting tasks, as an executor that discards silently would. */
  public void dropAll() {
    tasks.clear();
  }
}
