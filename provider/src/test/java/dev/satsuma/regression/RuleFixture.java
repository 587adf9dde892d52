package dev.satsuma.regression;

import dev.satsuma.cache.CacheBuilder;
import dev.satsuma.cache.CacheLoader;
import dev.satsuma.jcache.SatsumaCachingProvider;
import dev.satsuma.jcache.SatsumaConfiguration;
import dev.satsuma.testing.Await;
import dev.satsuma.testing.FakeTicker;
import dev.satsuma.testing.Logs;
import dev.satsuma.testing.ManualExecutor;
import dev.satsuma.testing.Parking;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Function;
import javax.cache.CacheManager;
import javax.cache.integration.CacheWriter;
import javax.cache.spi.CachingProvider;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Timeout;

/**
 * The base of the tests of the engine's rules, one class for each rule. They use only the API of
 * version 0.1.0, so that they can be run against its jar too.
 */
@Timeout(value = 120, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
abstract class RuleFixture {
  static final Duration SECOND = Duration.ofSeconds(1);
  static final Duration MINUTE = Duration.ofMinutes(1);

  final FakeTicker ticker = new FakeTicker();
  final ManualExecutor executor = new ManualExecutor();
  final Parking parking = new Parking();
  final AtomicInteger loads = new AtomicInteger();
  final Logs logs = Logs.capture();

  private final CachingProvider provider = new SatsumaCachingProvider();
  final CacheManager manager = provider.getCacheManager();

  @AfterEach
  final void close() {
    parking.release();
    provider.close();
    logs.close();
  }

  final CacheBuilder<Object, Object> builder() {
    return CacheBuilder.newBuilder().ticker(ticker);
  }

  /** Returns a loader with both forms. */
  static <K, V> CacheLoader<K, V> loader(Function<K, V> single, Function<List<K>, Map<K, V>> bulk) {
    return new CacheLoader<>() {
      @Override
      public V load(K key) {
        return single.apply(key);
      }

      @Override
      public Map<K, V> loadAll(Iterable<? extends K> keys) {
        List<K> list = new ArrayList<>();
        keys.forEach(list::add);
        return bulk.apply(list);
      }
    };
  }

  /** Returns a JCache configuration by reference, on the fake clock and the manual executor. */
  final <K, V> SatsumaConfiguration<K, V> configuration() {
    var configuration =
        new SatsumaConfiguration<K, V>()
            .setTickerFactory(() -> ticker)
            .setExecutorFactory(() -> executor);
    configuration.setStoreByValue(false);
    return configuration;
  }

  final <K, V> SatsumaConfiguration<K, V> readThrough(Function<K, V> source) {
    SatsumaConfiguration<K, V> configuration = configuration();
    javax.cache.integration.CacheLoader<K, V> loader =
        new javax.cache.integration.CacheLoader<>() {
          @Override
          public V load(K key) {
            return source.apply(key);
          }

          @Override
          public Map<K, V> loadAll(Iterable<? extends K> keys) {
            Map<K, V> values = new HashMap<>();
            keys.forEach(key -> values.put(key, source.apply(key)));
            return values;
          }
        };
    configuration.setCacheLoaderFactory(() -> loader).setReadThrough(true);
    return configuration;
  }

  /** Returns a configuration whose writer accepts everything. */
  final <K, V> SatsumaConfiguration<K, V> writeThrough() {
    SatsumaConfiguration<K, V> configuration = configuration();
    CacheWriter<K, V> writer =
        new CacheWriter<>() {
          @Override
          public void write(javax.cache.Cache.Entry<? extends K, ? extends V> entry) {}

          @Override
          public void writeAll(Collection<javax.cache.Cache.Entry<? extends K, ? extends V>> all) {}

          @Override
          public void delete(Object key) {}

          @Override
          public void deleteAll(Collection<?> keys) {}
        };
    configuration.setCacheWriterFactory(() -> writer).setWriteThrough(true);
    return configuration;
  }

  /** Returns a future's value, and fails rather than waits for ever. */
  static <T> T await(CompletableFuture<T> future) {
    Await.until("the future is done", future::isDone);
    return future.join();
  }
}
