package dev.satsuma.cache;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.satsuma.testing.FakeTicker;
import java.time.Duration;
import java.util.Random;
import java.util.concurrent.ExecutionException;
import java.util.function.Consumer;
import java.util.function.LongFunction;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Compares the estimates with what real caches of those bounds hit on the same workload. */
class SizingAccuracyTest {
  private static final int BOUND = 800;
  private static final int KEYS = 12_000;
  private static final int STEPS = 40_000;
  private static final Duration STEP = Duration.ofMillis(1);

  /** One cache's workload. A step takes a millisecond. */
  private static final class Run {
    final Random random = new Random(1);
    final Cache<Long, Long> cache;
    int lookups;
    int hits;

    Run(Cache<Long, Long> cache) {
      this.cache = cache;
    }

    /** Draws a key about as often as the inverse of its rank. */
    long key() {
      return (long) Math.pow(KEYS, random.nextDouble());
    }

    boolean count(boolean hit) {
      lookups++;
      hits += hit ? 1 : 0;
      return hit;
    }

    void read(long key) {
      if (!count(cache.getIfPresent(key) != null)) {
        cache.put(key, key);
      }
    }

    void read() {
      read(key());
    }
  }

  private static CacheBuilder<Object, Object> sized(long maximum) {
    return CacheBuilder.newBuilder().maximumSize(maximum);
  }

  private static Run run(CacheBuilder<? super Long, ? super Long> builder, Consumer<Run> step) {
    FakeTicker ticker = new FakeTicker();
    Run run = new Run(builder.ticker(ticker).build());
    for (int i = 0; i < STEPS; i++) {
      step.accept(run);
      ticker.advance(STEP);
    }
    return run;
  }

  private static void check(
      long bound,
      LongFunction<CacheBuilder<? super Long, ? super Long>> builder,
      Consumer<Run> step) {
    Policy<Long> policy = run(builder.apply(bound).sizing(), step).cache.policy();
    for (Eviction eviction : Eviction.values()) {
      for (long maximum : new long[] {bound / 4, bound * 4}) {
        Run real = run(builder.apply(maximum).eviction(eviction), step);
        assertThat(policy.estimatedHitRate(maximum, eviction).orElseThrow())
            .as("%s at %d", eviction, maximum)
            .isCloseTo(
                (double) real.hits / real.lookups, within(eviction == Eviction.LRU ? 0.025 : 0.04));
      }
    }
  }

  @ParameterizedTest
  @ValueSource(longs = {1, 65_536})
  void keysInAStrideAreSampledFairly(long stride) {
    check(BOUND, SizingAccuracyTest::sized, run -> run.read(run.key() * stride));
  }

  @Test
  void oneKeyWithHalfOfTheLookupsDoesNotSkewTheEstimate() {
    check(
        BOUND,
        SizingAccuracyTest::sized,
        run -> run.read(run.random.nextBoolean() ? 7 : run.key()));
  }

  @Test
  void aLoopShowsWhereItFitsAndWhatTheAdaptivePolicyGains() {
    check(BOUND, SizingAccuracyTest::sized, run -> run.read(run.lookups % 1500));
  }

  @Test
  void keysThatAreNeverStoredNeverHit() {
    check(
        BOUND,
        SizingAccuracyTest::sized,
        run -> {
          run.read();
          run.count(run.cache.getIfPresent(KEYS + run.key()) != null);
        });
  }

  @Test
  void weightsTakeTheirRoom() {
    Weigher<Long, Long> weigher = (key, value) -> (int) (key % 50 == 0 ? 0 : 1 + key % 199);
    check(
        100 * BOUND,
        maximum -> CacheBuilder.newBuilder().maximumWeight(maximum).weigher(weigher),
        Run::read);
  }

  @Test
  void aBoundInBytesIsEstimatedInBytes() {
    check(100 * BOUND, maximum -> CacheBuilder.newBuilder().maximumBytes(maximum), Run::read);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "expireAfterWrite=3s",
        "expireAfterAccess=2s",
        "expireAfterWrite=5s, expireAfterAccess=2s",
        "expireAfterWrite=5s, expiryJitter=80%"
      })
  void entriesExpire(String spec) {
    check(BOUND, maximum -> CacheBuilder.from(spec).maximumSize(maximum), Run::read);
  }

  private static Duration lifetimeOf(long key) {
    return Duration.ofMillis(key % 2 == 0 ? 500 : 10_000);
  }

  @Test
  void entriesHaveTheLifetimesThatTheCallerGave() {
    check(
        BOUND,
        SizingAccuracyTest::sized,
        run -> {
          long key = run.key();
          if (!run.count(run.cache.getIfPresent(key) != null)) {
            run.cache.put(key, key, lifetimeOf(key));
          }
        });
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void entriesHaveTheLifetimesThatARuleGave(boolean readsExtend) {
    Expiry<Long, Long> rule =
        new Expiry<>() {
          @Override
          public Duration afterCreate(Long key, Long value) {
            return lifetimeOf(key);
          }

          @Override
          public Duration afterRead(Long key, Long value) {
            return readsExtend ? lifetimeOf(key) : null;
          }
        };
    check(BOUND, maximum -> sized(maximum).expireAfter(rule), Run::read);
  }

  @Test
  void anInvalidationReachesKeysThatOnlyALargerCacheWouldHold() {
    check(
        BOUND,
        SizingAccuracyTest::sized,
        run -> {
          run.read();
          run.cache.invalidate((long) run.random.nextInt(KEYS));
        });
  }

  @Test
  void writesThatAreNeverReadTakeRoom() {
    check(
        BOUND,
        SizingAccuracyTest::sized,
        run -> {
          run.read();
          run.cache.put(run.random.nextBoolean() ? run.key() : KEYS + run.lookups, 0L);
        });
  }

  @Test
  void invalidatingAllEmptiesEveryBound() {
    check(
        BOUND,
        SizingAccuracyTest::sized,
        run -> {
          run.read();
          if (run.lookups % 5000 == 0) {
            run.cache.invalidateAll();
          }
        });
  }

  @Test
  void invalidatingByTestTakesItsShareFromEveryBound() {
    check(
        BOUND,
        SizingAccuracyTest::sized,
        run -> {
          run.read();
          if (run.lookups % 1000 == 0) {
            int tenant = run.random.nextInt(4);
            run.cache.invalidateIf((key, value) -> key % 4 == tenant);
          }
        });
  }

  @Test
  void aPutIfAbsentAfterAMissIsNoSecondLookup() {
    check(
        BOUND,
        SizingAccuracyTest::sized,
        run -> {
          long key = run.key();
          if (!run.count(run.cache.getIfPresent(key) != null)) {
            run.cache.asMap().putIfAbsent(key, key);
          }
        });
  }

  @Test
  void keysThatAreWrittenOnceAreNotLoadedAgain() {
    check(
        BOUND,
        SizingAccuracyTest::sized,
        run -> {
          long newest = (long) KEYS + run.lookups;
          run.cache.put(newest, 0L);
          run.count(run.cache.getIfPresent(newest - run.key()) != null);
        });
  }

  @Test
  void aRefreshIsNoHitForACacheThatLacksTheKey() {
    FakeTicker ticker = new FakeTicker();
    LoadingCache<Integer, Integer> cache =
        sized(BOUND).sizing().ticker(ticker).refreshAfterWrite(STEP).build(key -> key);
    Random random = new Random(1);
    for (int i = 0; i < 10_000; i++) {
      cache.getUnchecked(random.nextInt(BOUND));
      ticker.advance(STEP);
    }
    assertThat(cache.policy().estimatedHitRate(BOUND / 4, Eviction.LRU).orElseThrow())
        .isCloseTo(0.25, within(0.025));
  }

  @Test
  void loadsAndComputesAreLookups() {
    check(
        BOUND,
        SizingAccuracyTest::sized,
        run -> {
          long key = run.key();
          run.count(run.cache.asMap().containsKey(key));
          switch (run.lookups % 3) {
            case 0 -> run.cache.asMap().merge(key, 1L, Long::sum);
            case 1 -> run.cache.asMap().computeIfAbsent(key, absent -> 1L);
            default -> load(run.cache, key);
          }
        });
  }

  private static void load(Cache<Long, Long> cache, long key) {
    try {
      cache.get(key, () -> key);
    } catch (ExecutionException e) {
      throw new AssertionError(e);
    }
  }
}
