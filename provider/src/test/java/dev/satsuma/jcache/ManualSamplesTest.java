package dev.satsuma.jcache;

import static org.assertj.core.api.Assertions.assertThat;

import java.net.URI;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import javax.cache.Cache;
import javax.cache.CacheManager;
import javax.cache.Caching;
import javax.cache.configuration.MutableConfiguration;
import javax.cache.spi.CachingProvider;
import org.junit.jupiter.api.Test;

/** The samples of docs/jcache.md, and the first of docs/store-by-value.md. */
class ManualSamplesTest {
  @Test
  void aCachedValueDoesNotChangeWithTheOriginal() {
    try (CacheManager manager = new SatsumaCachingProvider().getCacheManager()) {
      Cache<String, List<String>> baskets =
          manager.createCache("baskets", new MutableConfiguration<String, List<String>>());
      List<String> basket = new ArrayList<>(List.of("tea"));
      baskets.put("alice", basket);
      basket.add("milk");
      List<String> cached = baskets.get("alice"); // only tea
      assertThat(cached).containsExactly("tea");
    }
  }

  @Test
  void theSamplesRun() {
    CachingProvider provider = Caching.getCachingProvider();
    CacheManager manager = provider.getCacheManager(URI.create("urn:satsuma:default#pages"), null);
    try (manager) {
      SatsumaConfiguration<String, String> configuration = new SatsumaConfiguration<>();
      configuration
          .setMaximumWeight(1_000_000)
          .setWeigherFactory(() -> (url, page) -> page.length())
          .setExpireAfterWrite(Duration.ofMinutes(10))
          .setTypes(String.class, String.class)
          .setStatisticsEnabled(true);
      Cache<String, String> cache = manager.createCache("pages", configuration);

      List<String> evicted = new CopyOnWriteArrayList<>();
      @SuppressWarnings("unchecked")
      SatsumaCache<String, String> pages = cache.unwrap(SatsumaCache.class);
      pages.addEvictionListener(notice -> evicted.add(notice.getKey()));
      pages.put("/news", "Headlines", Duration.ofSeconds(30));
      String home = pages.computeIfAbsent("/", url -> "Welcome");
      pages.policy().setMaximum(8); // evicts /news
      String help = pages.get("/help", () -> "?");
      pages.invalidateIf((url, page) -> url.startsWith("/help"));

      assertThat(home).isEqualTo("Welcome").isEqualTo(cache.get("/"));
      assertThat(help).isEqualTo("?");
      assertThat(cache.containsKey("/help")).isFalse();
      assertThat(evicted).containsExactly("/news");
      assertThat(pages.stats().evictionCount()).isEqualTo(1);
    }
  }
}
