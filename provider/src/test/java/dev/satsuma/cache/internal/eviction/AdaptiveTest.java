package dev.satsuma.cache.internal.eviction;

import static org.assertj.core.api.Assertions.assertThat;

import dev.satsuma.cache.Cache;
import dev.satsuma.cache.CacheBuilder;
import dev.satsuma.cache.Eviction;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class AdaptiveTest {
  private static final int SIZE = 500;
  private static final int UNUSED = 1_000_000;
  private static final Object[] REACHABLE_KEYS = Stream.generate(Object::new).limit(5000).toArray();

  private final Cache<Integer, Integer> cache = Shape.PLAIN.build(Eviction.ADAPTIVE, SIZE);

  @ParameterizedTest
  @EnumSource
  void aScanLeavesTheWorkingSetAlone(Shape shape) {
    Cache<Integer, Integer> shaped = shape.build(Eviction.ADAPTIVE, SIZE);
    Traces.replay(shaped, Traces.loop(0, 400, 5));
    Traces.replay(shaped, Traces.loop(UNUSED, 20 * SIZE, 1));
    assertThat(Traces.replay(shaped, Traces.loop(0, 400, 1))).isGreaterThan(95);
  }

  @ParameterizedTest
  @EnumSource
  void aLoopOfTwiceTheSizeHitsNearlyHalfTheTime(Shape shape) {
    Cache<Integer, Integer> shaped = shape.build(Eviction.ADAPTIVE, SIZE);
    Traces.replay(shaped, Traces.loop(0, 2 * SIZE, 3));
    assertThat(Traces.replay(shaped, Traces.loop(0, 2 * SIZE, 10))).isGreaterThan(43);
  }

  @ParameterizedTest
  @EnumSource
  void skewedPopularityHitsMoreThanUnderLru(Shape shape) {
    int[] trace = Traces.zipf(0, 16 * SIZE, 40_000);
    assertThat(Traces.replay(shape.build(Eviction.ADAPTIVE, SIZE), trace))
        .isGreaterThan(Traces.exactLru(SIZE, trace) + 7);
  }

  @Test
  void loadsWhereOnlyRecencyCountsHitAboutAsMuchAsUnderLru() {
    for (int[] trace : new int[][] {Traces.recent(400, 120_000), Traces.twice(150, 120_000)}) {
      assertThat(Traces.replay(Shape.PLAIN.build(Eviction.ADAPTIVE, SIZE), trace))
          .isGreaterThan(Traces.exactLru(SIZE, trace) - 1.5);
    }
  }

  @Test
  void aLoopIsServedAfterALoadThatMadeThePolicyLru() {
    Traces.replay(cache, Traces.twice(200, 20_000));
    Traces.replay(cache, Traces.loop(UNUSED, 750, 20));
    assertThat(Traces.replay(cache, Traces.loop(UNUSED, 750, 5))).isGreaterThan(55);
  }

  @Test
  void aNewWorkingSetReplacesOneThatWasUsedFarMore() {
    Traces.replay(cache, Traces.loop(0, SIZE, 50));
    Traces.replay(cache, Traces.loop(UNUSED, 400, 10));
    assertThat(Traces.replay(cache, Traces.loop(UNUSED, 400, 1))).isGreaterThan(95);
  }

  @Test
  void anEntryInFrequentUseOutlivesNewerOnesUsedTwice() {
    Traces.replay(cache, Traces.loop(0, 300, 10));
    for (int batch = 0; batch < 4; batch++) {
      Traces.replay(cache, Traces.loop(UNUSED + 50 * batch, 50, 2));
    }
    cache.policy().setMaximum(350);
    assertThat(Traces.replay(cache, Traces.loop(0, 300, 1))).isGreaterThan(95);
  }

  @Test
  void aPopularKeyIsStillHotAfterItsInvalidation() {
    Traces.replay(cache, Traces.loop(UNUSED, 2 * SIZE, 1));
    Traces.replay(cache, Traces.loop(0, 100, 3));
    cache.invalidate(7);
    cache.put(7, 7);
    Traces.replay(cache, Traces.loop(2 * UNUSED, 2 * SIZE, 1));
    assertThat(cache.getIfPresent(7)).isEqualTo(7);
  }

  @Test
  void aHotEntryStaysHotWhenItsWeightChanges() {
    Cache<Integer, Integer> weighted =
        CacheBuilder.newBuilder()
            .eviction(Eviction.ADAPTIVE)
            .maximumWeight(SIZE)
            .weigher((Integer key, Integer value) -> value < 0 ? -value : 1)
            .build();
    Traces.replay(weighted, Traces.loop(UNUSED, 2 * SIZE, 1));
    Traces.replay(weighted, Traces.loop(0, 100, 3));
    weighted.put(7, -20);
    Traces.replay(weighted, Traces.loop(2 * UNUSED, 2 * SIZE, 1));
    assertThat(weighted.getIfPresent(7)).isEqualTo(-20);
  }

  @Test
  void weakKeysAreRecognisedWhenTheyReturn() {
    Cache<Object, Integer> weak =
        CacheBuilder.newBuilder().eviction(Eviction.ADAPTIVE).maximumSize(SIZE).weakKeys().build();
    // The loop's keys are evicted before each second use, so only the history can make them hot.
    for (int[] trace :
        new int[][] {
          Traces.loop(0, 1000, 1), Traces.loop(1000, 200, 3), Traces.loop(2000, 3000, 1)
        }) {
      for (int i : trace) {
        weak.put(REACHABLE_KEYS[i], i);
      }
    }
    assertThat(weak.asMap().values().stream().filter(i -> i >= 1000 && i < 1200))
        .hasSizeGreaterThan(180);
  }
}
