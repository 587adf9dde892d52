package dev.satsuma.jcache;

import static dev.satsuma.jcache.Feature.LISTENER;
import static dev.satsuma.jcache.Feature.LOADER;
import static dev.satsuma.jcache.Feature.NOTHING;
import static dev.satsuma.jcache.Feature.TEN_SECONDS;
import static dev.satsuma.jcache.Feature.WRITER;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.satsuma.testing.Await;
import dev.satsuma.testing.Task;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Set;
import javax.cache.CacheException;
import javax.cache.CacheManager;
import javax.cache.configuration.CompleteConfiguration;
import javax.cache.configuration.Configuration;
import javax.cache.configuration.MutableConfiguration;
import javax.cache.integration.CompletionListenerFuture;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ManagerTest extends JCacheFixture {
  private final Set<Thread> before = Thread.getAllStackTraces().keySet();

  private List<String> newThreads() {
    return Thread.getAllStackTraces().keySet().stream()
        .filter(thread -> !before.contains(thread))
        .map(Thread::getName)
        .filter(name -> name.startsWith("satsuma"))
        .toList();
  }

  @Test
  void aFragmentGivesAPrivateManagerWithTheSameSettings(@TempDir Path folder) throws IOException {
    URI file = Files.writeString(folder.resolve("app.properties"), "cache.c=maximumSize=7").toUri();
    CacheManager shared = provider.getCacheManager(file, null);
    CacheManager own = provider.getCacheManager(URI.create(file + "#own"), null);
    assertThat(provider.getCacheManager(file, null)).isSameAs(shared).isNotSameAs(own);
    own.getCache("c").put("k", "v");
    assertThat(configurationOf(own.getCache("c")).getMaximumSize()).isEqualTo(7);
    own.close();
    assertThat(shared.getCache("c").containsKey("k")).isFalse();
  }

  @Test
  void aTypedCacheIsFoundWithoutTypesOrWithExactlyItsOwn() {
    var cache =
        manager.createCache(
            "c", new MutableConfiguration<String, Long>().setTypes(String.class, Long.class));
    assertThat(manager.<String, Long>getCache("c")).isSameAs(cache);
    assertThat(manager.getCache("c", String.class, Long.class)).isSameAs(cache);
    assertThatThrownBy(() -> manager.getCache("c", String.class, Number.class))
        .isInstanceOf(ClassCastException.class)
        .hasMessageContaining("java.lang.Long");
    assertThat(managerWith("template.*", "maximumSize=1").<String, Long>getCache("unknown"))
        .isNull();
  }

  @Test
  void namesAreAReadOnlyCopyAndNeedAnOpenManager() {
    manager.createCache("a", with());
    Iterable<String> names = manager.getCacheNames();
    manager.createCache("b", with());
    Iterator<String> iterator = names.iterator();
    assertThat(iterator.next()).isEqualTo("a");
    assertThat(iterator).isExhausted();
    assertThatThrownBy(iterator::remove).isInstanceOf(UnsupportedOperationException.class);
    manager.close();
    assertThatThrownBy(manager::getCacheNames).isInstanceOf(IllegalStateException.class);
  }

  @Test
  void aDeclaredCacheOpensAgainAfterCloseButNotAfterDestroy() {
    CacheManager declaring = managerWith("cache.c", "");
    declaring.getCache("c").put("k", "v");
    declaring.getCache("c").close();
    assertThat(declaring.getCache("c").containsKey("k")).isFalse();
    declaring.destroyCache("c");
    assertThat(declaring.<String, Object>getCache("c")).isNull();
  }

  private record Bare(Class<String> getKeyType, Class<Long> getValueType, boolean isStoreByValue)
      implements Configuration<String, Long> {}

  @Test
  void aBareConfigurationComesBackComplete() {
    CompleteConfiguration<String, Long> complete =
        configurationOf(create(new Bare(String.class, Long.class, false)));
    assertThat(complete)
        .isEqualTo(
            new MutableConfiguration<String, Long>()
                .setTypes(String.class, Long.class)
                .setStoreByValue(false));
  }

  @Test
  void aFactoryThatAsksForTheCacheItIsMakingFailsAtOnce() {
    var configuration =
        with()
            .setCacheLoaderFactory(
                () -> {
                  manager.createCache("c", with());
                  return backend;
                });
    assertThat(Task.start(() -> manager.createCache("c", configuration)).failure())
        .isInstanceOf(CacheException.class)
        .hasMessageContaining("first use");
  }

  @Test
  void aSharedCacheWithoutItsJarNamesTheDependency() {
    var configuration = with(LOADER).setShared("redis://127.0.0.1");
    assertThatThrownBy(() -> create(configuration))
        .isInstanceOf(CacheException.class)
        .hasMessageContaining("dev.satsuma:satsuma-redis");
    // By reference no copier is needed, so the loader has been made when the jar is missed.
    configuration.setStoreByValue(false);
    assertThatThrownBy(() -> create(configuration))
        .isInstanceOf(CacheException.class)
        .hasMessageContaining("dev.satsuma:satsuma-redis");
    assertThat(backend.closes).hasValue(1);
    assertThatThrownBy(() -> managerWith("cache.c", "shared=redis://127.0.0.1"))
        .isInstanceOf(CacheException.class)
        .hasMessageContaining("dev.satsuma:satsuma-redis");
  }

  @Test
  void noThreadStartsUnlessOneIsNeeded() {
    var expiring =
        create(with(LOADER, WRITER, TEN_SECONDS).setMaximumSize(1).setExecutorFactory(null));
    var eternal = create(with(LISTENER).setMaximumSize(1).setExecutorFactory(null));
    eternal.addEvictionListener(notice -> {});
    for (var cache : List.of(expiring, eternal)) {
      cache.putAll(Map.of("a", 1, "b", 2));
      cache.getAll(Set.of("a", "b"));
    }
    assertThat(newThreads()).isEmpty();
  }

  @Test
  void threadsEndWithTheLastCacheAndReturnWithTheNext() throws Exception {
    for (int i = 0; i < 2; i++) {
      var cache = create(with(LOADER, TEN_SECONDS).setExecutorFactory(null));
      cache.registerCacheEntryListener(events.asynchronous());
      backend.data.put("k", "v");
      var loaded = new CompletionListenerFuture();
      cache.loadAll(Set.of("k"), true, loaded);
      loaded.get();
      Await.until("the event arrives", () -> !events.drain().isEmpty());
      assertThat(newThreads()).contains("satsuma-loader", "satsuma-listener", "satsuma-timer");
      List<Thread> ours =
          Thread.getAllStackTraces().keySet().stream()
              .filter(thread -> thread.getName().startsWith("satsuma") && !before.contains(thread))
              .toList();
      assertThat(ours).allMatch(Thread::isDaemon);
      cache.close();
      // Well short of the time after which an idle thread would have ended anyway.
      for (Thread thread : ours) {
        thread.join(5000);
      }
      assertThat(newThreads()).isEmpty();
    }
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void expiryIsHeardWithoutARead(boolean byGivenLifetime) {
    var cache =
        create(with(LISTENER, byGivenLifetime ? NOTHING : TEN_SECONDS).setExecutorFactory(null));
    (byGivenLifetime ? Mutator.PUT_WITH_LIFETIME : Mutator.PUT).apply(cache, "v");
    advance(10);
    Await.until("the expiry is heard", () -> events.heard.size() == 2);
    assertThat(events.heard).containsExactly("CREATED k=v", "EXPIRED k=v was v");
    // The listener's thread may still be finishing, so this waits for the key.
    assertThat(cache.remove("k")).isFalse();
    cache.close();
    Await.until("the sweep is over", () -> newThreads().isEmpty());
  }
}
