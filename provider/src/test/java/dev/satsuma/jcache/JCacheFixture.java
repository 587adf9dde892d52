package dev.satsuma.jcache;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import dev.satsuma.cache.internal.Failures;
import dev.satsuma.cache.internal.segment.Structure;
import dev.satsuma.jcache.internal.operation.Operations;
import dev.satsuma.jcache.internal.store.LocalStore;
import dev.satsuma.testing.Await;
import dev.satsuma.testing.FakeTicker;
import dev.satsuma.testing.Logs;
import dev.satsuma.testing.ManualExecutor;
import java.lang.management.ManagementFactory;
import java.net.URI;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import javax.cache.Cache;
import javax.cache.CacheManager;
import javax.cache.configuration.Configuration;
import javax.cache.expiry.CreatedExpiryPolicy;
import javax.cache.integration.CompletionListener;
import javax.cache.management.CacheStatisticsMXBean;
import javax.cache.spi.CachingProvider;
import javax.management.JMException;
import javax.management.JMX;
import javax.management.MBeanServer;
import javax.management.ObjectName;
import org.junit.jupiter.api.AfterEach;

/** A provider of the test's own. Afterwards it checks the structure of every cache, and closes. */
abstract class JCacheFixture {
  private static final AtomicInteger IDS = new AtomicInteger();

  final Logs logs = Logs.capture();
  final CachingProvider provider = new SatsumaCachingProvider();
  final CacheManager manager = provider.getCacheManager(newUri(), null);
  final FakeTicker ticker = new FakeTicker();
  final ManualExecutor executor = new ManualExecutor();
  final Backend backend = new Backend();
  final Events events = new Events();
  private final List<Cache<?, ?>> created = new CopyOnWriteArrayList<>();

  @AfterEach
  final void validateAndClose() {
    try {
      created.forEach(JCacheFixture::validate);
    } finally {
      provider.close();
      logs.close();
    }
  }

  static URI newUri() {
    return URI.create("urn:test:" + IDS.incrementAndGet());
  }

  static void validate(Cache<?, ?> cache) {
    // The tiers module runs these tests again, with its store in every cache.
    if (((Operations<?, ?>) cache).pipeline().store() instanceof LocalStore<?, ?> local) {
      Structure.validate(local.engine());
    }
  }

  /** Returns a by-value configuration with statistics, the fake clock and the manual executor. */
  final <K, V> SatsumaConfiguration<K, V> bare() {
    var configuration =
        new SatsumaConfiguration<K, V>()
            .setTickerFactory(() -> ticker)
            .setExecutorFactory(() -> executor);
    configuration.setStatisticsEnabled(true);
    return configuration;
  }

  final SatsumaConfiguration<String, Object> with(Feature... features) {
    SatsumaConfiguration<String, Object> configuration = bare();
    for (Feature feature : features) {
      switch (feature) {
        case NOTHING -> {}
        case LOADER -> configuration.setCacheLoaderFactory(() -> backend).setReadThrough(true);
        case WRITER -> configuration.setCacheWriterFactory(() -> backend).setWriteThrough(true);
        case LISTENER -> configuration.addCacheEntryListenerConfiguration(events.synchronous());
        case REFRESH -> configuration.setRefreshAfterWrite(Duration.ofSeconds(2));
        case TEN_SECONDS ->
            configuration.setExpiryPolicyFactory(CreatedExpiryPolicy.factoryOf(seconds(10)));
        case OWN_POLICY ->
            configuration.setExpiryPolicyFactory(() -> new Lifespans(seconds(10), null, null));
        case BY_REFERENCE -> configuration.setStoreByValue(false);
      }
    }
    return configuration;
  }

  final SatsumaCache<String, Object> cache(Feature... features) {
    return create(with(features));
  }

  final <K, V> SatsumaCache<K, V> create(Configuration<K, V> configuration) {
    Cache<K, V> cache = manager.createCache("cache" + IDS.incrementAndGet(), configuration);
    created.add(cache);
    return extras(cache);
  }

  @SuppressWarnings("unchecked")
  static <K, V> SatsumaCache<K, V> extras(Cache<K, V> cache) {
    return cache.unwrap(SatsumaCache.class);
  }

  @SuppressWarnings("unchecked")
  static <K, V> SatsumaConfiguration<K, V> configurationOf(Cache<K, V> cache) {
    return cache.getConfiguration(SatsumaConfiguration.class);
  }

  /** Returns a manager whose settings are these keys and values. */
  final CacheManager managerWith(String... settings) {
    Properties properties = new Properties();
    for (int i = 0; i < settings.length; i += 2) {
      properties.setProperty(settings[i], settings[i + 1]);
    }
    return provider.getCacheManager(newUri(), null, properties);
  }

  final void advance(long seconds) {
    ticker.advance(Duration.ofSeconds(seconds));
  }

  static javax.cache.expiry.Duration seconds(long amount) {
    return new javax.cache.expiry.Duration(TimeUnit.SECONDS, amount);
  }

  /** Runs a {@code loadAll} to its end on this thread. */
  @CanIgnoreReturnValue
  final <K> Completion loadAll(Cache<K, ?> cache, Set<K> keys, boolean replace) {
    Completion completion = new Completion();
    cache.loadAll(keys, replace, completion);
    executor.runAll();
    return completion;
  }

  /** Runs the executor until the future is done, and returns its value or throws its failure. */
  final <T> T await(CompletableFuture<T> future) {
    Await.until(
        "the future is done",
        () -> {
          executor.runAll();
          return future.isDone();
        });
    try {
      return future.join();
    } catch (CompletionException e) {
      throw Failures.rethrow(e.getCause());
    }
  }

  /** Returns the entries by iteration, which loads nothing. */
  static <K, V> Map<K, V> contents(Cache<K, V> cache) {
    Map<K, V> entries = new HashMap<>();
    cache.forEach(entry -> assertThat(entries.put(entry.getKey(), entry.getValue())).isNull());
    return entries;
  }

  static CacheStatisticsMXBean statistics(Cache<?, ?> cache) {
    return JMX.newMXBeanProxy(
        server(), beanName("javax.cache:type=CacheStatistics", cache), CacheStatisticsMXBean.class);
  }

  static ObjectName beanName(String type, Cache<?, ?> cache) {
    String uri = cache.getCacheManager().getURI().toString().replaceAll("[:=,]", ".");
    return objectName(type + ",CacheManager=" + uri + ",Cache=" + cache.getName());
  }

  /** Returns the names of all the beans of a manager's URI. */
  static Set<ObjectName> beansOf(CacheManager manager) {
    String uri = manager.getURI().toString().replaceAll("[:=,]", ".");
    return server().queryNames(objectName("*:CacheManager=" + uri + ",*"), null);
  }

  static ObjectName objectName(String name) {
    try {
      return new ObjectName(name);
    } catch (JMException e) {
      throw new AssertionError(e);
    }
  }

  static MBeanServer server() {
    return ManagementFactory.getPlatformMBeanServer();
  }

  /** Records each callback of a {@code loadAll}: "done", or the exception. */
  static final class Completion implements CompletionListener {
    final List<Object> calls = new CopyOnWriteArrayList<>();

    @Override
    public void onCompletion() {
      calls.add("done");
    }

    @Override
    public void onException(Exception e) {
      calls.add(e);
    }
  }
}
