package dev.satsuma.spring;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.satsuma.jcache.SatsumaCachingProvider;
import io.micrometer.core.instrument.MeterRegistry;
import java.lang.management.ManagementFactory;
import java.net.URL;
import java.net.URLClassLoader;
import java.util.ArrayList;
import java.util.List;
import java.util.logging.Level;
import java.util.logging.Logger;
import java.util.stream.Stream;
import javax.management.ObjectName;
import org.junit.jupiter.api.Test;
import org.springframework.boot.autoconfigure.EnableAutoConfiguration;
import org.springframework.boot.builder.SpringApplicationBuilder;
import org.springframework.cache.Cache;
import org.springframework.cache.CacheManager;
import org.springframework.cache.concurrent.ConcurrentMapCacheManager;
import org.springframework.cache.jcache.JCacheCacheManager;
import org.springframework.cache.support.NoOpCacheManager;
import org.springframework.context.ApplicationContext;
import org.springframework.context.ApplicationContextInitializer;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.context.annotation.Bean;
import org.springframework.transaction.support.TransactionSynchronizationManager;
import reactor.core.publisher.Mono;

class AutoConfigurationTest {
  static class OwnManager {
    @Bean
    CacheManager mine() {
      return new ConcurrentMapCacheManager();
    }
  }

  static class WithoutBoot {
    @Bean
    javax.cache.CacheManager jcacheManager() {
      return new SatsumaCachingProvider().getCacheManager();
    }

    @Bean
    SatsumaCacheManager cacheManager(javax.cache.CacheManager jcacheManager) {
      return new SatsumaCacheManager(jcacheManager);
    }
  }

  @EnableAutoConfiguration
  static class WithoutCaching {}

  private static Class<?> managerOf(SpringApplicationBuilder app, String... arguments) {
    try (var context = app.run(arguments)) {
      return context.getBean(CacheManager.class).getClass();
    }
  }

  @Test
  void itBacksOffForAnotherManagerOrKindOfCache() {
    assertThat(managerOf(Apps.app(OwnManager.class))).isEqualTo(ConcurrentMapCacheManager.class);
    assertThat(managerOf(Apps.app(), "--spring.cache.type=none")).isEqualTo(NoOpCacheManager.class);
    try (var context = new SpringApplicationBuilder(WithoutCaching.class).run()) {
      assertThat(context.getBeansOfType(CacheManager.class)).isEmpty();
    }
  }

  @Test
  void itWarnsOfSettingsForTheManagerThatItReplaces() {
    List<String> warnings = new ArrayList<>();
    Logger log = Logger.getLogger("dev.satsuma.spring");
    // Boot resets the logging system as it starts, so the filter is set after that.
    ApplicationContextInitializer<ConfigurableApplicationContext> listen =
        unused -> {
          log.setLevel(Level.WARNING);
          log.setFilter(record -> !warnings.add(record.getMessage()));
        };
    try {
      managerOf(Apps.app().initializers(listen), "--spring.cache.redis.timeToLive=5m");
    } finally {
      log.setFilter(null);
      log.setLevel(null);
    }
    assertThat(warnings)
        .singleElement()
        .asString()
        .contains("spring.cache.redis.time-to-live", "spring.cache.type=redis");
  }

  @Test
  void anApplicationThatAsksForJCacheKeepsSpringsAdapter() {
    try (var context =
        Apps.start("--spring.cache.type=jcache", "--spring.cache.cache-names=things")) {
      assertThat(context.getBean(CacheManager.class)).isInstanceOf(JCacheCacheManager.class);
      assertThat(Apps.settings(context, "things").isStoreByValue()).isTrue();
      context.getBean(Methods.class).sync("a", () -> 1);
      assertThat(context.getBean(Methods.class).sync("a", () -> 2)).isEqualTo(1);
      assertThatThrownBy(() -> context.getBean(Methods.class).mono("b", Mono.empty()))
          .isInstanceOf(UnsupportedOperationException.class);
    }
    String provider = "--spring.cache.jcache.provider=" + SatsumaCachingProvider.class.getName();
    assertThat(managerOf(Apps.app(), provider)).isEqualTo(JCacheCacheManager.class);
  }

  @Test
  void twoContextsShareNothingAndCloseApart() throws Exception {
    ObjectName beans = new ObjectName("dev.satsuma:type=Cache,Cache=twin,*");
    var server = ManagementFactory.getPlatformMBeanServer();
    try (var first = Apps.start("--satsuma.cache.twin=maximumSize=1")) {
      Cache twin = first.getBean(CacheManager.class).getCache("twin");
      twin.put("a", 1);
      try (var second = Apps.start("--satsuma.cache.twin=maximumSize=2")) {
        assertThat(second.getBean(CacheManager.class).getCache("twin").get("a")).isNull();
        assertThat(Apps.settings(second, "twin").getMaximumSize()).isEqualTo(2);
        assertThat(server.queryNames(beans, null)).hasSize(2);
      }
      assertThat(twin.get("a", Integer.class)).isEqualTo(1);
    }
    assertThat(server.queryNames(beans, null)).isEmpty();
  }

  @Test
  void actuatorListsAndClearsCachesAndMicrometerMeasuresThoseMadeOnDemand() throws Exception {
    try (var context =
        Apps.start("--satsuma.cache.declared=", "--satsuma.defaults=maximumSize=2")) {
      Methods methods = context.getBean(Methods.class);
      methods.sync("a", () -> 1);
      methods.sync("a", () -> 1);
      methods.plain("b", () -> 1);
      methods.plain("c", () -> 1);
      assertThat(meter(context, "cache.gets", "things", "result", "hit")).isEqualTo(1);
      assertThat(meter(context, "cache.gets", "things", "result", "miss")).isEqualTo(3);
      assertThat(meter(context, "cache.puts", "things")).isEqualTo(3);
      assertThat(meter(context, "cache.load", "things", "result", "success")).isEqualTo(1);
      assertThat(meter(context, "cache.evictions", "things")).isEqualTo(1);
      assertThat(meter(context, "cache.size", "things")).isEqualTo(2);
      assertThat(meter(context, "cache.size", "declared")).isZero();

      // The endpoint's package differs between Boot 3 and 4.
      Object endpoint = context.getBean("cachesEndpoint");
      assertThat(endpoint.getClass().getMethod("caches").invoke(endpoint))
          .extracting("cacheManagers.cacheManager.caches")
          .hasFieldOrProperty("declared")
          .hasFieldOrProperty("things");
      endpoint.getClass().getMethod("clearCaches").invoke(endpoint);
      assertThat(meter(context, "cache.size", "things")).isZero();
    }
  }

  private static double meter(
      ApplicationContext context, String name, String cache, String... tags) {
    return context
        .getBean(MeterRegistry.class)
        .get(name)
        .tags("cache", cache, "name", cache, "cache.manager", "cacheManager")
        .tags(tags)
        .meter()
        .measure()
        .iterator()
        .next()
        .getValue();
  }

  @Test
  void aManagerThatTheApplicationDeclaresIsUsedAndMeasured() {
    try (var context = Apps.app(WithoutBoot.class).run()) {
      context.getBean(Methods.class).plain("a", () -> 1);
      assertThat(context.getBean(javax.cache.CacheManager.class).getCache("things").get("a"))
          .isEqualTo(1);
      assertThat(meter(context, "cache.size", "things")).isEqualTo(1);
    }
  }

  @Test
  void aSettingMakesChangesInATransactionImmediate() {
    try (var context = Apps.start("--satsuma.spring.transaction-aware=false")) {
      TransactionSynchronizationManager.initSynchronization();
      TransactionSynchronizationManager.setActualTransactionActive(true);
      try {
        context.getBean(Methods.class).put("a", 1);
      } finally {
        TransactionSynchronizationManager.clear();
      }
      assertThat(Apps.nativeCache(context, "things").size()).isEqualTo(1);
    }
  }

  @Test
  void theManagerNeedsNeitherBootNorTransactionsNorMicrometer() throws Exception {
    URL[] jars =
        Stream.of(
                SatsumaCacheManager.class,
                SatsumaCachingProvider.class,
                javax.cache.Cache.class,
                Cache.class,
                org.springframework.util.ClassUtils.class,
                Bare.class)
            .map(type -> type.getProtectionDomain().getCodeSource().getLocation())
            .toArray(URL[]::new);
    try (var loader = new URLClassLoader(jars, ClassLoader.getPlatformClassLoader())) {
      assertThat(loader.loadClass(Bare.class.getName()).getMethod("run").invoke(null))
          .isEqualTo("first");
    }
  }

  public static final class Bare {
    private Bare() {}

    public static String run() {
      try (var provider = new SatsumaCachingProvider()) {
        Cache cache = new SatsumaCacheManager(provider.getCacheManager()).getCache("c");
        cache.get("a", () -> "first");
        return cache.get("a", () -> "second");
      }
    }
  }
}
