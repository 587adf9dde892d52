package dev.satsuma.cache;

import static dev.satsuma.cache.Eviction.ADAPTIVE;
import static dev.satsuma.cache.Eviction.LRU;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.assertj.core.api.Assertions.assertThatNullPointerException;
import static org.assertj.core.api.Assertions.within;

import dev.satsuma.testing.Logs;
import java.util.List;
import java.util.OptionalDouble;
import java.util.Random;
import java.util.concurrent.FutureTask;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class SizingTest {
  private final Cache<Integer, Integer> cache =
      CacheBuilder.from("maximumSize=1000, sizing").build();
  private final Policy<Integer> policy = cache.policy();

  /** Every key is as likely, so a cache hits the share of them that it can hold. */
  private static void read(Cache<Integer, Integer> cache, int keys, int lookups, long seed) {
    Random random = new Random(seed);
    for (int i = 0; i < lookups; i++) {
      int key = random.nextInt(keys);
      if (cache.getIfPresent(key) == null) {
        cache.put(key, key);
      }
    }
  }

  private void assertEstimate(long maximum, double expected) {
    assertThat(policy.estimatedHitRate(maximum, LRU).orElseThrow())
        .isCloseTo(expected, within(0.04));
  }

  @Test
  void theManualsSampleGetsAnEstimate() {
    Cache<Integer, Integer> users = CacheBuilder.newBuilder().maximumSize(10_000).sizing().build();
    read(users, 15_000, 100_000, 1);

    OptionalDouble doubled = users.policy().estimatedHitRate(20_000, Eviction.LRU);

    // Only the first lookup of each key would miss.
    assertThat(doubled.orElseThrow()).isCloseTo(0.85, within(0.02));
  }

  @Test
  void thereIsNoEstimateUntilEnoughLookupsHaveBeenSeen() {
    IntStream.range(0, 10_000).forEach(key -> cache.put(key, key));
    read(cache, 5000, 4095, 1);
    assertThat(policy.estimatedHitRate(1000, LRU)).isEmpty();
    read(cache, 5000, 1, 2);
    assertThat(policy.estimatedHitRate(1000, LRU)).isPresent();
  }

  @Test
  void aLargeCacheNeedsFourLookupsForEachEntry() {
    Cache<Integer, Integer> large = CacheBuilder.from("maximumSize=5000, sizing").build();
    read(large, 50_000, 19_000, 1);
    assertThat(large.policy().estimatedHitRate(5000, LRU)).isEmpty();
    read(large, 50_000, 1000, 2);
    assertThat(large.policy().estimatedHitRate(5000, LRU)).isPresent();
  }

  @Test
  void estimatesReachFromAQuarterToFourTimesTheBound() {
    read(cache, 5000, 100_000, 1);
    assertEstimate(250, 0.05);
    assertEstimate(1700, 0.34);
    assertEstimate(4000, 0.78);
    for (long outside : new long[] {0, 249, 4001, Long.MAX_VALUE}) {
      assertThat(policy.estimatedHitRate(outside, ADAPTIVE)).isEmpty();
    }
  }

  @Test
  void theExtremeBoundsHaveEstimates() {
    Cache<Integer, Integer> none = CacheBuilder.from("maximumSize=0, sizing").build();
    Cache<Integer, Integer> all =
        CacheBuilder.newBuilder().maximumSize(Long.MAX_VALUE).sizing().build();
    read(none, 100, 10_000, 1);
    read(all, 100, 10_000, 1);
    assertThat(none.policy().estimatedHitRate(0, ADAPTIVE)).hasValue(0);
    assertThat(all.policy().estimatedHitRate(Long.MAX_VALUE, ADAPTIVE)).hasValue(0.99);
  }

  @Test
  void aChangedBoundMovesTheRangeAndStartsTheCountAgain() {
    read(cache, 20_000, 50_000, 1);
    policy.setMaximum(4000);
    assertThat(policy.estimatedHitRate(4000, LRU)).isEmpty();
    read(cache, 20_000, 300_000, 2);
    assertEstimate(16_000, 0.77);
    assertThat(policy.estimatedHitRate(999, LRU)).isEmpty();

    policy.setMaximum(100);
    read(cache, 500, 50_000, 3);
    assertEstimate(400, 0.8);
    assertEstimate(50, 0.1);
  }

  @Test
  void aSlightChangeOfTheBoundKeepsTheEstimates() {
    read(cache, 5000, 50_000, 1);
    policy.setMaximum(1020);
    assertEstimate(2000, 0.39);
    assertThat(policy.estimatedHitRate(4080, LRU)).isPresent();
  }

  @Test
  void manyThreadsGetTheEstimateThatOneWould() {
    IntStream.range(0, 4).parallel().forEach(seed -> read(cache, 5000, 40_000, seed));
    assertEstimate(250, 0.05);
    assertEstimate(2000, 0.39);
  }

  @Test
  void keysWithEqualHashCodesGiveNoEstimateRatherThanAWrongOne() {
    Cache<List<Integer>, Integer> pairs = CacheBuilder.from("maximumSize=1000, sizing").build();
    Random random = new Random(1);
    for (int i = 0; i < 10_000; i++) {
      List<Integer> key = List.of(random.nextInt(30), random.nextInt(300));
      if (pairs.getIfPresent(key) == null) {
        pairs.put(key, i);
      }
    }
    try (Logs logs = Logs.capture()) {
      assertThat(pairs.policy().estimatedHitRate(2000, LRU)).isEmpty();
      assertThat(pairs.policy().estimatedHitRate(500, LRU)).isEmpty();
      assertThat(logs.messages()).filteredOn(line -> line.contains("equal hash codes")).hasSize(1);
    }
  }

  @Test
  void equalHashCodesAreNoticedInACacheThatHardlyHits() {
    record Cell(int row, int column) {}
    Cache<Cell, Integer> cells = CacheBuilder.from("maximumSize=1000, sizing").build();
    Random random = new Random(1);
    for (int i = 0; i < 10_000; i++) {
      cells.asMap().computeIfAbsent(new Cell(random.nextInt(500), random.nextInt(80)), cell -> 1);
    }
    assertThat(cells.policy().estimatedHitRate(4000, LRU)).isEmpty();
  }

  @Test
  void theTickerIsReadNoMoreOftenThanWithoutTheOption() {
    assertThat(tickerReadings("maximumSize=50, expireAfterWrite=1s, sizing"))
        .isEqualTo(tickerReadings("maximumSize=50, expireAfterWrite=1s"));
  }

  private static long tickerReadings(String spec) {
    AtomicLong readings = new AtomicLong();
    Cache<Integer, Integer> timed =
        CacheBuilder.from(spec).ticker(readings::incrementAndGet).build();
    read(timed, 100, 500, 1);
    timed.asMap().merge(1, 1, Integer::sum);
    timed.invalidate(1);
    return readings.get();
  }

  @Test
  void readsAtTheEndOfTheStackDoNotDamageTheSimulations() throws Exception {
    Cache<Integer, Integer> small = CacheBuilder.from("maximumSize=100, sizing").build();
    read(small, 100, 10_000, 1);
    var task =
        new FutureTask<>(() -> IntStream.range(0, 20).forEach(i -> readOnOverflow(small)), true);
    new Thread(null, task, "deep", 256 * 1024).start();
    task.get(1, TimeUnit.MINUTES);
    read(small, 100, 50_000, 2);
    assertThat(small.policy().estimatedHitRate(25, LRU).orElseThrow())
        .isCloseTo(0.25, within(0.04));
  }

  /** Overflows the stack, and then reads with a little more room each time until that succeeds. */
  @SuppressWarnings("InfiniteRecursion")
  private static void readOnOverflow(Cache<Integer, Integer> cache) {
    try {
      readOnOverflow(cache);
    } catch (StackOverflowError e) {
      for (int key = 0; key < 100; key++) {
        cache.getIfPresent(key);
      }
    }
  }

  @Test
  void aCacheWithoutTheOptionHasNoEstimate() {
    Cache<Integer, Integer> plain = CacheBuilder.from("maximumSize=1000").build();
    read(plain, 5000, 10_000, 1);
    assertThat(plain.policy().estimatedHitRate(1000, LRU)).isEmpty();
    assertThatIllegalArgumentException().isThrownBy(() -> plain.policy().estimatedHitRate(-1, LRU));
  }

  @Test
  void badArgumentsAndAMissingBoundAreRefused() {
    assertThatIllegalArgumentException().isThrownBy(() -> policy.estimatedHitRate(-1, LRU));
    assertThatNullPointerException().isThrownBy(() -> policy.estimatedHitRate(1000, null));
    assertThatIllegalStateException()
        .isThrownBy(() -> CacheBuilder.newBuilder().sizing().build())
        .withMessageContaining("sizing needs a bound");
  }
}
