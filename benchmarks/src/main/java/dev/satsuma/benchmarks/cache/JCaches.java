package dev.satsuma.benchmarks.cache;

import static dev.satsuma.benchmarks.cache.Spec.Feature.BY_VALUE;
import static dev.satsuma.benchmarks.cache.Spec.Feature.STATISTICS;

import com.github.benmanes.caffeine.jcache.configuration.CaffeineConfiguration;
import dev.satsuma.cache.ClockMode;
import dev.satsuma.cache.Eviction;
import dev.satsuma.jcache.SatsumaConfiguration;
import java.util.OptionalLong;
import java.util.concurrent.TimeUnit;
import javax.cache.Cache;
import javax.cache.CacheManager;
import javax.cache.Caching;
import javax.cache.configuration.Configuration;
import javax.cache.configuration.MutableConfiguration;
import javax.cache.expiry.CreatedExpiryPolicy;
import javax.cache.expiry.Duration;
import org.cache2k.jcache.ExtendedMutableConfiguration;
import org.cache2k.jcache.JCacheConfig;
import org.ehcache.config.builders.CacheConfigurationBuilder;
import org.ehcache.jsr107.Eh107Configuration;
import org.jspecify.annotations.Nullable;

/** Opens each cache through JCache, with the configuration class that its provider offers. */
public final class JCaches {
  private JCaches() {}

  static <K, V> Subject<K, V> open(Contender contender, Spec<K, V> spec) {
    return subject(create(contender, "measured", spec));
  }

  /** Wraps a cache of any provider. Closing the subject closes the cache's manager. */
  public static <K, V> Subject<K, V> subject(Cache<K, V> cache) {
    return new Subject<>() {
      @Override
      public @Nullable V get(K key) {
        return cache.get(key);
      }

      @Override
      public void put(K key, V value) {
        cache.put(key, value);
      }

      @Override
      public void close() {
        cache.getCacheManager().close();
      }
    };
  }

  /** Creates a cache in the provider's default manager. */
  public static <K, V> Cache<K, V> create(Contender contender, String name, Spec<K, V> spec) {
    CacheManager manager = Caching.getCachingProvider(provider(contender)).getCacheManager();
    Cache<K, V> cache = manager.createCache(name, configuration(contender, spec));
    if (spec.has(STATISTICS)) {
      manager.enableStatistics(name, true);
    }
    return cache;
  }

  private static String provider(Contender contender) {
    return switch (contender) {
      case LRU, COARSE, ADAPTIVE, ADAPTIVE_COARSE -> "dev.satsuma.jcache.SatsumaCachingProvider";
      case CAFFEINE -> "com.github.benmanes.caffeine.jcache.spi.CaffeineCachingProvider";
      case CACHE2K -> "org.cache2k.jcache.provider.JCacheProvider";
      case EHCACHE -> "org.ehcache.jsr107.EhcacheCachingProvider";
      case GUAVA, MAP -> throw notAProvider(contender);
    };
  }

  private static <K, V> Configuration<K, V> configuration(Contender contender, Spec<K, V> spec) {
    return switch (contender) {
      case LRU -> satsuma(spec, Eviction.LRU);
      case COARSE -> satsuma(spec, Eviction.LRU).setClock(ClockMode.COARSE);
      case ADAPTIVE -> satsuma(spec, Eviction.ADAPTIVE);
      case ADAPTIVE_COARSE -> satsuma(spec, Eviction.ADAPTIVE).setClock(ClockMode.COARSE);
      case CAFFEINE -> caffeine(spec);
      case CACHE2K -> cache2k(spec);
      case EHCACHE -> ehcache(spec);
      case GUAVA, MAP -> throw notAProvider(contender);
    };
  }

  private static IllegalArgumentException notAProvider(Contender contender) {
    return new IllegalArgumentException(contender.label() + " has no JCache provider");
  }

  private static <K, V, C extends MutableConfiguration<K, V>> C standard(
      C configuration, Spec<K, V> spec) {
    configuration.setTypes(spec.keyType(), spec.valueType()).setStoreByValue(spec.has(BY_VALUE));
    if (spec.lifetime() != null) {
      var lifetime = new Duration(TimeUnit.MILLISECONDS, spec.lifetime().toMillis());
      configuration.setExpiryPolicyFactory(CreatedExpiryPolicy.factoryOf(lifetime));
    }
    return configuration;
  }

  private static <K, V> SatsumaConfiguration<K, V> satsuma(Spec<K, V> spec, Eviction eviction) {
    return standard(
        new SatsumaConfiguration<K, V>()
            .setMaximumSize(spec.maximumSize())
            .setEviction(eviction)
            .setSizing(spec.has(Spec.Feature.SIZING)),
        spec);
  }

  private static <K, V> Configuration<K, V> caffeine(Spec<K, V> spec) {
    var configuration =
        new CaffeineConfiguration<>(standard(new MutableConfiguration<K, V>(), spec));
    configuration.setMaximumSize(OptionalLong.of(spec.maximumSize()));
    return configuration;
  }

  /** Given a configuration of its own, cache2k ignores store-by-value unless told to honour it. */
  private static <K, V> Configuration<K, V> cache2k(Spec<K, V> spec) {
    return standard(
        ExtendedMutableConfiguration.of(
            NativeCaches.cache2kBuilder(spec)
                .with(JCacheConfig.class, jcache -> jcache.copyAlwaysIfRequested(true))),
        spec);
  }

  /** Only values are copied: the keys measured are strings, which need no copy. */
  @SuppressWarnings(
      "deprecation") // A copier is still Ehcache's only way to store by value on heap.
  private static <K, V> Configuration<K, V> ehcache(Spec<K, V> spec) {
    CacheConfigurationBuilder<K, V> builder = NativeCaches.ehcacheBuilder(spec);
    return Eh107Configuration.fromEhcacheCacheConfiguration(
        spec.has(BY_VALUE) ? builder.withValueSerializingCopier() : builder);
  }
}
