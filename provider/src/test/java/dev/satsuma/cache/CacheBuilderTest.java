package dev.satsuma.cache;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import org.junit.jupiter.api.Test;

class CacheBuilderTest extends CacheFixture {
  private interface Option extends Consumer<CacheBuilder<Object, Object>> {}

  private static Map<String, Option> options() {
    Map<String, Option> options = new LinkedHashMap<>();
    options.put("initialCapacity", builder -> builder.initialCapacity(1));
    options.put("concurrencyLevel", builder -> builder.concurrencyLevel(1));
    options.put("maximumSize", builder -> builder.maximumSize(1));
    options.put("maximumWeight", builder -> builder.maximumWeight(1));
    options.put("weigher", builder -> builder.weigher((key, value) -> 1));
    options.put("eviction", builder -> builder.eviction(Eviction.LRU));
    options.put("expireAfterWrite", builder -> builder.expireAfterWrite(1, TimeUnit.DAYS));
    options.put("expireAfterAccess", builder -> builder.expireAfterAccess(1, TimeUnit.DAYS));
    options.put("refreshAfterWrite", builder -> builder.refreshAfterWrite(1, TimeUnit.DAYS));
    options.put("expireAfter", builder -> builder.expireAfter((key, value) -> SECOND));
    options.put("refreshBackoff", builder -> builder.refreshBackoff(SECOND));
    options.put("weakKeys", CacheBuilder::weakKeys);
    options.put("weakValues", CacheBuilder::weakValues);
    options.put("softValues", CacheBuilder::softValues);
    options.put("removalListener", builder -> builder.removalListener(notice -> {}));
    options.put(
        "blockingRemovalListener", builder -> builder.blockingRemovalListener(notice -> {}));
    options.put("ticker", builder -> builder.ticker(() -> 0));
    options.put("executor", builder -> builder.executor(Runnable::run));
    options.put("scheduler", builder -> builder.scheduler(new ScheduledThreadPoolExecutor(0)));
    return options;
  }

  @Test
  void anOptionSetTwiceOrInConflictIsRefusedByNameAndAllOthersCombine() {
    Set<Set<String>> conflicts =
        Set.of(
            Set.of("maximumSize", "maximumWeight"),
            Set.of("maximumSize", "weigher"),
            Set.of("weakValues", "softValues"),
            Set.of("expireAfter", "expireAfterWrite"),
            Set.of("expireAfter", "expireAfterAccess"),
            Set.of("removalListener", "blockingRemovalListener"));
    options()
        .forEach(
            (firstName, first) ->
                options()
                    .forEach(
                        (secondName, second) -> {
                          var builder = CacheBuilder.newBuilder();
                          first.accept(builder);
                          if (firstName.equals(secondName)
                              || conflicts.contains(Set.of(firstName, secondName))) {
                            assertThatThrownBy(() -> second.accept(builder))
                                .isInstanceOf(IllegalStateException.class)
                                .hasMessageContainingAll(firstName, secondName);
                          } else {
                            second.accept(builder);
                            assertThat(builder.toString()).contains(firstName, secondName);
                          }
                        }));
  }

  @Test
  void aValueOutOfRangeIsRefusedByName() {
    Map<String, Option> bad =
        Map.of(
            "initialCapacity", builder -> builder.initialCapacity(-1),
            "concurrencyLevel", builder -> builder.concurrencyLevel(0),
            "maximumSize", builder -> builder.maximumSize(-1),
            "maximumWeight", builder -> builder.maximumWeight(-1),
            "expireAfterWrite", builder -> builder.expireAfterWrite(-1, TimeUnit.DAYS),
            "expireAfterAccess", builder -> builder.expireAfterAccess(SECOND.negated()),
            "refreshAfterWrite", builder -> builder.refreshAfterWrite(Duration.ZERO),
            "refreshBackoff", builder -> builder.refreshBackoff(SECOND.negated()));
    bad.forEach(
        (name, option) ->
            assertThatThrownBy(() -> option.accept(builder()))
                .isInstanceOf(IllegalArgumentException.class)
                .hasMessageContaining(name));
  }

  @Test
  void anOptionThatNeedsAnotherIsRefusedWithoutIt() {
    assertThatThrownBy(builder().maximumWeight(1)::build).hasMessageContaining("weigher");
    assertThatThrownBy(builder().weigher((key, value) -> 1)::build)
        .hasMessageContaining("maximumWeight");
    assertThatThrownBy(builder().refreshAfterWrite(SECOND)::build)
        .hasMessageContaining("build(loader)");
  }

  @Test
  void aSpecSetsTheOptionsThatItNames() {
    Cache<String, String> cache =
        manual(CacheBuilder.from("maximumSize=1, expireAfterWrite=1m, recordStats").ticker(ticker));
    cache.put("a", "v");
    cache.put("b", "v");
    ticker.advance(MINUTE);
    cache.cleanUp();
    assertThat(cache.stats().evictionCount()).isEqualTo(2);
    assertThat(
            CacheBuilder.from(
                    "initialCapacity=1,concurrencyLevel=2,maximumWeight=3,eviction=adaptive,expireAfterAccess=1s,refreshAfterWrite=1s,weakKeys,softValues")
                .toString())
        .contains(
            "initialCapacity",
            "concurrencyLevel",
            "maximumWeight",
            "eviction",
            "expireAfterAccess",
            "refreshAfterWrite",
            "weakKeys",
            "softValues");
    assertThat(CacheBuilder.from(CacheBuilderSpec.disableCaching()).build().policy().maximum())
        .hasValue(0);
  }

  @Test
  void aBuilderMakesIndependentCachesThatCountOnlyIfAsked() {
    var builder = CacheBuilder.newBuilder();
    Cache<String, String> silent = manual(builder);
    Cache<String, String> counting = manual(builder.recordStats());
    silent.put("k", "v");
    assertThat(silent.getIfPresent("k")).isEqualTo("v");
    assertThat(counting.getIfPresent("k")).isNull();
    assertThat(silent.stats()).isEqualTo(new CacheStats(0, 0, 0, 0, 0, 0));
    assertThat(counting.stats()).isEqualTo(new CacheStats(0, 1, 0, 0, 0, 0));
  }
}
