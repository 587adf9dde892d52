package dev.satsuma.cdi.internal.container;

import dev.satsuma.cdi.internal.ClassLoaders;
import java.lang.ref.WeakReference;
import java.util.Deque;
import java.util.List;
import java.util.concurrent.ConcurrentLinkedDeque;
import java.util.concurrent.Executor;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * What Satsuma's provider asks of the container, for any manager and whoever opened it. Neither jar
 * depends on the other, so the provider calls the public methods by name: keep their signatures.
 */
public final class RunningApplications {
  /** Newest first. Weak, since a deployment that fails is not always shut down. */
  private static final Deque<WeakReference<CachingRuntime>> RUNNING = new ConcurrentLinkedDeque<>();

  private RunningApplications() {}

  static void add(CachingRuntime runtime) {
    RUNNING.addFirst(new WeakReference<>(runtime));
  }

  static void remove(CachingRuntime runtime) {
    RUNNING.removeIf(each -> each.refersTo(runtime) || each.refersTo(null));
  }

  /** Tells the application, if it is running yet, that a module is starting on this thread. */
  static void moduleStarted() {
    CachingRuntime runtime = of(ClassLoaders.context());
    if (runtime != null) {
      runtime.moduleStarted();
    }
  }

  /**
   * Returns the container's instance of a class that settings name, or null if it has none. If the
   * instance is the caller's alone, {@code owner} is given the action that destroys it.
   */
  public static @Nullable Object bean(
      ClassLoader loader, Class<?> type, Class<?> role, Consumer<Runnable> owner) {
    CachingRuntime runtime = of(loader);
    return runtime == null ? null : runtime.beans().instanceOf(type, role, loader, owner);
  }

  /**
   * Returns the server's managed executor, and then one that runs a task on the calling thread in
   * the application's context. The list is empty if there is no server.
   */
  public static List<Executor> executors(ClassLoader loader) {
    CachingRuntime runtime = of(loader);
    return runtime == null ? List.of() : runtime.threads().executorsFor(loader);
  }

  private static @Nullable CachingRuntime of(ClassLoader loader) {
    for (WeakReference<CachingRuntime> each : RUNNING) {
      CachingRuntime runtime = each.get();
      if (runtime != null && runtime.includes(loader)) {
        return runtime;
      }
    }
    return null;
  }
}
