package dev.satsuma.cache.internal.eviction;

import static org.assertj.core.api.Assertions.assertThat;

import dev.satsuma.cache.Cache;
import dev.satsuma.cache.CacheBuilder;
import dev.satsuma.cache.Eviction;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

/** Keys that are in use stay, whatever happens to the number of entries or the pace of writes. */
class ChangingCacheTest {
  private static final int HEAVY_KEYS = 10_000_000;

  /** A value is its entry's weight. */
  private static Cache<Integer, Integer> weighted(Eviction eviction, int maximum) {
    return CacheBuilder.newBuilder()
        .eviction(eviction)
        .maximumWeight(maximum)
        .weigher((Integer key, Integer value) -> value)
        .build();
  }

  private static void put(Cache<Integer, Integer> cache, int keys, int weight) {
    IntStream.range(0, keys).forEach(key -> cache.put(key, weight));
  }

  /** Puts new keys, reads ten others after each, and returns how often those had been evicted. */
  private static int evictionsOfTenKeysInUse(Cache<Integer, Integer> cache, int weight) {
    IntStream.rangeClosed(-10, -1).forEach(key -> cache.put(key, weight));
    int evictions = 0;
    for (int i = 0; i < 5000; i++) {
      cache.put(HEAVY_KEYS + i, weight);
      for (int key = -10; key < 0; key++) {
        if (cache.getIfPresent(key) == null) {
          evictions++;
          cache.put(key, weight);
        }
      }
    }
    return evictions;
  }

  @ParameterizedTest
  @CsvSource({
    "LRU, 1000000, 10000",
    "ADAPTIVE, 1000000, 10000",
    "LRU, 100000, 4000",
    "ADAPTIVE, 100000, 4000",
    "LRU, 100000, 100",
    "ADAPTIVE, 100000, 100"
  })
  void keysInUseStayWhenHeavyEntriesReplaceLightOnes(Eviction eviction, int maximum, int weight) {
    Cache<Integer, Integer> cache = weighted(eviction, maximum);
    put(cache, maximum, 1);
    assertThat(evictionsOfTenKeysInUse(cache, weight)).isZero();
  }

  @ParameterizedTest
  @EnumSource
  void keysInUseStayWhenHeavyEntriesFillAClearedCache(Eviction eviction) {
    Cache<Integer, Integer> cache = weighted(eviction, 100_000);
    put(cache, 100_000, 1);
    cache.invalidateAll();
    assertThat(evictionsOfTenKeysInUse(cache, 1000)).isZero();
  }

  @ParameterizedTest
  @EnumSource
  void keysInUseStayWhenHeavyEntriesFollowALongSpellOfReads(Eviction eviction) {
    for (int weight : new int[] {20, 100, 400}) {
      Cache<Integer, Integer> cache = weighted(eviction, 10_000);
      put(cache, 10_000, 1);
      Traces.replay(cache, Traces.loop(0, 10_000, 80));
      assertThat(evictionsOfTenKeysInUse(cache, weight)).as("weight %d", weight).isZero();
    }
  }

  @ParameterizedTest
  @EnumSource
  void keysInUseStayAmongManyEntriesThatWeighNothing(Eviction eviction) {
    Cache<Integer, Integer> cache = weighted(eviction, 100_000);
    put(cache, 100_000, 0);
    assertThat(evictionsOfTenKeysInUse(cache, 1000)).isZero();
  }

  @ParameterizedTest
  @CsvSource({
    "LRU, 100, 5000",
    "LRU, 10, 9000",
    "LRU, 300, 9000",
    "ADAPTIVE, 100, 5000",
    "ADAPTIVE, 300, 9000"
  })
  void theKeysReadLastInALongSpellOfReadsOutliveTheRest(Eviction eviction, int rounds, int added) {
    Cache<Integer, Integer> cache = Shape.PLAIN.build(eviction, 10_000);
    Traces.replay(cache, Traces.loop(0, 10_000, 1 + rounds));
    List<Integer> popular = IntStream.range(0, 100).map(i -> 100 * i + 50).boxed().toList();
    Traces.replay(cache, IntStream.range(0, 100_000).map(i -> popular.get(i % 100)).toArray());
    Traces.replay(cache, Traces.loop(10_000, added, 1));
    assertThat(cache.getAllPresent(popular)).hasSize(100);
  }
}
