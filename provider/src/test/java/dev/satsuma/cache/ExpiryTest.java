package dev.satsuma.cache;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.satsuma.testing.Await;
import dev.satsuma.testing.FakeTicker;
import dev.satsuma.testing.Task;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Future;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.ScheduledFuture;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicReference;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

class ExpiryTest extends CacheFixture {
  private static final Duration NANO = Duration.ofNanos(1);

  private void assertLivesFor(Cache<String, String> cache, Duration lifetime) {
    ticker.advance(lifetime.minus(NANO));
    assertThat(cache.asMap().containsKey("k")).as("alive until its deadline").isTrue();
    ticker.advance(NANO);
    assertThat(cache.asMap().containsKey("k")).as("alive at its deadline").isFalse();
  }

  @ParameterizedTest
  @EnumSource(names = {"NANOSECONDS", "MILLISECONDS", "DAYS"})
  void hugeLifetimesSaturate(TimeUnit unit) {
    Duration huge = Duration.ofSeconds(Long.MAX_VALUE);
    List<Cache<String, String>> caches =
        List.of(
            manual(builder().expireAfterWrite(Long.MAX_VALUE, unit)),
            manual(builder().expireAfterAccess(Long.MAX_VALUE, unit)),
            manual(
                builder()
                    .expireAfterAccess(Long.MAX_VALUE - 1, unit)
                    .expireAfterWrite(Long.MAX_VALUE - 1, unit)),
            manual(builder().expireAfter((key, value) -> huge)),
            loading(builder().refreshAfterWrite(Long.MAX_VALUE - 1, unit), key -> "refreshed"));
    ticker.advance(MINUTE);
    caches.forEach(cache -> cache.put("k", "v"));
    caches.forEach(cache -> cache.put("given", "v", huge));
    ticker.advance(Duration.ofDays(200 * 365));
    for (Cache<String, String> cache : caches) {
      cache.cleanUp();
      assertThat(cache.getAllPresent(List.of("k", "given")).values()).containsExactly("v", "v");
    }
  }

  @ParameterizedTest
  @ValueSource(longs = {Long.MIN_VALUE, -1, 0, Long.MAX_VALUE - 1})
  void aShortLifetimeEndsOnTimeWhereverTheTickerStarts(long start) {
    FakeTicker clock = new FakeTicker(start);
    Cache<String, String> cache =
        manual(CacheBuilder.newBuilder().ticker(clock).expireAfterWrite(SECOND));
    cache.put("k", "v");
    clock.advance(SECOND.minus(NANO));
    assertThat(cache.getIfPresent("k")).isEqualTo("v");
    clock.advance(NANO);
    cache.cleanUp();
    assertThat(cache.size()).isZero();
  }

  @Test
  void readsExtendALifetimeAfterAccessButQueriesDoNot() {
    Cache<String, String> cache = manual(builder().expireAfterAccess(MINUTE));
    cache.put("k", "v");
    ticker.advance(MINUTE.minus(SECOND));
    assertThat(cache.getIfPresent("k")).isEqualTo("v");
    assertLivesFor(cache, MINUTE);
  }

  @Test
  void theEarlierOfTwoRulesWins() {
    Cache<String, String> cache =
        manual(builder().expireAfterAccess(SECOND.multipliedBy(40)).expireAfterWrite(MINUTE));
    cache.put("k", "unread");
    assertLivesFor(cache, SECOND.multipliedBy(40));
    cache.put("k", "read");
    ticker.advance(SECOND.multipliedBy(30));
    assertThat(cache.getIfPresent("k")).isEqualTo("read");
    assertLivesFor(cache, SECOND.multipliedBy(30));
  }

  @Test
  void aSlowReaderDoesNotPullBackADeadlineThatAnotherHasExtended() {
    Thread fast = Thread.currentThread();
    Ticker stalling =
        () -> Thread.currentThread().equals(fast) ? ticker.read() : parking.parkThen(ticker.read());
    Cache<String, String> cache =
        manual(CacheBuilder.newBuilder().ticker(stalling).expireAfterAccess(MINUTE));
    cache.put("k", "v");
    Task<String> slow = parking.start(() -> cache.getIfPresent("k"));
    ticker.advance(SECOND.multipliedBy(30));
    assertThat(cache.getIfPresent("k")).isEqualTo("v");
    parking.release();
    slow.join();
    assertLivesFor(cache, MINUTE);
  }

  private static Expiry<String, String> expiry(Duration create, Duration update, Duration read) {
    return new Expiry<>() {
      @Override
      public Duration afterCreate(String key, String value) {
        return create;
      }

      @Override
      public Duration afterUpdate(String key, String value) {
        return update;
      }

      @Override
      public Duration afterRead(String key, String value) {
        return read;
      }
    };
  }

  @Test
  void anExpiryIsAskedOnCreationUpdateAndRead() throws Exception {
    var cache =
        loading(
            builder().expireAfter(expiry(MINUTE, MINUTE.multipliedBy(2), SECOND)), key -> next());
    cache.get("k");
    assertLivesFor(cache, MINUTE);
    cache.put("k", "created");
    cache.put("k", "updated");
    assertLivesFor(cache, MINUTE.multipliedBy(2));
    cache.put("k", "created");
    cache.refresh("k");
    assertLivesFor(cache, MINUTE.multipliedBy(2));
    cache.put("k", "created");
    cache.get("k");
    ticker.advance(SECOND);
    cache.cleanUp();
    assertThat(cache.size()).isZero();
  }

  @Test
  void aNullFromAnExpiryKeepsTheDeadline() {
    Cache<String, String> cache = manual(builder().expireAfter(expiry(MINUTE, null, null)));
    cache.put("k", "created");
    ticker.advance(SECOND);
    cache.put("k", "updated");
    assertThat(cache.getIfPresent("k")).isEqualTo("updated");
    assertLivesFor(cache, MINUTE.minus(SECOND));
  }

  @Test
  void anExpiryThatFailsLeavesTheEntryAsItWas() {
    Cache<String, String> cache =
        manual(builder().expireAfter((key, value) -> value.equals("good") ? MINUTE : null));
    assertThatThrownBy(() -> cache.put("k", "bad")).hasMessageContaining("Expiry.afterCreate");
    Cache<String, String> throwing =
        manual(
            builder()
                .expireAfter(
                    (key, value) ->
                        value.equals("good") ? MINUTE : raise(new ArithmeticException())));
    throwing.put("k", "good");
    assertThatThrownBy(() -> throwing.put("k", "bad")).isInstanceOf(ArithmeticException.class);
    assertThat(throwing.getIfPresent("k")).isEqualTo("good");
    assertLivesFor(throwing, MINUTE);
  }

  @ParameterizedTest
  @EnumSource
  void aPutsLifetimeOverridesEveryRuleUntilTheNextWrite(Variant variant) {
    Cache<String, String> cache = manual(variant.apply(listening()));
    for (Duration lifetime : List.of(SECOND, Duration.ofDays(7))) {
      cache.put("k", "plain");
      cache.put("k", "timed", lifetime);
      assertThat(cache.getIfPresent("k")).isEqualTo("timed");
      assertLivesFor(cache, lifetime);
      assertThat(notices).containsExactly("k=plain REPLACED", "k=timed EXPIRED");
      notices.clear();
    }
    cache.put("k", "timed", SECOND);
    cache.put("k", "plain");
    ticker.advance(MINUTE);
    cache.cleanUp();
    assertThat(cache.getIfPresent("k")).isEqualTo("plain");
  }

  @Test
  void aLifetimeOfZeroReplacesTheOldValueAndExpiresAtOnce() {
    Cache<String, String> cache = manual(listening());
    cache.put("k", "old");
    cache.put("k", "new", Duration.ZERO);
    assertThat(cache.size()).isZero();
    assertThat(notices).containsExactly("k=old REPLACED", "k=new EXPIRED");
    assertThatThrownBy(() -> cache.put("k", "v", SECOND.negated()))
        .hasMessageContaining("lifetime must not be negative");
  }

  @ParameterizedTest
  @ValueSource(strings = {"hits", "misses", "writes"})
  void ordinaryUseClearsAwayExpiredEntriesABatchAtATime(String use) {
    Cache<String, String> cache = manual(builder().expireAfterWrite(SECOND));
    IntStream.range(0, 5000).forEach(i -> cache.put("key" + i, "v"));
    cache.put("k", "v", Duration.ofDays(1));
    ticker.advance(MINUTE);
    Runnable operation =
        use.equals("writes")
            ? () -> cache.put("k", "v")
            : () -> cache.getIfPresent(use.equals("hits") ? "k" : "absent");
    operation.run();
    assertThat(cache.size()).isBetween(3000L, 5000L);
    for (int i = 0; i < 500; i++) {
      operation.run();
    }
    assertThat(cache.size()).isEqualTo(1);
  }

  @Test
  void anEntryThatExpiresUnderAFailingComputeIsHiddenAndThenRemoved() {
    Cache<String, String> cache = manual(listening().expireAfterWrite(SECOND));
    cache.put("k", "v");
    var compute =
        parking.start(
            () ->
                cache
                    .asMap()
                    .compute(
                        "k", (key, old) -> raise(parking.parkThen(new ArithmeticException()))));
    ticker.advance(MINUTE);
    cache.cleanUp();
    assertThat(cache.getIfPresent("k")).isNull();
    assertThat(notices).isEmpty();
    parking.release();
    assertThat(compute.failure()).isInstanceOf(ArithmeticException.class);
    cache.cleanUp();
    assertThat(notices).containsExactly("k=v EXPIRED");
  }

  @Test
  void aSchedulerReportsExpiryInAnIdleCacheAndStopsWhenItIsGone() {
    AtomicReference<Runnable> sweep = new AtomicReference<>();
    AtomicReference<Future<?>> task = new AtomicReference<>();
    ScheduledExecutorService scheduler =
        new ScheduledThreadPoolExecutor(1) {
          @Override
          public ScheduledFuture<?> scheduleWithFixedDelay(
              Runnable command, long first, long delay, TimeUnit unit) {
            assertThat(unit.toMillis(delay)).isLessThan(1000);
            ScheduledFuture<?> never = super.scheduleWithFixedDelay(command, 1, 1, TimeUnit.DAYS);
            sweep.set(command);
            task.set(never);
            return never;
          }
        };
    try {
      List<Cache<String, String>> held = new ArrayList<>();
      held.add(listening().scheduler(scheduler).expireAfterWrite(SECOND).build());
      held.get(0).put("k", "v");
      ticker.advance(SECOND);
      sweep.get().run();
      assertThat(notices).containsExactly("k=v EXPIRED");
      assertThat(task.get().isCancelled()).isFalse();
      held.clear();
      Await.collecting(
          "the sweeps stop",
          () -> {
            sweep.get().run();
            return task.get().isCancelled();
          });
    } finally {
      scheduler.shutdownNow();
    }
  }
}
