package dev.satsuma.jcache;

import static dev.satsuma.jcache.Feature.LISTENER;
import static dev.satsuma.jcache.Feature.LOADER;
import static dev.satsuma.jcache.Feature.NOTHING;
import static dev.satsuma.jcache.Feature.OWN_POLICY;
import static dev.satsuma.jcache.Feature.REFRESH;
import static dev.satsuma.jcache.Feature.TEN_SECONDS;
import static dev.satsuma.jcache.Feature.WRITER;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.satsuma.testing.FakeTicker;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.NoSuchElementException;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import javax.cache.Cache;
import javax.cache.expiry.AccessedExpiryPolicy;
import javax.cache.expiry.CreatedExpiryPolicy;
import javax.cache.expiry.ExpiryPolicy;
import javax.cache.expiry.TouchedExpiryPolicy;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

class ExpiryTest extends JCacheFixture {
  private static final javax.cache.expiry.Duration ZERO = javax.cache.expiry.Duration.ZERO;

  private static Stream<Arguments> onEachPath(Stream<Mutator> mutators) {
    return mutators.flatMap(
        mutator ->
            Stream.of(TEN_SECONDS, OWN_POLICY)
                .flatMap(
                    policy ->
                        Stream.of(NOTHING, LISTENER)
                            .map(path -> Arguments.of(mutator, policy, path))));
  }

  static Stream<Arguments> updates() {
    return onEachPath(
        Mutator.all()
            .filter(it -> it.stores() && it.actsOn(true) && it != Mutator.PUT_WITH_LIFETIME));
  }

  static Stream<Arguments> changes() {
    return onEachPath(Mutator.all().filter(it -> it != Mutator.ITERATOR_REMOVE));
  }

  private SatsumaCache<String, Object> cacheUnder(ExpiryPolicy policy, Feature... features) {
    return create(with(features).setExpiryPolicyFactory(() -> policy));
  }

  private void assertLives(long seconds, Cache<String, Object> cache) {
    advance(seconds - 1);
    assertThat(cache.containsKey("k")).as("just before its deadline").isTrue();
    advance(1);
    assertThat(cache.containsKey("k")).as("at its deadline").isFalse();
  }

  @ParameterizedTest
  @MethodSource("updates")
  void anUpdateKeepsTheCreationDeadline(Mutator mutator, Feature policy, Feature path) {
    var cache = cache(policy, path);
    cache.put("k", "old");
    advance(6);
    mutator.apply(cache, "new");
    assertThat(cache.get("k")).isEqualTo("new");
    assertLives(4, cache);
  }

  @ParameterizedTest
  @CsvSource({"true,TEN_SECONDS", "false,TEN_SECONDS", "true,OWN_POLICY", "false,OWN_POLICY"})
  void aReloadKeepsTheCreationDeadline(boolean refresh, Feature policy) {
    var cache = cache(LOADER, policy, refresh ? REFRESH : NOTHING);
    cache.put("k", "old");
    backend.data.put("k", "new");
    advance(6);
    cache.get("k");
    loadAll(cache, refresh ? Set.of() : Set.of("k"), true);
    assertThat(cache.get("k")).isEqualTo("new");
    assertLives(4, cache);
  }

  @ParameterizedTest
  @MethodSource("changes")
  void anExpiredEntryActsAsAbsent(Mutator mutator, Feature policy, Feature path) {
    var cache = cache(policy, path);
    cache.put("k", "old");
    advance(10);
    mutator.apply(cache, "new");
    cache.cleanUp();

    boolean created = mutator.stores() && mutator.actsOn(false);
    List<String> expected = List.of("CREATED k=old", "EXPIRED k=old was old", "CREATED k=new");
    assertThat(events.drain())
        .isEqualTo(expected.subList(0, path != LISTENER ? 0 : created ? 3 : 2));
    var statistics = statistics(cache);
    assertThat(
            List.of(
                statistics.getCacheHits(),
                statistics.getCacheRemovals(),
                statistics.getCacheEvictions()))
        .containsOnly(0L);
    assertThat(cache.containsKey("k")).isEqualTo(created);
    if (created) {
      assertLives(10, cache);
    }
  }

  @Test
  void iterationSkipsAnExpiredEntry() {
    var cache = cache(TEN_SECONDS, LISTENER);
    cache.put("k", "old");
    advance(10);
    assertThat(cache.iterator().hasNext()).isFalse();
    cache.cleanUp();
    assertThat(events.heard).containsExactly("CREATED k=old", "EXPIRED k=old was old");
  }

  @Test
  void anEntryThatHasNextPromisedIsReturnedThoughItHasExpired() {
    var cache = cache(TEN_SECONDS);
    cache.put("k", "v");
    var entries = cache.iterator();
    assertThat(entries.hasNext()).isTrue();
    advance(10);
    cache.cleanUp();
    assertThat(entries.next().getValue()).isEqualTo("v");
    assertThatThrownBy(entries::next).isInstanceOf(NoSuchElementException.class);
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void anExpiredEntryIsLoadedOnceAsANewOne(boolean byProcessor) {
    var cache = cache(TEN_SECONDS, LISTENER, LOADER);
    cache.put("k", "old");
    backend.data.put("k", "new");
    advance(10);
    for (int i = 0; i < 2; i++) {
      if (byProcessor) {
        Object value = cache.invoke("k", (entry, arguments) -> entry.getValue());
        assertThat(value).isEqualTo("new");
      } else {
        loadAll(cache, Set.of("k"), false);
      }
    }
    assertThat(backend.calls).hasSize(1);
    assertThat(events.heard)
        .containsExactly("CREATED k=old", "EXPIRED k=old was old", "CREATED k=new");
    assertLives(10, cache);
  }

  @ParameterizedTest
  @EnumSource(
      names = {"NANOSECONDS", "MICROSECONDS"},
      mode = EnumSource.Mode.EXCLUDE)
  void hugeLifetimesSaturate(TimeUnit unit) {
    for (long amount :
        new long[] {Long.MAX_VALUE, unit.convert(Duration.ofNanos(Long.MAX_VALUE))}) {
      var huge = new javax.cache.expiry.Duration(unit, amount);
      for (var policy : List.of(new TouchedExpiryPolicy(huge), new Lifespans(huge, huge, huge))) {
        var cache = cacheUnder(policy);
        advance(200_000);
        cache.put("k", "v");
        cache.get("k");
        advance(10_000_000);
        assertThat(cache.get("k")).isEqualTo("v");
      }
    }
  }

  @ParameterizedTest
  @ValueSource(longs = {-1, 0, Long.MAX_VALUE - 1})
  void lifetimesHoldWhereverTheClockStarts(long start) {
    FakeTicker clock = new FakeTicker(start);
    var cache = create(with(TEN_SECONDS).setTickerFactory(() -> clock));
    cache.put("k", "v");
    cache.put("long", "v", Duration.ofSeconds(Long.MAX_VALUE));
    clock.advance(Duration.ofSeconds(10).minusNanos(1));
    assertThat(cache.containsKey("k")).isTrue();
    clock.advance(Duration.ofNanos(1));
    assertThat(contents(cache)).containsOnlyKeys("long");
  }

  @Test
  void aFailedComparisonIsAnAccessButAFailedPutIfAbsentIsNot() {
    var cache = cacheUnder(new AccessedExpiryPolicy(seconds(10)));
    cache.put("k", "v");
    advance(9);
    assertThat(cache.remove("k", "wrong")).isFalse();
    advance(9);
    assertThat(cache.replace("k", "wrong", "new")).isFalse();
    advance(5);
    assertThat(cache.putIfAbsent("k", "new")).isFalse();
    assertThat(statistics(cache).getCacheHits()).isEqualTo(3);
    assertLives(5, cache);
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void aZeroCreationLifetimeReachesTheWriterAndNothingElse(boolean standard) {
    var cache =
        cacheUnder(
            standard ? new CreatedExpiryPolicy(seconds(0)) : new Lifespans(ZERO, null, null),
            LOADER,
            WRITER,
            LISTENER);
    cache.put("k", "v");
    cache.putAll(Map.of("k", "w"));
    assertThat(cache.get("k")).as("the loaded value").isEqualTo("w");
    assertThat(backend.calls).containsExactly("write k=v", "writeAll {k=w}", "load k");
    assertThat(cache.size()).isZero();
    assertThat(events.heard).isEmpty();
    assertThat(statistics(cache).getCachePuts()).isZero();
  }

  @Test
  void aZeroUpdateLifetimeIsAnUpdateAndThenAnExpiry() {
    var cache = cacheUnder(new Lifespans(seconds(10), ZERO, null), WRITER, LISTENER);
    cache.put("k", "old");
    cache.put("k", "new");
    assertThat(backend.data).containsEntry("k", "new");
    assertThat(statistics(cache).getCachePuts()).isEqualTo(2);
    assertThat(events.heard)
        .containsExactly("CREATED k=old", "UPDATED k=new was old", "EXPIRED k=new was new");
    assertThat(cache.containsKey("k")).isFalse();
  }

  @Test
  void aDurationWithoutAUnitIsEternal() {
    var cache = cacheUnder(new CreatedExpiryPolicy(new javax.cache.expiry.Duration(null, 0)));
    cache.put("k", "v");
    advance(1_000_000_000);
    assertThat(cache.containsKey("k")).isTrue();
  }

  /** Gives ten seconds until it is broken. */
  private static final class Fragile implements ExpiryPolicy {
    boolean broken;

    @Override
    public javax.cache.expiry.Duration getExpiryForCreation() {
      if (broken) {
        throw new ArithmeticException();
      }
      return seconds(10);
    }

    @Override
    public javax.cache.expiry.Duration getExpiryForAccess() {
      return getExpiryForCreation();
    }

    @Override
    public javax.cache.expiry.Duration getExpiryForUpdate() {
      return getExpiryForCreation();
    }
  }

  @Test
  void aPolicyThatThrowsOnUpdateOrAccessKeepsTheDeadline() {
    Fragile policy = new Fragile();
    var cache = cacheUnder(policy);
    cache.put("k", "old");
    policy.broken = true;
    advance(6);
    cache.put("k", "new");
    assertThat(cache.get("k")).isEqualTo("new");
    assertThat(logs.thrown()).hasSize(2);
    assertLives(4, cache);
  }

  @Test
  void aPolicyWithNoAnswerOnCreationLeavesTheConfiguredLifetimeOrNone() {
    Fragile broken = new Fragile();
    broken.broken = true;
    for (var policy : List.of(broken, new Lifespans(null, null, null))) {
      var eternal = cacheUnder(policy);
      var capped =
          create(
              with()
                  .setExpireAfterWrite(Duration.ofSeconds(20))
                  .setExpiryPolicyFactory(() -> policy));
      eternal.put("k", "v");
      capped.put("k", "v");
      assertLives(20, capped);
      assertThat(eternal.containsKey("k")).isTrue();
    }
  }

  @Test
  void anExpiryGivesEachEntryItsOwnLifetime() {
    var cache =
        create(with().setExpiryFactory(() -> (key, value) -> Duration.ofSeconds((Integer) value)));
    cache.put("k", 5);
    assertLives(5, cache);
    cache.put("k", 5);
    cache.put("k", 30);
    assertLives(30, cache);
  }

  @ParameterizedTest
  @EnumSource(names = {"NOTHING", "TEN_SECONDS", "OWN_POLICY"})
  void aGivenLifetimeOverrulesThePolicyAndTakesTheWholePipeline(Feature policy) {
    var cache = cache(policy, WRITER, LISTENER);
    cache.put("k", "v", Duration.ofSeconds(30));
    assertLives(30, cache);
    assertThat(backend.calls).containsExactly("write k=v");
    assertThat(events.heard).containsExactly("CREATED k=v", "EXPIRED k=v was v");
    assertThat(statistics(cache).getCachePuts()).isEqualTo(1);
    assertThatThrownBy(() -> cache.put("k", "v", Duration.ofSeconds(-1)))
        .isInstanceOf(IllegalArgumentException.class)
        .hasMessageContaining("lifetime");
  }
}
