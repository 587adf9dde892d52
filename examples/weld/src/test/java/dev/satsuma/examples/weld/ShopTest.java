package dev.satsuma.examples.weld;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import jakarta.enterprise.context.ApplicationScoped;
import jakarta.enterprise.inject.Disposes;
import jakarta.enterprise.inject.Produces;
import jakarta.enterprise.inject.se.SeContainer;
import jakarta.enterprise.inject.se.SeContainerInitializer;
import java.io.ByteArrayOutputStream;
import java.io.PrintStream;
import java.net.URI;
import java.util.List;
import javax.cache.Cache;
import javax.cache.CacheManager;
import javax.cache.Caching;
import javax.cache.configuration.Configuration;
import javax.cache.spi.CachingProvider;
import org.junit.jupiter.api.Test;

class ShopTest {
  static final List<String> OUTPUT =
      List.of(
          "tea costs 3.50, reads: 1",
          "tea costs 3.50, reads: 1",
          "tea costs 4.00, reads: 1",
          "tea is not for sale, reads: 2",
          "visits: 4");

  /** Has no scope, so that it is a bean only where a test adds it. */
  static class OwnManager {
    @Produces
    @ApplicationScoped
    CacheManager manager() {
      CachingProvider provider = Caching.getCachingProvider();
      return provider.getCacheManager(
          URI.create("classpath:shop.properties"), getClass().getClassLoader());
    }

    void close(@Disposes CacheManager manager) {
      manager.close();
    }
  }

  @Test
  void theProgramReadsTheTableOnlyOnAMiss() {
    PrintStream console = System.out;
    var output = new ByteArrayOutputStream();
    System.setOut(new PrintStream(output, true, UTF_8));
    try {
      Shop.main(new String[0]);
    } finally {
      System.setOut(console);
    }
    assertThat(output.toString(UTF_8).lines()).isEqualTo(OUTPUT);
  }

  @Test
  void aTemplateAppliesToTheCacheThatAnAnnotationCreates() {
    try (SeContainer container = SeContainerInitializer.newInstance().initialize()) {
      container.select(Prices.class).get().find("tea");
      Cache<?, ?> cache = container.select(CacheManager.class).get().getCache("prices");
      @SuppressWarnings("unchecked") // The API offers no typed way to name this class.
      Configuration<?, ?> configuration = cache.getConfiguration(Configuration.class);
      assertThat(configuration.isStoreByValue()).isFalse();
    }
  }

  @Test
  void theApplicationsOwnManagerServesTheAnnotations() {
    Cache<Object, Object> cache;
    try (SeContainer container =
        SeContainerInitializer.newInstance().addBeanClasses(OwnManager.class).initialize()) {
      container.select(Prices.class).get().find("tea");
      cache = container.select(CacheManager.class).get().getCache("prices");
      assertThat(cache).hasSize(1);
      assertThat(cache.getCacheManager().getURI()).hasToString("classpath:shop.properties");
    }
    assertThat(cache.isClosed()).isTrue();
  }
}
