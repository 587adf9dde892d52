package dev.satsuma.cache.internal.concurrent;

import java.lang.ref.WeakReference;
import java.util.concurrent.Executor;
import org.jspecify.annotations.Nullable;

/** Gives a task its application's context class loader, whichever thread runs it. */
public final class ContextClassLoaders {
  private ContextClassLoaders() {}

  /** Returns an executor that runs each task with the loader of the thread that submits it. */
  public static Executor propagating(Executor executor) {
    return task -> executor.execute(bind(Thread.currentThread().getContextClassLoader(), task));
  }

  /** Returns an executor that runs every task with one loader, which it holds weakly. */
  public static Executor using(ClassLoader loader, Executor executor) {
    WeakReference<ClassLoader> reference = new WeakReference<>(loader);
    return task -> executor.execute(() -> run(reference.get(), task));
  }

  /** Returns a task that runs with this loader, and then gives its thread the old one back. */
  public static Runnable bind(@Nullable ClassLoader loader, Runnable task) {
    return () -> run(loader, task);
  }

  private static void run(@Nullable ClassLoader loader, Runnable task) {
    ClassLoader previous = Thread.currentThread().getContextClassLoader();
    set(loader);
    try {
      task.run();
    } finally {
      set(previous);
    }
  }

  private static void set(@Nullable ClassLoader loader) {
    try {
      Thread.currentThread().setContextClassLoader(loader);
    } catch (SecurityException refused) {
      // Some of the JDK's own threads refuse. The task must still run, or its callers would hang.
    }
  }
}
