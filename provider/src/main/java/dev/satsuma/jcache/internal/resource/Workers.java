package dev.satsuma.jcache.internal.resource;

import java.lang.ref.WeakReference;
import java.security.AccessController;
import java.security.PrivilegedAction;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executor;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.SynchronousQueue;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;

/** The threads of one manager's caches. Each starts when it is needed, and ends when it is idle. */
public final class Workers {
  private static final long IDLE_SECONDS = 10;
  private static final long PARTING_MILLIS = 200;
  private static final int MOST_LOADERS =
      Math.max(8, 2 * Runtime.getRuntime().availableProcessors());

  private final WeakReference<ClassLoader> context;
  private final Set<Thread> threads = ConcurrentHashMap.newKeySet();
  private final ThreadPoolExecutor loaders;
  private final ThreadPoolExecutor listeners;
  private final ScheduledThreadPoolExecutor timer;

  public Workers(ClassLoader managerLoader) {
    context = new WeakReference<>(managerLoader);
    loaders =
        new ThreadPoolExecutor(
            MOST_LOADERS,
            MOST_LOADERS,
            IDLE_SECONDS,
            TimeUnit.SECONDS,
            new LinkedBlockingQueue<>(),
            task -> newThread("loader", task));
    loaders.allowCoreThreadTimeOut(true);
    listeners =
        new ThreadPoolExecutor(
            0,
            Integer.MAX_VALUE,
            IDLE_SECONDS,
            TimeUnit.SECONDS,
            new SynchronousQueue<>(),
            task -> newThread("listener", task));
    timer = new ScheduledThreadPoolExecutor(1, task -> newThread("timer", task));
    timer.setRemoveOnCancelPolicy(true);
    timer.setKeepAliveTime(IDLE_SECONDS, TimeUnit.SECONDS);
    timer.allowCoreThreadTimeOut(true);
  }

  /** Returns a pool of limited size, so that a slow source cannot gather a thread per key. */
  public Executor loaders() {
    return loaders;
  }

  /** Returns a pool that never queues. A listener or a cache's sweep has one task in it at most. */
  public Executor listeners() {
    return listeners;
  }

  public ScheduledExecutorService timer() {
    return timer;
  }

  /**
   * Ends the threads once their work is done. It waits a moment for them, as a server looks for
   * leftover threads straight after it has stopped an application.
   */
  public void shutDown() {
    timer.shutdown();
    loaders.shutdown();
    listeners.shutdown();
    long deadline = System.nanoTime() + TimeUnit.MILLISECONDS.toNanos(PARTING_MILLIS);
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

  /** Makes a thread that inherits nothing from its creator, whose classes it may outlive. */
  private Thread newThread(String role, Runnable task) {
    Supplier<Thread> maker = () -> new Thread(null, task, "satsuma-" + role, 0, false);
    Thread thread = Runtime.version().feature() < 24 ? withoutCallers(maker) : maker.get();
    thread.setDaemon(true);
    thread.setContextClassLoader(context.get());
    threads.removeIf(old -> old.getState() == Thread.State.TERMINATED);
    threads.add(thread);
    return thread;
  }

  @SuppressWarnings("removal") // Until Java 24, a thread keeps the class loaders on the stack.
  private static Thread withoutCallers(Supplier<Thread> maker) {
    return AccessController.doPrivileged((PrivilegedAction<Thread>) maker::get);
  }
}
