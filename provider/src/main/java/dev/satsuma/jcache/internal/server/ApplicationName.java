package dev.satsuma.jcache.internal.server;

import org.jspecify.annotations.Nullable;

/** Tells an operator whose a cache is, where several applications share a JVM. */
public final class ApplicationName {
  private static final int MAX_LENGTH = 200;

  private ApplicationName() {}

  /**
   * Returns the server's name for the application, followed by the module's if the loader is that
   * of one module of an EAR. Away from a server's threads, it is what the loader calls itself.
   */
  public static String of(@Nullable ClassLoader loader) {
    if (loader == null) {
      return "";
    }
    if (Reflection.find("jakarta.servlet.Servlet", loader) != null
        || Reflection.find("jakarta.ejb.EJB", loader) != null) {
      if (Jndi.lookup("java:app/AppName") instanceof String application) {
        return loader == Thread.currentThread().getContextClassLoader()
                && Jndi.lookup("java:module/ModuleName") instanceof String module
                && !module.equals(application)
            ? application + "/" + module
            : application;
      }
    }
    String name = loader.getName() != null ? loader.getName() : loader.toString();
    String line = name.replaceAll("\\s+", " ").strip();
    return line.substring(0, Math.min(line.length(), MAX_LENGTH));
  }
}
