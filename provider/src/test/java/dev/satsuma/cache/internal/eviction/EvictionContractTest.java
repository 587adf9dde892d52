package dev.satsuma.cache.internal.eviction;

import static org.assertj.core.api.Assertions.assertThat;

import dev.satsuma.cache.Cache;
import dev.satsuma.cache.CacheBuilder;
import dev.satsuma.cache.Eviction;
import java.util.List;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** What holds under either policy. */
class EvictionContractTest {
  @ParameterizedTest
  @EnumSource
  void aWriteNeverEvictsItsOwnEntryOrBreaksTheBound(Eviction eviction) {
    Random random = new Random(3);
    for (int segments : new int[] {1, 2, 64}) {
      Cache<Integer, Integer> cache =
          CacheBuilder.newBuilder()
              .eviction(eviction)
              .concurrencyLevel(segments)
              .maximumWeight(1000)
              .weigher((Integer key, Integer value) -> value)
              .build();
      int maximum = 1000;
      for (int i = 0; i < 30_000; i++) {
        int key = random.nextInt(1 + random.nextInt(400));
        if (i % 1000 == 999) {
          maximum = 1 << random.nextInt(12);
          cache.policy().setMaximum(maximum);
          assertThat(cache.policy().hottest(Integer.MAX_VALUE))
              .hasSameSizeAs(cache.asMap().keySet())
              .doesNotHaveDuplicates();
        } else if (random.nextInt(20) == 0) {
          cache.invalidate(key);
        } else if (cache.getIfPresent(key) == null || random.nextInt(4) == 0) {
          cache.put(
              key, 1 + random.nextInt(random.nextInt(100) == 0 ? maximum : 1 + maximum / 200));
          assertThat(cache.asMap().containsKey(key)).as("stored at step %d", i).isTrue();
        }
        assertThat(cache.policy().weightedSize()).isLessThanOrEqualTo(maximum);
      }
    }
  }

  @ParameterizedTest
  @EnumSource
  void tinyBoundsAreFilledAndKept(Eviction eviction) {
    for (int maximum = 0; maximum <= 3; maximum++) {
      Cache<Integer, Integer> cache = Shape.PLAIN.build(eviction, maximum);
      Traces.replay(cache, Traces.zipf(0, 10, 2000));
      cache.put(-1, -1);
      assertThat(cache.size()).isEqualTo(maximum);
      assertThat(cache.asMap().containsKey(-1)).isEqualTo(maximum > 0);
    }
  }

  @ParameterizedTest
  @EnumSource
  void aHugeBoundEvictsNothing(Eviction eviction) {
    Cache<Integer, Integer> cache =
        CacheBuilder.newBuilder().eviction(eviction).maximumSize(Long.MAX_VALUE).build();
    assertThat(Traces.replay(cache, Traces.loop(0, 5000, 2))).isEqualTo(50);
  }

  @ParameterizedTest
  @EnumSource
  void theHottestEntriesAreTheOnesThatShrinkingKeeps(Eviction eviction) {
    Cache<Integer, Integer> cache = Shape.SEGMENTED.build(eviction, 1000);
    for (int round = 0; round < 40; round++) {
      Traces.replay(cache, Traces.loop(1000 + 50 * round, 50, 1));
      Traces.replay(cache, Traces.loop(0, 100, 1));
    }
    List<Integer> popular = IntStream.range(0, 100).boxed().toList();
    assertThat(cache.policy().hottest(120)).hasSize(120).containsAll(popular);
    cache.policy().setMaximum(120);
    assertThat(cache.asMap().keySet()).hasSize(120).containsAll(popular);
  }

  @ParameterizedTest
  @EnumSource
  void anEntryInUseOutlivesTheWrappingOfStamps(Eviction eviction) {
    // At 64 entries each insertion is a generation.
    Cache<Integer, Integer> cache = Shape.SEGMENTED.build(eviction, 64);
    cache.put(-1, -1);
    int misses = 0;
    for (int key = 0; key < 140_000; key++) {
      cache.put(key, key);
      misses += key % 32 == 0 && cache.getIfPresent(-1) == null ? 1 : 0;
    }
    assertThat(misses).isZero();
    assertThat(cache.asMap()).hasSize(64).containsKey(139_999);
  }

  @ParameterizedTest
  @EnumSource
  void racingThreadsLeaveEveryEntryInTheOrder(Eviction eviction) {
    Cache<Integer, Integer> cache = Shape.SEGMENTED.build(eviction, 200);
    int[] trace = Traces.zipf(0, 2000, 100_000);
    CompletableFuture<Double> other =
        CompletableFuture.supplyAsync(
            () -> Traces.replay(cache, trace), task -> new Thread(task).start());
    Traces.replay(cache, trace);
    other.join();
    assertThat(cache.size()).isBetween(190L, 200L);
    assertThat(cache.policy().hottest(1000))
        .containsExactlyInAnyOrderElementsOf(cache.asMap().keySet());
  }
}
