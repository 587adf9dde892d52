package dev.satsuma.cdi;

import jakarta.transaction.Status;
import jakarta.transaction.TransactionManager;
import java.util.List;
import java.util.concurrent.Callable;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;

/** A {@link Store} and {@link JtaPrices} in Weld, with Narayana's transactions and H2. */
abstract class JtaFixture {
  static App app;
  static Store store;
  static Hooks hooks;
  static JtaPrices prices;
  static JtaDatabase database;
  static TransactionManager jta;

  static {
    // Narayana then opens no socket, and writes only to the build's folder.
    for (String store : List.of("", "communicationStore.", "stateStore.")) {
      System.setProperty("ObjectStoreEnvironmentBean." + store + "objectStoreDir", "target/jta");
    }
    System.setProperty("CoordinatorEnvironmentBean.transactionStatusManagerEnable", "false");
    System.setProperty(
        "CoreEnvironmentBean.processImplementationClassName",
        "com.arjuna.ats.internal.arjuna.utils.UuidProcessId");
  }

  static App startWithNarayana(Class<?>... beans) {
    return App.withExtensions(
        App.initializer(beans), "com.arjuna.ats.jta.cdi.TransactionExtension");
  }

  @BeforeAll
  static void start() {
    app = startWithNarayana(Store.class, Hooks.class, JtaPrices.class, JtaDatabase.class);
    store = app.get(Store.class);
    hooks = app.get(Hooks.class);
    prices = app.get(JtaPrices.class);
    database = app.get(JtaDatabase.class);
    jta = app.get(TransactionManager.class);
    store.removeAll();
  }

  @BeforeEach
  void reset() {
    app.clearCaches();
    app.warnings.clear();
    database.reset();
  }

  @AfterEach
  void endTransaction() throws Exception {
    jta.setTransactionTimeout(0);
    if (jta.getStatus() != Status.STATUS_NO_TRANSACTION) {
      jta.rollback();
    }
  }

  @AfterAll
  static void stop() {
    app.close();
  }

  static Object cached(Object key) {
    return app.cache("store").get(App.key(key));
  }

  /** Returns what a call gives on another thread, outside this thread's transaction. */
  static <T> T elsewhere(Callable<T> call) throws Exception {
    return Call.start(call).result();
  }

  static <T> T committed(Callable<T> work) throws Exception {
    jta.begin();
    T result = work.call();
    jta.commit();
    return result;
  }
}
