package dev.satsuma.jcache;

import static dev.satsuma.jcache.Feature.BY_REFERENCE;
import static dev.satsuma.jcache.Feature.LOADER;
import static dev.satsuma.jcache.Feature.TEN_SECONDS;
import static dev.satsuma.jcache.Feature.WRITER;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.satsuma.testing.Await;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import javax.cache.Cache;
import javax.cache.CacheManager;
import javax.cache.configuration.Configuration;
import javax.cache.configuration.MutableConfiguration;
import javax.management.Attribute;
import javax.management.JMException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The beans, as an operator sees them through the platform's server. */
class ManagementTest extends JCacheFixture {
  private static final String OWN = "dev.satsuma:type=Cache";

  private static Object attribute(Cache<?, ?> cache, String name) throws JMException {
    return server().getAttribute(beanName(OWN, cache), name);
  }

  private Configuration<String, Object> managed() {
    return with().setManagementEnabled(true);
  }

  private List<String> namesOfBeans() {
    return beansOf(manager).stream().map(name -> name.getKeyProperty("Cache")).toList();
  }

  @ParameterizedTest
  @ValueSource(strings = {"a:b", "a=b", "a,b", "a*b", "a?b", "a\"b", "a\nb"})
  void aReservedCharacterBecomesADot(String name) {
    var cache = manager.createCache(name, managed());
    assertThat(namesOfBeans()).containsExactly("a.b", "a.b", "a.b");
    cache.close();
    assertThat(namesOfBeans()).isEmpty();
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void onACollisionTheSecondCacheGetsASuffixAndEachClosesItsOwn(boolean acrossManagers) {
    CacheManager home =
        acrossManagers ? provider.getCacheManager(manager.getURI(), new ClassLoader() {}) : manager;
    var first = manager.createCache("a:b", managed());
    var second = home.createCache(acrossManagers ? "a:b" : "a=b", managed());
    assertThat(namesOfBeans()).hasSize(6).containsOnly("a.b", "a.b-2");
    assertThat(logs.messages()).filteredOn(line -> line.contains("a.b-2")).hasSize(1);
    first.close();
    assertThat(namesOfBeans()).containsExactly("a.b-2", "a.b-2", "a.b-2");
    second.close();
    assertThat(namesOfBeans()).isEmpty();
  }

  @Test
  void beansFollowTheSwitches() {
    var cache = create(new MutableConfiguration<String, String>());
    Supplier<Stream<String>> types =
        () -> beansOf(manager).stream().map(name -> name.getKeyProperty("type"));
    assertThat(types.get()).isEmpty();
    manager.enableStatistics(cache.getName(), true);
    assertThat(types.get()).containsExactlyInAnyOrder("Cache", "CacheStatistics");
    cache.get("counted");
    manager.enableStatistics(cache.getName(), false);
    manager.enableManagement(cache.getName(), true);
    assertThat(types.get()).containsExactlyInAnyOrder("Cache", "CacheConfiguration");
    cache.get("not counted");
    assertThat(cache.stats().missCount()).isEqualTo(1);
  }

  @Test
  void eachAverageIsInMicrosecondsOfItsOwnOperationsAndGetsExcludeLoading() throws JMException {
    var cache = cache(LOADER, WRITER);
    var statistics = statistics(cache);
    AtomicLong inBackend = new AtomicLong();
    backend.hook =
        call -> {
          long start = System.nanoTime();
          Await.until("the clock has moved", () -> System.nanoTime() - start > 2_000_000);
          inBackend.addAndGet(System.nanoTime() - start);
        };
    // Each figure lies between two readings of the same clock, however slow the machine is.
    Function<Runnable, float[]> micros =
        operation -> {
          inBackend.set(0);
          long start = System.nanoTime();
          operation.run();
          return new float[] {inBackend.get() / 1000f, (System.nanoTime() - start) / 1000f};
        };

    float[] puts = micros.apply(() -> Stream.of("a", "b", "c").forEach(key -> cache.put(key, 1)));
    float[] removals = micros.apply(() -> Stream.of("a", "b").forEach(cache::remove));
    assertThat(statistics.getAverageGetTime()).isZero();
    float[] get = micros.apply(() -> cache.get("absent"));

    assertThat(statistics.getAveragePutTime()).isBetween(puts[0] / 3, puts[1] / 3);
    assertThat(statistics.getAverageRemoveTime()).isBetween(removals[0] / 2, removals[1] / 2);
    assertThat(statistics.getAverageGetTime()).isBetween(0f, get[1] - get[0]);
    assertThat((Float) attribute(cache, "AverageLoadTime")).isBetween(get[0], get[1]);
    assertThat((Long) attribute(cache, "TotalLoadTime")).isBetween((long) get[0], (long) get[1]);
  }

  @Test
  void ourBeanShowsSizeWeightLoadsAndEvictionsByCause() throws JMException {
    var cache =
        create(
            with(LOADER, TEN_SECONDS)
                .setMaximumWeight(10)
                .setWeigherFactory(() -> (key, value) -> (Integer) value));
    backend.data.putAll(Map.of("a", 4, "b", 4, "c", 4, "d", 4));
    cache.put("expires", 1);
    advance(10);
    cache.cleanUp();
    Stream.of("a", "b", "c", "d", "absent").forEach(cache::get);

    Map<String, Long> expected =
        Map.of(
            "Size",
            2L,
            "Weight",
            8L,
            "Maximum",
            10L,
            "LoadSuccessCount",
            4L,
            "LoadFailureCount",
            1L,
            "SizeEvictionCount",
            2L,
            "ExpiredCount",
            1L,
            "CollectedCount",
            0L);
    for (var entry : expected.entrySet()) {
      assertThat(attribute(cache, entry.getKey())).as(entry.getKey()).isEqualTo(entry.getValue());
    }
    assertThat(cache.stats().evictionCount()).isEqualTo(3);
    statistics(cache).clear();
    assertThat(attribute(cache, "LoadSuccessCount")).isEqualTo(0L);
  }

  @Test
  void collectedEntriesAreCountedApart() throws JMException {
    var cache = create(with(BY_REFERENCE).setWeakValues(true));
    cache.put("k", new Object());
    Await.collecting(
        "the entry is gone",
        () -> {
          cache.cleanUp();
          return cache.size() == 0;
        });
    assertThat(attribute(cache, "CollectedCount")).isEqualTo(1L);
  }

  @Test
  void anOperatorResizesACache() throws JMException {
    var cache = create(with().setMaximumSize(5));
    IntStream.range(0, 5).forEach(i -> cache.put("k" + i, i));
    server().setAttribute(beanName(OWN, cache), new Attribute("Maximum", 2L));
    assertThat(contents(cache)).containsOnlyKeys("k3", "k4");
    assertThat((String) attribute(cache, "Settings")).contains("maximumSize=2", "statistics");
    assertThat(configurationOf(cache).getMaximumSize()).isEqualTo(2);
    assertThatThrownBy(
            () -> server().setAttribute(beanName(OWN, cache), new Attribute("Maximum", -1L)))
        .hasCauseInstanceOf(IllegalArgumentException.class);
  }

  @Test
  void anUnboundedCacheRefusesToBeResized() throws JMException {
    var cache = cache();
    assertThat(attribute(cache, "Maximum")).isEqualTo(-1L);
    assertThatThrownBy(
            () -> server().setAttribute(beanName(OWN, cache), new Attribute("Maximum", 1L)))
        .hasCauseInstanceOf(IllegalStateException.class);
  }
}
