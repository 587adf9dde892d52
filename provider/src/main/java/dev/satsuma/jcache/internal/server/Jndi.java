package dev.satsuma.jcache.internal.server;

import javax.naming.InitialContext;
import javax.naming.NamingException;
import org.jspecify.annotations.Nullable;

/** Looks up the names that Jakarta EE defines. */
final class Jndi {
  private static final boolean AVAILABLE = ModuleLayer.boot().findModule("java.naming").isPresent();

  private Jndi() {}

  /** Returns what a name is bound to for this thread, or null. */
  static @Nullable Object lookup(String name) {
    return AVAILABLE ? Linked.lookup(name) : null;
  }

  /** A class of its own, so that it is loaded only where the JDK has JNDI. */
  private static final class Linked {
    @SuppressWarnings("BanJNDI") // Callers pass constants.
    static @Nullable Object lookup(String name) {
      try {
        return InitialContext.doLookup(name);
      } catch (NamingException | RuntimeException unbound) {
        return null;
      }
    }
  }
}
