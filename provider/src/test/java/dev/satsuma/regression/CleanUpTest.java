package dev.satsuma.regression;

import static org.assertj.core.api.Assertions.assertThat;

import com.sun.management.ThreadMXBean;
import dev.satsuma.cache.Cache;
import dev.satsuma.cache.Eviction;
import dev.satsuma.cache.RemovalCause;
import dev.satsuma.testing.Await;
import dev.satsuma.testing.Colliding;
import java.lang.management.ManagementFactory;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Dead entries leave before live ones, and every kind of operation helps to clean up. */
class CleanUpTest extends RuleFixture {
  /** Operations that leave the key "live" as it is. */
  enum Use {
    HIT,
    CONTAINS_KEY,
    OVERWRITE,
    COMPUTE,
    GET_ASYNC;

    void apply(Cache<Object, Object> cache) {
      Object result =
          switch (this) {
            case HIT -> cache.getIfPresent("live");
            case CONTAINS_KEY -> cache.asMap().containsKey("live");
            case OVERWRITE -> cache.asMap().put("live", "v");
            case COMPUTE -> cache.asMap().compute("live", (key, old) -> old);
            case GET_ASYNC -> cache.getAsync("live", () -> "never").join();
          };
      assertThat(result).isIn("v", true);
    }
  }

  @ParameterizedTest
  @EnumSource
  void usingOneKeyFreesTheValuesOfCollectedKeys(Use use) {
    Cache<Object, Object> cache = builder().weakKeys().build();
    cache.put("live", "v");
    List<Object> keys = Stream.generate(Object::new).limit(1000).collect(Collectors.toList());
    keys.forEach(key -> cache.put(key, "dead"));
    keys.clear();
    Await.collecting(
        "they are gone",
        () -> {
          IntStream.range(0, 1000).forEach(i -> use.apply(cache));
          return cache.size() == 1;
        });
  }

  @ParameterizedTest
  @EnumSource
  void usingAKeyWithoutADeadlineRemovesExpiredEntries(Use use) {
    Cache<Object, Object> cache = builder().build();
    cache.put("live", "v");
    IntStream.range(0, 200).forEach(key -> cache.put(key, "dead", SECOND));
    ticker.advance(MINUTE);
    IntStream.range(0, 10_000).forEach(i -> use.apply(cache));
    assertThat(cache.size()).isEqualTo(1);
  }

  @ParameterizedTest
  @EnumSource
  void anExpiredEntryOfAnySegmentLeavesBeforeALiveOne(Eviction eviction) {
    List<RemovalCause> causes = new ArrayList<>();
    Cache<Integer, String> cache =
        builder()
            .maximumSize(1000)
            .concurrencyLevel(16)
            .eviction(eviction)
            .removalListener(notice -> causes.add(notice.getCause()))
            .build();
    IntStream.range(0, 999).forEach(key -> cache.put(key, "live"));
    for (int round = 1; round <= 20; round++) {
      cache.put(-round, "brief", SECOND);
      ticker.advance(SECOND);
      cache.put(1000 + round, "new");
      cache.invalidate(1000 + round);
    }
    assertThat(causes).hasSize(40).doesNotContain(RemovalCause.SIZE);
  }

  @ParameterizedTest
  @ValueSource(ints = {0, 120})
  void aTickerThatStepsBackLengthensNoLifetime(int minutesSinceBuilt) {
    Cache<String, String> cache = builder().expireAfterWrite(MINUTE).build();
    ticker.advance(Duration.ofMinutes(minutesSinceBuilt));
    cache.put("before", "v");
    ticker.advance(Duration.ofHours(-1));
    cache.put("after", "v");
    ticker.advance(MINUTE.minus(SECOND));
    assertThat(cache.asMap()).containsOnlyKeys("before", "after");
    ticker.advance(SECOND);
    cache.cleanUp();
    assertThat(cache.size()).isZero();
  }

  @Test
  void theFirstKeyOfAnIteratorCostsTheSameAtAnySize() {
    Cache<Integer, Integer> cache = builder().concurrencyLevel(1).build();
    IntStream.range(0, 100_000).forEach(key -> cache.put(key, key));
    ThreadMXBean threads = (ThreadMXBean) ManagementFactory.getThreadMXBean();
    // The first call links call sites, which allocates.
    assertThat(cache.asMap().keySet().iterator().next()).isNotNull();
    long before = threads.getCurrentThreadAllocatedBytes();
    Integer first = cache.asMap().keySet().iterator().next();
    assertThat(threads.getCurrentThreadAllocatedBytes() - before).isLessThan(4096);
    assertThat(first).isNotNull();
  }

  @Test
  void anIteratorMeetsEachLastingKeyOnceWhileTheTableGrows() {
    Cache<Object, Integer> cache = builder().concurrencyLevel(2).build();
    Set<Object> lasting = new HashSet<>();
    IntStream.range(0, 300).forEach(i -> lasting.add(i < 40 ? new Colliding(i) : i));
    lasting.forEach(key -> cache.put(key, 0));
    List<Object> met = new ArrayList<>();
    int added = 1000;
    for (Object key : cache.asMap().keySet()) {
      met.add(key);
      for (int i = 0; i < 30 && lasting.contains(key); i++) {
        cache.put(added++, 0);
      }
    }
    assertThat(met).doesNotHaveDuplicates().containsAll(lasting);
  }
}
