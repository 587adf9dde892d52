package dev.satsuma.examples.clients;

import static java.util.Objects.requireNonNull;
import static javax.cache.expiry.Duration.ONE_MINUTE;
import static org.assertj.core.api.SoftAssertions.assertSoftly;

import com.github.benmanes.caffeine.jcache.spi.CaffeineCachingProvider;
import dev.satsuma.jcache.SatsumaCachingProvider;
import java.io.IOException;
import java.net.URI;
import java.net.URL;
import java.net.URLClassLoader;
import java.util.Enumeration;
import java.util.HashMap;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Function;
import javax.cache.Cache;
import javax.cache.CacheManager;
import javax.cache.configuration.MutableConfiguration;
import javax.cache.expiry.CreatedExpiryPolicy;
import javax.cache.integration.CacheLoader;
import javax.cache.spi.CachingProvider;
import org.cache2k.jcache.provider.JCacheProvider;
import org.ehcache.jsr107.EhcacheCachingProvider;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Gives one file to its own provider and to Satsuma, and compares the caches that result. */
class SameAsTheirProviderTest {
  private static final Map<String, MutableConfiguration<Object, Object>> IN_CODE =
      Map.of(
          "plain",
          new MutableConfiguration<>(),
          "assigned",
          new MutableConfiguration<>(),
          "counted",
          new MutableConfiguration<>().setStoreByValue(false).setStatisticsEnabled(true),
          "brief",
          new MutableConfiguration<>()
              .setExpiryPolicyFactory(CreatedExpiryPolicy.factoryOf(ONE_MINUTE)));

  @ParameterizedTest
  @CsvSource({
    "templates, inherits overrides idle eternal typed copied, plain assigned counted brief",
    "no-defaults, seconds tiered inBytes, plain counted brief",
    "default-without-expiry, declared, plain assigned counted brief"
  })
  void ehcache(String sample, String declared, String created) throws Exception {
    URI file = getClass().getResource("/ehcache/" + sample + ".xml").toURI();
    compare(new EhcacheCachingProvider(), Effective::ofEhcache, file, "ehcache", declared, created);
  }

  @ParameterizedTest
  @CsvSource({
    "application, empty com.acme.Book unbounded idle lazy copied dormant loading",
    "included, books",
    "reference, books",
    "properties, books"
  })
  void caffeine(String sample, String declared) throws Exception {
    compare(
        new CaffeineCachingProvider(),
        Effective::ofCaffeine,
        null,
        "caffeine/" + sample,
        declared,
        "plain counted brief");
  }

  @ParameterizedTest
  @CsvSource({
    "templates, default, inherits included overrides typed unbounded copied, plain assigned counted",
    "named, shop, books, plain",
    "named, orders, books, plain"
  })
  void cache2k(String sample, String manager, String declared, String created) throws Exception {
    compare(
        new JCacheProvider(),
        Effective::ofCache2k,
        URI.create(manager),
        "cache2k/" + sample,
        declared,
        created);
  }

  private void compare(
      CachingProvider theirs,
      Function<Cache<Object, Object>, Effective> view,
      URI uri,
      String folder,
      String declared,
      String created)
      throws IOException {
    URL[] classPath = {getClass().getResource("/" + folder + "/")};
    try (URLClassLoader loader = new URLClassLoader(classPath, getClass().getClassLoader());
        URLClassLoader swapped = withoutCaffeine(classPath)) {
      var expected = caches(theirs.getCacheManager(uri, loader), view, declared, created);
      CacheManager ours = new SatsumaCachingProvider().getCacheManager(uri, swapped);
      var actual = caches(ours, Effective::ofSatsuma, declared, created);
      assertSoftly(
          all ->
              expected.forEach(
                  (name, e) -> all.assertThat(actual.get(name)).as(name).isEqualTo(e)));
    }
  }

  /** After a swap, the defaults in Caffeine's jar are gone. */
  private static URLClassLoader withoutCaffeine(URL[] classPath) {
    return new URLClassLoader(classPath, SameAsTheirProviderTest.class.getClassLoader()) {
      @Override
      public Enumeration<URL> getResources(String name) throws IOException {
        return findResources(name);
      }
    };
  }

  private static Map<String, Effective> caches(
      CacheManager manager,
      Function<Cache<Object, Object>, Effective> view,
      String declared,
      String created) {
    try (manager) {
      Map<String, Effective> caches = new TreeMap<>();
      for (String name : declared.split(" ", -1)) {
        caches.put(name, view.apply(requireNonNull(manager.getCache(name), name)));
      }
      for (String name : created.split(" ", -1)) {
        caches.put(name, view.apply(manager.createCache(name, IN_CODE.get(name))));
      }
      return caches;
    }
  }

  /** A loader that a sample names. */
  public static final class Echo implements CacheLoader<Object, Object> {
    @Override
    public Object load(Object key) {
      return key;
    }

    @Override
    public Map<Object, Object> loadAll(Iterable<?> keys) {
      Map<Object, Object> values = new HashMap<>();
      keys.forEach(key -> values.put(key, key));
      return values;
    }
  }
}
