package dev.satsuma.cdi.internal.transaction;

import dev.satsuma.cdi.internal.Log;
import jakarta.transaction.TransactionManager;
import jakarta.transaction.TransactionSynchronizationRegistry;
import jakarta.transaction.UserTransaction;
import java.lang.System.Logger.Level;
import java.util.List;
import java.util.function.Function;
import javax.naming.InitialContext;
import javax.naming.NamingException;
import javax.naming.NoInitialContextException;
import org.jspecify.annotations.Nullable;

/**
 * Finds the transaction manager's registry, as a bean or in JNDI. Some servers offer it only to the
 * threads that they manage, so a search from another thread decides nothing.
 */
final class RegistryLookup {
  private static final List<String> JNDI_NAMES =
      List.of(
          "java:jboss/TransactionSynchronizationRegistry",
          "java:comp/TransactionSynchronizationRegistry",
          "java:comp/env/TransactionSynchronizationRegistry");

  private final Function<Class<?>, @Nullable Object> beans;
  private volatile @Nullable TransactionSynchronizationRegistry found;
  private volatile boolean absent;

  RegistryLookup(Function<Class<?>, @Nullable Object> beans) {
    this.beans = beans;
  }

  /** Returns the registry if it has been found, without a search. */
  @Nullable TransactionSynchronizationRegistry known() {
    return found;
  }

  @Nullable TransactionSynchronizationRegistry find() {
    if (found == null && !absent) {
      if (beans.apply(TransactionSynchronizationRegistry.class)
          instanceof TransactionSynchronizationRegistry bean) {
        found = bean;
      } else {
        searchJndi();
      }
    }
    return found;
  }

  @SuppressWarnings("BanJNDI") // The names are constants of the local name space.
  private void searchJndi() {
    for (String name : JNDI_NAMES) {
      try {
        if (InitialContext.doLookup(name) instanceof TransactionSynchronizationRegistry bound) {
          found = bound;
          return;
        }
      } catch (NoInitialContextException noJndi) {
        giveUp();
        return;
      } catch (NamingException | RuntimeException unbound) {
        // The next name may be this server's.
      }
    }
    try {
      InitialContext.doLookup("java:comp/env");
      giveUp();
    } catch (NamingException | RuntimeException unmanagedThread) {
      // A later call searches again.
    }
  }

  private void giveUp() {
    absent = true;
    if (beans.apply(TransactionManager.class) != null
        || beans.apply(UserTransaction.class) != null) {
      Log.LOGGER.log(
          Level.WARNING,
          "The application has a transaction manager but no TransactionSynchronizationRegistry, so"
              + " caches change before the commit; add a producer of the registry");
    }
  }
}
