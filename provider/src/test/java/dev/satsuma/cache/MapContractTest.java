package dev.satsuma.cache;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.collect.testing.ConcurrentMapTestSuiteBuilder;
import com.google.common.collect.testing.TestStringMapGenerator;
import com.google.common.collect.testing.features.CollectionFeature;
import com.google.common.collect.testing.features.CollectionSize;
import com.google.common.collect.testing.features.MapFeature;
import dev.satsuma.cache.internal.segment.Structure;
import dev.satsuma.testing.FakeTicker;
import java.util.ArrayList;
import java.util.Collections;
import java.util.EnumSet;
import java.util.List;
import java.util.Map;
import junit.framework.TestResult;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Runs guava-testlib's {@code ConcurrentMap} suite, validating the structure after each test. */
class MapContractTest {
  @ParameterizedTest
  @EnumSource
  void theMapViewKeepsTheContractOfConcurrentMap(Variant variant) {
    boolean listening =
        EnumSet.of(Variant.EXACT_LRU, Variant.WEIGHTED, Variant.OWN_EXPIRY, Variant.WEAK_KEYS)
            .contains(variant);
    List<Cache<?, ?>> caches = new ArrayList<>();
    TestStringMapGenerator generator =
        new TestStringMapGenerator() {
          @Override
          protected Map<String, String> create(Map.Entry<String, String>[] entries) {
            var builder = variant.apply(CacheBuilder.newBuilder().ticker(new FakeTicker()));
            Cache<String, String> cache =
                (!listening ? builder : builder.recordStats().blockingRemovalListener(notice -> {}))
                    .build();
            caches.add(cache);
            for (Map.Entry<String, String> entry : entries) {
              cache.put(entry.getKey(), entry.getValue());
            }
            return cache.asMap();
          }
        };
    TestResult result = new TestResult();
    ConcurrentMapTestSuiteBuilder.using(generator)
        .named(variant.name())
        .withFeatures(
            MapFeature.GENERAL_PURPOSE,
            MapFeature.ALLOWS_ANY_NULL_QUERIES,
            CollectionFeature.SUPPORTS_ITERATOR_REMOVE,
            CollectionSize.ANY)
        .withTearDown(
            () -> {
              caches.forEach(Structure::validate);
              caches.clear();
            })
        .createTestSuite()
        .run(result);
    System.out.println(variant + ": " + result.runCount() + " tests");
    assertThat(Collections.list(result.errors())).isEmpty();
    assertThat(Collections.list(result.failures())).isEmpty();
    assertThat(result.runCount()).isGreaterThan(900);
  }
}
