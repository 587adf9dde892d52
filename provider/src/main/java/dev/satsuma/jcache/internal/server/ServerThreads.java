package dev.satsuma.jcache.internal.server;

import java.util.concurrent.Executor;
import org.jspecify.annotations.Nullable;

/**
 * A server's threads, and an application's context for them.
 *
 * @param pool the managed executor
 * @param context runs a task on the calling thread, with the application's JNDI names
 */
record ServerThreads(Executor pool, Executor context) {
  static final String CONTEXT_SERVICE = "jakarta.enterprise.concurrent.ContextService";

  /** Returns the threads and context of the caller, or null if it is not a server's thread. */
  static @Nullable ServerThreads ofCurrentThread(ClassLoader loader) {
    Class<?> service = Reflection.find(CONTEXT_SERVICE, loader);
    if (service == null
        || !(Jndi.lookup("java:comp/DefaultManagedExecutorService") instanceof Executor pool)) {
      return null;
    }
    Object contexts = Jndi.lookup("java:comp/DefaultContextService");
    return service.isInstance(contexts)
            && Reflection.call(service, contexts, "currentContextExecutor")
                instanceof Executor context
        ? new ServerThreads(pool, context)
        : null;
  }
}
