package dev.satsuma.cache.internal.concurrent;

import static java.util.Objects.requireNonNullElse;

import java.security.AccessController;
import java.security.PrivilegedAction;

/**
 * A daemon thread that inherits nothing from its creator, whose classes it may outlive: no thread
 * locals, context class loader, thread group, priority or access control context.
 */
final class WorkerThread extends Thread {
  /** The level of a server's thread while it runs our tasks. Nothing stays in it afterwards. */
  private static final ThreadLocal<Integer> BORROWED_LEVEL = new ThreadLocal<>();

  /** The nesting level of the tasks that this thread submits. Only this thread uses it. */
  private int childLevel;

  private WorkerThread(String name, Runnable task) {
    super(rootGroup(), task, name, /* stackSize= */ 0, /* inheritThreadLocals= */ false);
  }

  static Thread create(String name, Runnable task) {
    Thread thread =
        Runtime.version().feature() < 24 ? privileged(name, task) : new WorkerThread(name, task);
    thread.setDaemon(true);
    thread.setContextClassLoader(ClassLoader.getSystemClassLoader());
    resetPriority(thread);
    return thread;
  }

  @SuppressWarnings("ThreadPriorityCheck") // It undoes the creator's priority.
  private static void resetPriority(Thread thread) {
    thread.setPriority(NORM_PRIORITY);
  }

  @SuppressWarnings("removal") // Until Java 24, a thread keeps the class loaders on the stack.
  private static Thread privileged(String name, Runnable task) {
    return AccessController.doPrivileged(
        (PrivilegedAction<Thread>) () -> new WorkerThread(name, task));
  }

  private static ThreadGroup rootGroup() {
    ThreadGroup group = currentThread().getThreadGroup();
    while (group.getParent() != null) {
      group = group.getParent();
    }
    return group;
  }

  /** Returns the nesting level of a task submitted now, which is 0 outside our tasks. */
  static int childLevel() {
    return currentThread() instanceof WorkerThread worker
        ? worker.childLevel
        : requireNonNullElse(BORROWED_LEVEL.get(), 0);
  }

  static void setChildLevel(int level) {
    if (currentThread() instanceof WorkerThread worker) {
      worker.childLevel = level;
    } else if (level == 0) {
      BORROWED_LEVEL.remove();
    } else {
      BORROWED_LEVEL.set(level);
    }
  }
}
