package dev.satsuma.cdi.internal.container;

import dev.satsuma.cdi.internal.ClassLoaders;
import dev.satsuma.cdi.internal.Log;
import java.lang.System.Logger.Level;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executor;
import javax.naming.InitialContext;
import javax.naming.NamingException;

/**
 * The server's managed executor, and the context that the application had as it started. Left to
 * itself, that executor gives a task the context of whoever submits it: none at all from a timer's
 * thread, and some user's identity from a request's.
 */
final class ManagedThreads {
  private static final String CONTEXT_SERVICE = "jakarta.enterprise.concurrent.ContextService";

  private final Map<ClassLoader, List<Executor>> byModule = new ConcurrentHashMap<>();
  private final ClassLoader applicationLoader;

  /** Serves the application's own loader: the context of an EAR's start lacks its JNDI names. */
  private volatile List<Executor> latest = List.of();

  ManagedThreads(ClassLoader applicationLoader) {
    this.applicationLoader = applicationLoader;
  }

  /** Keeps the context of the module that is starting on this thread, if there is a server. */
  @SuppressWarnings("BanJNDI") // The names are constants of the platform.
  void capture(ClassLoader module) {
    Class<?> service = ClassLoaders.find(module, CONTEXT_SERVICE);
    if (service == null) {
      return;
    }
    try {
      Executor pool = InitialContext.doLookup("java:comp/DefaultManagedExecutorService");
      Object contexts = InitialContext.doLookup("java:comp/DefaultContextService");
      var inContext = (Executor) service.getMethod("currentContextExecutor").invoke(contexts);
      latest = List.of(pool, inContext);
      if (module != applicationLoader) {
        byModule.put(module, List.of(pool, inContext));
      }
    } catch (NamingException | ReflectiveOperationException | RuntimeException e) {
      Log.LOGGER.log(Level.DEBUG, "The application has no managed executor", e);
    }
  }

  /** Returns the executor and what runs a task in the context; or nothing without a server. */
  List<Executor> executorsFor(ClassLoader loader) {
    return byModule.getOrDefault(loader, latest);
  }
}
