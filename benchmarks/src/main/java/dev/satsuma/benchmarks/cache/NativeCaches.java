package dev.satsuma.benchmarks.cache;

import static dev.satsuma.benchmarks.cache.Spec.Feature.STATISTICS;
import static dev.satsuma.benchmarks.cache.Spec.Feature.STRICT_BOUND;

import com.github.benmanes.caffeine.cache.Caffeine;
import dev.satsuma.cache.Cache;
import dev.satsuma.cache.CacheBuilder;
import dev.satsuma.cache.ClockMode;
import dev.satsuma.cache.Eviction;
import java.util.concurrent.ConcurrentHashMap;
import org.cache2k.Cache2kBuilder;
import org.ehcache.CacheManager;
import org.ehcache.config.builders.CacheConfigurationBuilder;
import org.ehcache.config.builders.CacheManagerBuilder;
import org.ehcache.config.builders.ExpiryPolicyBuilder;
import org.ehcache.config.builders.ResourcePoolsBuilder;
import org.jspecify.annotations.Nullable;

/** Opens each cache through its own API. What a spec does not mention keeps its default. */
final class NativeCaches {
  private NativeCaches() {}

  static <K, V> Subject<K, V> open(Contender contender, Spec<K, V> spec) {
    return switch (contender) {
      case LRU -> satsuma(spec, CacheBuilder.newBuilder());
      case COARSE -> satsuma(spec, CacheBuilder.newBuilder().clock(ClockMode.COARSE));
      case ADAPTIVE -> satsuma(spec, CacheBuilder.newBuilder().eviction(Eviction.ADAPTIVE));
      case ADAPTIVE_COARSE ->
          satsuma(
              spec, CacheBuilder.newBuilder().eviction(Eviction.ADAPTIVE).clock(ClockMode.COARSE));
      case CAFFEINE -> caffeine(spec);
      case CACHE2K -> cache2k(spec);
      case EHCACHE -> ehcache(spec);
      case GUAVA -> guava(spec);
      case MAP -> new BareMap<>(new ConcurrentHashMap<>());
    };
  }

  private static <K, V> Subject<K, V> satsuma(
      Spec<K, V> spec, CacheBuilder<Object, Object> variant) {
    var builder = variant.maximumSize(spec.maximumSize());
    if (spec.lifetime() != null) {
      builder = builder.expireAfterWrite(spec.lifetime());
    }
    if (spec.has(STATISTICS)) {
      builder = builder.recordStats();
    }
    Cache<K, V> cache = builder.build();
    return new Subject<>() {
      @Override
      public @Nullable V get(K key) {
        return cache.getIfPresent(key);
      }

      @Override
      public void put(K key, V value) {
        cache.put(key, value);
      }
    };
  }

  private static <K, V> Subject<K, V> caffeine(Spec<K, V> spec) {
    var builder = Caffeine.newBuilder().maximumSize(spec.maximumSize());
    if (spec.lifetime() != null) {
      builder = builder.expireAfterWrite(spec.lifetime());
    }
    if (spec.has(STATISTICS)) {
      builder = builder.recordStats();
    }
    if (spec.has(STRICT_BOUND)) {
      builder = builder.executor(Runnable::run);
    }
    com.github.benmanes.caffeine.cache.Cache<K, V> cache = builder.build();
    return new Subject<>() {
      @Override
      public @Nullable V get(K key) {
        return cache.getIfPresent(key);
      }

      @Override
      public void put(K key, V value) {
        cache.put(key, value);
      }
    };
  }

  private static <K, V> Subject<K, V> guava(Spec<K, V> spec) {
    var builder = com.google.common.cache.CacheBuilder.newBuilder().maximumSize(spec.maximumSize());
    if (spec.lifetime() != null) {
      builder = builder.expireAfterWrite(spec.lifetime());
    }
    if (spec.has(STATISTICS)) {
      builder = builder.recordStats();
    }
    com.google.common.cache.Cache<K, V> cache = builder.build();
    return new Subject<>() {
      @Override
      public @Nullable V get(K key) {
        return cache.getIfPresent(key);
      }

      @Override
      public void put(K key, V value) {
        cache.put(key, value);
      }
    };
  }

  /** cache2k alone counts statistics unless told not to. */
  static <K, V> Cache2kBuilder<K, V> cache2kBuilder(Spec<K, V> spec) {
    return Cache2kBuilder.of(spec.keyType(), spec.valueType())
        .entryCapacity(spec.maximumSize())
        .strictEviction(spec.has(STRICT_BOUND))
        .disableStatistics(!spec.has(STATISTICS));
  }

  private static <K, V> Subject<K, V> cache2k(Spec<K, V> spec) {
    Cache2kBuilder<K, V> builder = cache2kBuilder(spec);
    if (spec.lifetime() != null) {
      builder = builder.expireAfterWrite(spec.lifetime());
    }
    org.cache2k.Cache<K, V> cache = builder.build();
    return new Subject<>() {
      @Override
      public @Nullable V get(K key) {
        return cache.peek(key);
      }

      @Override
      public void put(K key, V value) {
        cache.put(key, value);
      }

      @Override
      public void close() {
        cache.close();
      }
    };
  }

  /** A heap tier alone, which stores by reference. */
  static <K, V> CacheConfigurationBuilder<K, V> ehcacheBuilder(Spec<K, V> spec) {
    CacheConfigurationBuilder<K, V> builder =
        CacheConfigurationBuilder.newCacheConfigurationBuilder(
            spec.keyType(), spec.valueType(), ResourcePoolsBuilder.heap(spec.maximumSize()));
    return spec.lifetime() == null
        ? builder
        : builder.withExpiry(ExpiryPolicyBuilder.timeToLiveExpiration(spec.lifetime()));
  }

  private static <K, V> Subject<K, V> ehcache(Spec<K, V> spec) {
    CacheManager manager = CacheManagerBuilder.newCacheManagerBuilder().build(true);
    org.ehcache.Cache<K, V> cache = manager.createCache("measured", ehcacheBuilder(spec));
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
        manager.close();
      }
    };
  }
}
