package dev.satsuma.examples.clients;

import static org.assertj.core.api.Assertions.assertThat;
import static org.ehcache.config.builders.CacheConfigurationBuilder.newCacheConfigurationBuilder;
import static org.ehcache.config.builders.ExpiryPolicyBuilder.timeToIdleExpiration;
import static org.ehcache.config.builders.ExpiryPolicyBuilder.timeToLiveExpiration;
import static org.ehcache.config.builders.ResourcePoolsBuilder.heap;

import com.github.benmanes.caffeine.jcache.configuration.CaffeineConfiguration;
import dev.satsuma.jcache.SatsumaCache;
import dev.satsuma.jcache.SatsumaCachingProvider;
import java.time.Duration;
import java.util.OptionalLong;
import javax.cache.Cache;
import javax.cache.CacheManager;
import javax.cache.configuration.Configuration;
import org.cache2k.jcache.ExtendedMutableConfiguration;
import org.ehcache.config.builders.ExpiryPolicyBuilder;
import org.ehcache.config.builders.ResourcePoolsBuilder;
import org.ehcache.config.units.MemoryUnit;
import org.ehcache.expiry.ExpiryPolicy;
import org.ehcache.jsr107.Eh107Configuration;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.parallel.Isolated;

/** Code that still builds another provider's configuration, with that provider's jar present. */
@Isolated("It reads the log")
class TheirConfigurationClassesTest {
  private static final Duration SECOND = Duration.ofSeconds(1);

  private final CacheManager manager = new SatsumaCachingProvider().getCacheManager();
  private final Warnings warnings = new Warnings();

  @AfterEach
  void close() {
    warnings.close();
    manager.close();
  }

  private static Configuration<Object, Object> ehcache(
      ResourcePoolsBuilder pools, ExpiryPolicy<Object, Object> expiry) {
    return Eh107Configuration.fromEhcacheCacheConfiguration(
        newCacheConfigurationBuilder(Object.class, Object.class, pools).withExpiry(expiry));
  }

  private Effective create(String name, Configuration<Object, Object> configuration) {
    return Effective.ofSatsuma(manager.createCache(name, configuration));
  }

  @Test
  void ehcachesBoundAndLifetimeAreHonoured() {
    assertThat(create("live", ehcache(heap(100), timeToLiveExpiration(SECOND))))
        .extracting(Effective::entries, Effective::afterCreate, Effective::afterRead)
        .containsExactly(100L, 1000L, Effective.NONE);
    assertThat(create("idle", ehcache(heap(5), timeToIdleExpiration(SECOND))).afterRead())
        .isEqualTo(1000);
    assertThat(create("eternal", ehcache(heap(5), ExpiryPolicy.NO_EXPIRY)).afterCreate())
        .isEqualTo(Effective.NONE);
    assertThat(warnings.all()).isEmpty();
  }

  @Test
  void ehcachesTiersBecomeBytesAndACustomExpiryIsWarnedOf() {
    var custom = ExpiryPolicyBuilder.expiry().create((key, value) -> SECOND).build();
    Cache<?, ?> cache =
        manager.createCache("tiers", ehcache(heap(2).offheap(3, MemoryUnit.MB), custom));
    assertThat(cache.unwrap(SatsumaCache.class).policy().maximum())
        .isEqualTo(OptionalLong.of(3 << 20));
    assertThat(warnings.all()).singleElement().asString().contains("3MB", "expiry policy");
  }

  @Test
  void caffeinesBoundAndLifetimeAreHonoured() {
    var configuration = new CaffeineConfiguration<Object, Object>();
    configuration.setMaximumSize(OptionalLong.of(100));
    configuration.setExpireAfterWrite(OptionalLong.of(SECOND.toNanos()));
    assertThat(create("a", configuration))
        .extracting(Effective::entries, Effective::afterCreate)
        .containsExactly(100L, 1000L);
    assertThat(warnings.all()).isEmpty();
  }

  @Test
  void cache2ksConfigurationIsWarnedOf() {
    manager.createCache("a", new ExtendedMutableConfiguration<>());
    assertThat(warnings.all()).singleElement().asString().contains("cache2k", "no bound");
  }
}
