package dev.satsuma.cdi;

import static dev.satsuma.cdi.Store.UNREACHED;
import static org.assertj.core.api.Assertions.assertThat;

import jakarta.annotation.PreDestroy;
import jakarta.enterprise.context.ApplicationScoped;
import jakarta.enterprise.context.Dependent;
import jakarta.enterprise.context.RequestScoped;
import jakarta.enterprise.context.control.RequestContextController;
import jakarta.enterprise.inject.Instance;
import jakarta.enterprise.inject.Produces;
import jakarta.inject.Inject;
import java.io.IOException;
import java.net.URL;
import java.util.Collections;
import java.util.Enumeration;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.CopyOnWriteArrayList;
import javax.cache.Cache;
import javax.cache.CacheManager;
import javax.cache.Caching;
import javax.cache.annotation.CacheResult;
import javax.cache.configuration.MutableConfiguration;
import javax.cache.spi.CachingProvider;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

class LifecycleTest {
  private static final CachingProvider PROVIDER = Caching.getCachingProvider();

  static CacheManager privateManager() {
    return PROVIDER.getCacheManager(
        PROVIDER.getDefaultURI(), new ClassLoader(LifecycleTest.class.getClassLoader()) {});
  }

  @Dependent
  public static class Client {
    @Inject
    @NamedCache("store")
    Cache<Object, Object> store;

    @Inject
    @NamedCache("rates")
    Cache<String, List<Integer>> rates;

    @Inject @jakarta.enterprise.inject.Any Instance<Cache<String, String>> caches;
  }

  @Dependent
  public static class OwnManager {
    @Produces
    CacheManager manager() {
      return privateManager();
    }
  }

  @Dependent
  public static class ManagerPerRequest {
    @Produces
    @RequestScoped
    CacheManager manager() {
      return privateManager();
    }
  }

  @ApplicationScoped
  public static class Farewell {
    static final List<String> SAID = new CopyOnWriteArrayList<>();

    @Inject Words words;

    public void exist() {}

    @PreDestroy
    void leave() {
      SAID.add(words.word());
      SAID.add(words.word());
    }
  }

  @Dependent
  public static class Words {
    @CacheResult
    public String word() {
      return InheritanceTest.fresh();
    }
  }

  @AfterEach
  void closeManagers() {
    PROVIDER.close();
  }

  @Test
  void injectedCachesAreTheAnnotationsAndTheManagerThatWeOpenedIsClosed() throws Exception {
    CacheManager manager;
    try (App app = App.of(Store.class, Client.class)) {
      manager = PROVIDER.getCacheManager();
      Client client = app.get(Client.class);
      app.get(Store.class).put("k", "v");
      assertThat(client.store.get(App.key("k"))).isEqualTo("v");
      assertThat(client.rates).isSameAs(manager.getCache("rates"));
      assertThat(client.caches.select(NamedCache.Literal.of("late")).get())
          .isSameAs(app.cache("late"));
    }
    assertThat(manager.isClosed()).isTrue();
  }

  @Test
  void aDefaultManagerThatWasOpenAlreadyIsUsedAndLeftOpen() throws Exception {
    Cache<Object, Object> cache =
        PROVIDER.getCacheManager().createCache("store", new MutableConfiguration<>());
    try (App app = App.of(Store.class)) {
      app.get(Store.class).put("k", "v");
    }
    assertThat(cache.get(App.key("k"))).isEqualTo("v");
  }

  @Test
  void theApplicationsManagerReplacesOursAndIsLeftOpen() throws Exception {
    Cache<Object, Object> cache;
    try (App app = App.of(Store.class, Client.class, OwnManager.class)) {
      app.get(Store.class).put("k", "v");
      cache = app.get(Client.class).store;
      assertThat(PROVIDER.getCacheManager().getCache("store")).isNull();
    }
    assertThat(cache.get(App.key("k"))).isEqualTo("v");
  }

  @Test
  void aRequestScopedManagerIsAskedInEachRequest() throws Exception {
    try (App app = App.of(Store.class, ManagerPerRequest.class)) {
      for (String value : List.of("first", "second")) {
        Store store = app.get(Store.class);
        Callable<Object> twice =
            () -> List.of(store.find("k", () -> value), store.find("k", UNREACHED));
        assertThat(inRequest(app, twice)).isEqualTo(List.of(value, value));
      }
    }
  }

  @Test
  void cachingGoesOnAfterOtherCodeClosesTheDefaultManager() throws Exception {
    try (App app = App.of(Store.class)) {
      Store store = app.get(Store.class);
      store.find("k", () -> "old");
      PROVIDER.getCacheManager().close();
      store.find("k", () -> "new");
      assertThat(store.find("k", UNREACHED)).isEqualTo("new");
    }
  }

  @Test
  void cachedMethodsWorkWhileBeansAreDestroyed() {
    try (App app = App.of(Farewell.class, Words.class)) {
      app.get(Farewell.class).exist();
    }
    assertThat(Farewell.SAID).hasSize(2).containsOnly(Farewell.SAID.get(0));
  }

  @Test
  void cachesOfOneNameInTwoManagersNeverShareARun() throws Exception {
    try (App app = App.of(Store.class, ManagerPerRequest.class)) {
      Store store = app.get(Store.class);
      var pause = new Call.Pause();
      var first =
          pause.park(() -> inRequest(app, () -> store.find("k", () -> pause.pass("first"))));
      assertThat(inRequest(app, () -> store.find("k", () -> "second"))).isEqualTo("second");
      pause.open();
      assertThat(first.result()).isEqualTo("first");
    }
  }

  @Test
  void withoutAProviderDeploymentStopsAndSaysWhatToAdd() {
    String report =
        MisuseTest.failureOf(
            () -> {
              Thread thread = Thread.currentThread();
              thread.setContextClassLoader(
                  new ClassLoader(thread.getContextClassLoader()) {
                    @Override
                    public Enumeration<URL> getResources(String name) throws IOException {
                      return name.endsWith(CachingProvider.class.getName())
                          ? Collections.emptyEnumeration()
                          : super.getResources(name);
                    }
                  });
              App.of(Words.class).close();
            });
    assertThat(report).contains("put exactly one on the class path, or produce a CacheManager");
  }

  /** On a new thread, because OpenWebBeans keeps a request open on the one that started it. */
  private static Object inRequest(App app, Callable<Object> work) throws Exception {
    return Call.start(
            () -> {
              RequestContextController request = app.get(RequestContextController.class);
              request.activate();
              try {
                return work.call();
              } finally {
                request.deactivate();
              }
            })
        .result();
  }
}
