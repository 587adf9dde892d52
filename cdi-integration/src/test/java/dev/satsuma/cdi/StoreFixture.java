package dev.satsuma.cdi;

import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;

/** One application with a {@link Store} for each test class, with empty caches for each test. */
abstract class StoreFixture {
  static App app;
  static Store store;
  static Hooks hooks;

  @BeforeAll
  static void start() {
    app = App.of(Store.class, Hooks.class);
    store = app.get(Store.class);
    hooks = app.get(Hooks.class);
    store.removeAll();
  }

  @BeforeEach
  void reset() {
    app.clearCaches();
    app.warnings.clear();
  }

  @AfterAll
  static void stop() {
    app.close();
  }

  static Object cached(Object key) {
    return app.cache("store").get(App.key(key));
  }
}
