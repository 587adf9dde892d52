package dev.satsuma.jcache.internal.server;

import java.util.List;
import java.util.concurrent.Executor;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** The way to an application's container, through {@code satsuma-cdi}. */
final class CdiModule {
  private static final String ENTRY = "dev.satsuma.cdi.internal.container.RunningApplications";

  private CdiModule() {}

  static boolean isSeenBy(@Nullable ClassLoader loader) {
    return Reflection.find(ENTRY, loader) != null;
  }

  /**
   * Returns the container's instance of a class, or null if it has none. If the instance is the
   * caller's alone, {@code owner} is given the action that destroys it.
   */
  static @Nullable Object bean(Class<?> type, Class<?> role, Consumer<Runnable> owner) {
    ClassLoader loader = type.getClassLoader();
    Class<?> entry = Reflection.find(ENTRY, loader);
    return entry == null ? null : Reflection.call(entry, null, "bean", loader, type, role, owner);
  }

  /** Returns the server's threads as the application had them at its start, if it has started. */
  static @Nullable ServerThreads threads(ClassLoader loader) {
    Class<?> entry = Reflection.find(ENTRY, loader);
    return entry != null
            && Reflection.call(entry, null, "executors", loader) instanceof List<?> both
            && !both.isEmpty()
        ? new ServerThreads((Executor) both.get(0), (Executor) both.get(1))
        : null;
  }
}
