package dev.satsuma.docs;

import static org.assertj.core.api.Assertions.assertThat;

import dev.satsuma.jcache.SatsumaConfiguration;
import java.time.Duration;
import javax.cache.Cache;
import javax.cache.CacheManager;
import javax.cache.Caching;
import javax.cache.configuration.MutableConfiguration;
import org.junit.jupiter.api.Test;

class ReadmeTest {
  @Test
  void theFirstSampleStoresAndFindsAValue() {
    CacheManager manager = Caching.getCachingProvider().getCacheManager();
    Cache<String, Integer> stock =
        manager.createCache(
            "stock",
            new SatsumaConfiguration<String, Integer>()
                .setMaximumSize(10_000)
                .setExpireAfterWrite(Duration.ofMinutes(10)));
    stock.put("apples", 3);
    int left = stock.get("apples");

    manager.close();
    assertThat(left).isEqualTo(3);
  }

  /** The first sample of docs/jcache.md. It is here because both close the default manager. */
  @Test
  void theStandardApiAloneStoresAndFindsAValue() {
    CacheManager manager = Caching.getCachingProvider().getCacheManager();
    Cache<String, Integer> stock =
        manager.createCache("stock", new MutableConfiguration<String, Integer>());
    stock.put("apples", 3);
    int left = stock.get("apples");

    manager.close();
    assertThat(left).isEqualTo(3);
  }
}
