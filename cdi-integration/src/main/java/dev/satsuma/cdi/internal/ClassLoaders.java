package dev.satsuma.cdi.internal;

import static java.util.Objects.requireNonNullElse;

import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Questions about class loaders. Servers do not arrange theirs as a tree, so the only portable way
 * to relate two loaders is to ask one for a class of the other.
 */
public final class ClassLoaders {
  private ClassLoaders() {}

  /**
   * Returns the loader of the application that is being deployed on this thread. Where a WAR in an
   * EAR bundles this jar, that WAR is the application.
   */
  public static ClassLoader application() {
    ClassLoader deployed = deployed();
    return seesThisJar(deployed) ? deployed : own();
  }

  /** Tells whether this jar is in only a part of what is being deployed on this thread. */
  public static boolean isInPartOfDeployment() {
    return !seesThisJar(deployed());
  }

  /** While they deploy an EAR, GlassFish and Payara leave any one WAR's loader on the thread. */
  private static ClassLoader deployed() {
    return requireNonNullElse(glassFishEar(), context());
  }

  /** Tells whether GlassFish or Payara is deploying an EAR on this thread. */
  public static boolean isGlassFishEar() {
    return glassFishEar() != null;
  }

  /** Tells whether Open Liberty has loaded this jar from the library directory of an EAR. */
  public static boolean isInLibertyEar() {
    return own().getClass().getName().startsWith("com.ibm.ws.classloading.")
        && !String.valueOf(ClassLoaders.class.getResource("ClassLoaders.class"))
            .contains("/WEB-INF/");
  }

  private static @Nullable ClassLoader glassFishEar() {
    for (ClassLoader each = context(); each != null; each = each.getParent()) {
      if (each.getClass().getName().equals("org.glassfish.javaee.full.deployment.EarClassLoader")) {
        return each;
      }
    }
    return null;
  }

  /** Returns the thread's context class loader or, if it has none, this jar's. */
  public static ClassLoader context() {
    ClassLoader context = Thread.currentThread().getContextClassLoader();
    return context != null ? context : own();
  }

  public static ClassLoader own() {
    return ClassLoaders.class.getClassLoader();
  }

  /** Tells whether a loader gives this very class for its name. */
  public static boolean sees(@Nullable ClassLoader loader, Class<?> type) {
    return find(loader, type.getName()) == type;
  }

  public static boolean seesThisJar(@Nullable ClassLoader loader) {
    return sees(loader, ClassLoaders.class);
  }

  /** Tells whether a loader sees this jar or a copy of it, as the server's own loaders do not. */
  public static boolean seesAnyCopy(@Nullable ClassLoader loader) {
    return find(loader, ClassLoaders.class.getName()) != null;
  }

  public static @Nullable Class<?> find(@Nullable ClassLoader loader, String name) {
    try {
      return Class.forName(name, false, loader);
    } catch (ClassNotFoundException | LinkageError absent) {
      return null;
    }
  }

  /** Runs an action with a loader as the thread's context class loader. */
  public static <T> T with(ClassLoader loader, Supplier<T> action) {
    Thread thread = Thread.currentThread();
    ClassLoader previous = thread.getContextClassLoader();
    thread.setContextClassLoader(loader);
    try {
      return action.get();
    } finally {
      thread.setContextClassLoader(previous);
    }
  }
}
