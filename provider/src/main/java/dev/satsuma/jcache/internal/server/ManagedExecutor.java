package dev.satsuma.jcache.internal.server;

import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.lang.ref.WeakReference;
import java.util.concurrent.Executor;
import java.util.concurrent.Future;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import org.jspecify.annotations.Nullable;

/**
 * Runs tasks on the server's managed executor, in the application's context.
 *
 * <p>That executor may have few threads, which one stalled source could fill, or which could all be
 * waiting for tasks behind them. So a task that it refuses, or has not begun after a moment, runs
 * on one of our own threads, in the same context.
 */
public final class ManagedExecutor implements Executor {
  private static final Logger LOG = System.getLogger(ManagedExecutor.class.getName());
  private static final long PATIENCE_MILLIS = 500;

  private final WeakReference<ClassLoader> loader;
  private final Executor ownThreads;
  private final ScheduledExecutorService timer;

  private ManagedExecutor(ClassLoader loader, Executor ownThreads, ScheduledExecutorService timer) {
    this.loader = new WeakReference<>(loader);
    this.ownThreads = ownThreads;
    this.timer = timer;
  }

  /** Returns {@code ownThreads} itself for an application that has no Jakarta Concurrency. */
  public static Executor orElse(
      Executor ownThreads, ScheduledExecutorService timer, ClassLoader loader) {
    return Reflection.find(ServerThreads.CONTEXT_SERVICE, loader) == null
        ? ownThreads
        : new ManagedExecutor(loader, ownThreads, timer);
  }

  @Override
  public void execute(Runnable task) {
    ServerThreads server = server();
    if (server == null) {
      ownThreads.execute(task);
    } else {
      execute(task, server.pool(), server.context(), ownThreads, timer);
    }
  }

  static void execute(
      Runnable task,
      Executor pool,
      Executor context,
      Executor ownThreads,
      ScheduledExecutorService timer) {
    var begun = new AtomicBoolean();
    Runnable once =
        () -> {
          if (begun.compareAndSet(false, true)) {
            runIn(context, task);
          }
        };
    Future<?> deadline =
        timer.schedule(() -> ownThreads.execute(once), PATIENCE_MILLIS, TimeUnit.MILLISECONDS);
    try {
      pool.execute(
          () -> {
            deadline.cancel(false);
            once.run();
          });
    } catch (RejectedExecutionException | IllegalStateException refused) {
      deadline.cancel(false);
      ownThreads.execute(once);
    }
  }

  /** Runs the task even if its application has stopped, since callers may be waiting for it. */
  private static void runIn(Executor context, Runnable task) {
    var entered = new AtomicBoolean();
    try {
      context.execute(
          () -> {
            entered.set(true);
            task.run();
          });
    } catch (RuntimeException e) {
      if (entered.get()) {
        throw e;
      }
      LOG.log(Level.DEBUG, "A background task runs without its application's context", e);
      task.run();
    }
  }

  /** Asked each time, as a manager may open before its application has started. */
  private @Nullable ServerThreads server() {
    ClassLoader classes = loader.get();
    if (classes == null) {
      return null;
    }
    try {
      ServerThreads captured = CdiModule.threads(classes);
      return captured != null ? captured : ServerThreads.ofCurrentThread(classes);
    } catch (RuntimeException e) {
      LOG.log(Level.DEBUG, "The server's managed executor cannot be used", e);
      return null;
    }
  }
}
