package dev.satsuma.tiers;

import static org.assertj.core.api.Assertions.assertThat;

import dev.satsuma.jcache.SatsumaConfiguration;
import java.util.Map;
import org.junit.jupiter.api.Test;

/** Runs beside the provider's tests, which would pass just as well if their caches had no tier. */
class ProviderTestsGuard extends TieredFixture {
  @Test
  void aPlainCacheHasOneEntryOnTheHeapAndTheRestBelow() {
    var cache = open(new SatsumaConfiguration<>());
    cache.putAll(Map.of(1, 1, 2, 2, 3, 3));

    assertThat(cache.policy().weightedSize()).isEqualTo(1);
    assertThat(cache).hasSize(3);
  }
}
