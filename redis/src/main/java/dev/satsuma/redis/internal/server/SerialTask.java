package dev.satsuma.redis.internal.server;

import static java.lang.System.Logger.Level.WARNING;

import java.util.concurrent.Executor;
import java.util.concurrent.atomic.AtomicLong;

/**
 * A background task that runs on one thread at a time. Requests made while it runs add up to one
 * more run, so nothing queues.
 */
public final class SerialTask {
  private static final System.Logger LOG = System.getLogger("dev.satsuma.redis");

  private final Executor executor;
  private final Runnable task;
  private final AtomicLong requests = new AtomicLong();

  SerialTask(Executor executor, Runnable task) {
    this.executor = executor;
    this.task = task;
  }

  /** Sees that a run begins after this call. It does not wait. */
  public void request() {
    if (requests.getAndIncrement() == 0) {
      executor.execute(this::drain);
    }
  }

  private void drain() {
    long served;
    do {
      served = requests.get();
      runLogged(task);
    } while (requests.addAndGet(-served) > 0);
  }

  /** Runs a task whose failure must not stop its later runs. */
  static void runLogged(Runnable task) {
    try {
      task.run();
    } catch (RuntimeException | Error e) {
      LOG.log(WARNING, "A background task failed", e);
    }
  }
}
