package dev.satsuma.cdi;

import static org.assertj.core.api.Assertions.assertThat;

import jakarta.annotation.PreDestroy;
import jakarta.enterprise.context.ApplicationScoped;
import jakarta.enterprise.context.Dependent;
import jakarta.inject.Inject;
import java.io.Closeable;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import javax.cache.Cache;
import javax.cache.CacheManager;
import javax.cache.Caching;
import javax.cache.configuration.Factory;
import javax.cache.event.CacheEntryCreatedListener;
import javax.cache.event.CacheEntryEvent;
import javax.cache.integration.CacheLoader;
import javax.cache.integration.CacheWriter;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** Loaders, writers and listeners that Satsuma's settings name, and that the container supplies. */
@Tag("satsuma")
class BeansInSettingsTest {
  private static final String DECLARATION = "satsuma.cache.rates";

  @ApplicationScoped
  public static class Journal {
    private final List<String> lines = new CopyOnWriteArrayList<>();

    public List<String> lines() {
      return lines;
    }
  }

  public abstract static class OneByOne implements CacheLoader<Object, Object> {
    @Override
    public Map<Object, Object> loadAll(Iterable<?> keys) {
      throw new UnsupportedOperationException();
    }
  }

  /** Is not public, has no constructor without parameters, and injects the cache that it serves. */
  @Dependent
  static class Loader extends OneByOne {
    private final Journal journal;
    private final Cache<Object, Object> cache;

    @Inject
    Loader(Journal journal, @NamedCache("rates") Cache<Object, Object> cache) {
      this.journal = journal;
      this.cache = cache;
    }

    @Override
    public Object load(Object key) {
      return key + " of " + cache.getName();
    }

    @PreDestroy
    void destroyed() {
      journal.lines().add("loader destroyed");
    }
  }

  @ApplicationScoped
  public static class Writer implements CacheWriter<Object, Object>, Closeable {
    @Inject Journal journal;

    @Override
    public void write(Cache.Entry<?, ?> entry) {
      journal.lines().add("wrote " + entry.getKey());
    }

    @Override
    public void writeAll(Collection<Cache.Entry<?, ?>> entries) {}

    @Override
    public void delete(Object key) {}

    @Override
    public void deleteAll(Collection<?> keys) {}

    @Override
    public void close() {
      journal.lines().add("writer closed");
    }
  }

  /** Is never made a bean. */
  public static class Listener implements CacheEntryCreatedListener<Object, Object> {
    @Inject Journal journal;

    @Override
    public void onCreated(Iterable<CacheEntryEvent<?, ?>> events) {
      events.forEach(event -> journal.lines().add("created " + event.getKey()));
    }
  }

  @ApplicationScoped
  public static class LoaderFactory implements Factory<OneByOne> {
    private static final long serialVersionUID = 1L;

    @Inject transient Journal journal;

    @Override
    public OneByOne create() {
      boolean injected = journal != null;
      return new OneByOne() {
        @Override
        public Object load(Object key) {
          return "injected: " + injected;
        }
      };
    }
  }

  @AfterEach
  void forgetSettings() {
    System.clearProperty(DECLARATION);
    Caching.getCachingProvider().close();
  }

  private static void declare(String spec) {
    String prefix = "=" + BeansInSettingsTest.class.getName() + "$";
    System.setProperty(DECLARATION, spec.replace("=", prefix));
  }

  @Test
  void eachIsInjectedAndOnlyADependentBeanEndsWithItsCache() {
    declare("loader=Loader, writer=Writer, listener=Listener");
    try (App app = App.of(Journal.class, Loader.class, Writer.class)) {
      assertThat(app.cache("rates").get("a")).isEqualTo("a of rates");
      app.cache("rates").put("b", 1);
      app.cache("rates").close();
      assertThat(app.get(Journal.class).lines())
          .containsExactly("created a", "wrote b", "created b", "loader destroyed");
    }
  }

  @Test
  void aManagerThatOpenedBeforeTheContainerGetsItsBeansToo() {
    declare("loader=Loader");
    CacheManager early = Caching.getCachingProvider().getCacheManager();
    App app = App.of(Journal.class, Loader.class);
    try (app) {
      assertThat(early.getCache("rates").get("a")).isEqualTo("a of rates");
    }
  }

  @Test
  void aFactoryMayBeABean() {
    declare("loader=LoaderFactory");
    try (App app = App.of(Journal.class, LoaderFactory.class)) {
      assertThat(app.cache("rates").get("a")).isEqualTo("injected: true");
    }
  }

  @Test
  void withoutAContainerTheConstructorIsUsed() {
    declare("loader=LoaderFactory");
    assertThat(Caching.getCachingProvider().getCacheManager().getCache("rates").get("a"))
        .isEqualTo("injected: false");
  }
}
