package dev.satsuma.tck;

import static org.assertj.core.api.Assertions.assertThat;

import dev.satsuma.jcache.SatsumaCache;
import dev.satsuma.jcache.SatsumaCachingProvider;
import java.util.Map;
import javax.cache.Cache;
import javax.cache.configuration.MutableConfiguration;
import org.junit.jupiter.api.Test;

/**
 * Runs beside the TCK over a lower tier, which would pass just as well if its setting were lost.
 */
class TieredRunGuard {
  @Test
  void aPlainCacheHasOneEntryOnTheHeapAndTheRestBelow() {
    try (var provider = new SatsumaCachingProvider()) {
      Cache<Integer, Integer> cache =
          provider.getCacheManager().createCache("guard", new MutableConfiguration<>());
      cache.putAll(Map.of(1, 1, 2, 2, 3, 3));

      SatsumaCache<?, ?> extras = cache.unwrap(SatsumaCache.class);
      assertThat(extras.policy().weightedSize()).isEqualTo(1);
      assertThat(cache).hasSize(3);
    }
  }
}
