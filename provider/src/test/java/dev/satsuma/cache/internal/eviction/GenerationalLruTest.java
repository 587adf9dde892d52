package dev.satsuma.cache.internal.eviction;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.satsuma.cache.Cache;
import dev.satsuma.cache.CacheBuilder;
import dev.satsuma.cache.Eviction;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class GenerationalLruTest {
  private static final List<int[]> TRACES =
      List.of(Traces.zipf(0, 8000, 30_000), Traces.recent(600, 30_000), Traces.loop(0, 450, 20));

  @ParameterizedTest
  @EnumSource
  void theHitRateIsWithinHalfAPointOfExactLru(Shape shape) {
    for (int[] trace : TRACES) {
      assertThat(Traces.replay(shape.build(Eviction.LRU, 500), trace))
          .isCloseTo(Traces.exactLru(500, trace), within(0.5));
    }
  }

  @Test
  void segmentsOfAFewEntriesStillEvictInOneOrder() {
    for (int[] trace : TRACES) {
      Cache<Integer, Integer> cache =
          CacheBuilder.newBuilder().maximumSize(100).concurrencyLevel(64).build();
      assertThat(Traces.replay(cache, trace)).isCloseTo(Traces.exactLru(100, trace), within(0.5));
    }
  }

  @Test
  void entriesUnusedForLongerThanTheQueueSpansGoFirst() {
    Cache<Integer, Integer> cache = Shape.SEGMENTED.build(Eviction.LRU, 100);
    Traces.replay(cache, Traces.loop(0, 100, 1));
    Traces.replay(cache, Traces.loop(0, 80, 2 * GenerationQueue.SPAN));
    Traces.replay(cache, Traces.loop(100, 20, 1));
    assertThat(cache.asMap().keySet()).hasSize(100).noneMatch(key -> key >= 80 && key < 100);
  }

  @Test
  void theHitRateStaysNearExactLruWhenLongRunsOfHitsAlternateWithScans() {
    IntStream.Builder trace = IntStream.builder();
    for (int round = 0; round < 8; round++) {
      IntStream.of(Traces.loop(0, 500, 40 + 10 * round)).forEach(trace);
      IntStream.of(Traces.loop(0, 250, 1)).forEach(trace);
      IntStream.of(Traces.loop(1000 * (round + 1), 250, 1)).forEach(trace);
      IntStream.of(Traces.loop(0, 250, 1)).forEach(trace);
    }
    int[] keys = trace.build().toArray();
    assertThat(Traces.replay(Shape.SEGMENTED.build(Eviction.LRU, 500), keys))
        .isCloseTo(Traces.exactLru(500, keys), within(0.5));
  }

  @Test
  void theEntryJustReadIsTheHottest() {
    Cache<Integer, Integer> cache = Shape.SEGMENTED.build(Eviction.LRU, 100);
    Traces.replay(cache, Traces.loop(0, 100, 1));
    assertThat(cache.getIfPresent(3)).isEqualTo(3);
    assertThat(cache.policy().hottest(1)).containsExactly(3);
  }

  @Test
  void generationsPassThoughAllKeysHaveOneHash() {
    Cache<Long, Long> cache = CacheBuilder.newBuilder().maximumSize(20_000).build();
    cache.put(0L, 0L);
    for (long i = 1; i < 25_000; i++) {
      cache.put(i << 32 | i, i);
      if (i % 5000 == 0) {
        assertThat(cache.getIfPresent(0L)).isNotNull();
      }
    }
    assertThat(cache.getIfPresent(0L)).isNotNull();
  }
}
