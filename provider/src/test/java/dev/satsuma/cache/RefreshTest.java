package dev.satsuma.cache;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.satsuma.testing.Task;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class RefreshTest extends CacheFixture {
  private LoadingCache<String, String> async(CacheBuilder<Object, Object> builder) {
    return loading(
        builder.refreshAfterWrite(MINUTE), CacheLoader.asyncReloading(key -> next(), executor));
  }

  @Test
  void oneCallerRefreshesWhileTheOthersGetTheOldValue() throws Exception {
    var cache = loading(listening().refreshAfterWrite(MINUTE), parkingAt(2));
    cache.get("k");
    ticker.advance(MINUTE);
    assertThat(cache.get("k")).isEqualTo("v1");
    ticker.advance(SECOND);
    Task<String> refresher = parking.start(() -> cache.get("k"));
    for (int period = 0; period < 3; period++) {
      assertThat(cache.get("k")).isEqualTo("v1");
      cache.refresh("k");
      ticker.advance(MINUTE.plus(SECOND));
    }
    parking.release();
    assertThat(refresher.join()).isEqualTo("v2");
    assertThat(cache.get("k")).isEqualTo("v2");
    assertThat(loads).hasValue(2);
    assertThat(notices).containsExactly("k=v1 REPLACED");
  }

  @Test
  void withAnAsynchronousReloadEveryCallerGetsTheOldValue() throws Exception {
    var cache = async(builder());
    cache.get("k");
    ticker.advance(MINUTE.multipliedBy(2));
    assertThat(List.of(cache.get("k"), cache.getIfPresent("k"))).containsOnly("v1");
    assertThat(executor.pending()).isEqualTo(1);
    executor.runAll();
    assertThat(cache.get("k")).isEqualTo("v2");
    assertThat(cache.stats().loadSuccessCount()).isEqualTo(2);
  }

  @Test
  void anExpiredEntryIsLoadedRatherThanRefreshed() throws Exception {
    var cache = async(builder().expireAfterWrite(MINUTE.multipliedBy(5)));
    cache.get("k");
    ticker.advance(MINUTE.multipliedBy(5));
    assertThat(cache.get("k")).isEqualTo("v2");
    assertThat(executor.pending()).isZero();
  }

  @Test
  void aLostReloadDoesNotOutliveTheEntry() throws Exception {
    var cache = async(builder().expireAfterWrite(MINUTE.multipliedBy(5)));
    cache.get("k");
    ticker.advance(MINUTE.multipliedBy(2));
    assertThat(cache.get("k")).isEqualTo("v1");
    executor.dropAll();
    ticker.advance(MINUTE.multipliedBy(4));
    assertThat(cache.get("k")).isEqualTo("v2");
  }

  @Test
  void aRejectedReloadCanBeTriedAgain() throws Exception {
    var cache = async(builder());
    cache.get("k");
    ticker.advance(MINUTE.multipliedBy(2));
    executor.setRejecting(true);
    assertThat(cache.get("k")).isEqualTo("v1");
    assertThat(logs.thrown())
        .singleElement()
        .satisfies(e -> assertThat(e).isInstanceOf(RejectedExecutionException.class));
    executor.setRejecting(false);
    cache.get("k");
    executor.runAll();
    assertThat(cache.get("k")).isEqualTo("v2");
  }

  @ParameterizedTest
  @ValueSource(strings = {"exception", "error", "null"})
  void aFailedRefreshIsLoggedAndKeepsTheOldValueButNotForLonger(String failure) throws Exception {
    var builder = builder().refreshAfterWrite(SECOND).expireAfterWrite(MINUTE);
    var cache =
        loading(
            builder,
            key ->
                failure.equals("null")
                    ? null
                    : raise(failure.equals("error") ? new LinkageError() : new IOException()));
    cache.put("k", "old");
    ticker.advance(MINUTE.minus(SECOND));
    assertThat(List.of(cache.get("k"), cache.get("k"))).containsOnly("old");
    assertThat(logs.messages()).hasSize(2);
    assertThat(cache.stats().loadExceptionCount()).isEqualTo(2);
    ticker.advance(SECOND);
    assertThat(cache.getIfPresent("k")).isNull();
  }

  @Test
  void pausesAfterFailuresDoubleUpToTheLongestAndSuccessResetsThem() throws Exception {
    AtomicBoolean down = new AtomicBoolean(true);
    List<Integer> attempts = new ArrayList<>();
    AtomicInteger time = new AtomicInteger();
    var builder = builder().refreshAfterWrite(SECOND).refreshBackoff(SECOND.multipliedBy(16));
    var cache =
        loading(
            builder,
            key -> {
              attempts.add(time.get());
              return down.get() ? raise(new IOException()) : "new";
            });
    cache.put("k", "old");
    ticker.advance(MINUTE);
    for (; time.get() < 60; time.incrementAndGet()) {
      for (int read = 0; read < 5; read++) {
        assertThat(cache.get("k")).isEqualTo("old");
      }
      ticker.advance(SECOND.plusNanos(1));
    }
    assertThat(attempts).containsExactly(0, 0, 1, 3, 7, 15, 31, 47);
    down.set(false);
    cache.refresh("k");
    down.set(true);
    attempts.clear();
    ticker.advance(MINUTE);
    assertThat(List.of(cache.get("k"), cache.get("k"), cache.get("k"))).containsOnly("new");
    assertThat(attempts).hasSize(2);
  }

  @Test
  void aBackoffOfZeroLetsEveryReadRetry() throws Exception {
    var builder = builder().refreshAfterWrite(SECOND).refreshBackoff(Duration.ZERO);
    var cache = loading(builder, key -> raise(new IOException()));
    cache.put("k", "old");
    ticker.advance(MINUTE);
    for (int read = 0; read < 10; read++) {
      cache.get("k");
    }
    assertThat(cache.stats().loadExceptionCount()).isEqualTo(10);
  }

  @Test
  void refreshLoadsAnAbsentKeyAndGivesReloadTheOldValue() {
    var cache =
        loading(
            builder(),
            new CacheLoader<>() {
              @Override
              public String load(String key) {
                return "loaded";
              }

              @Override
              public CompletableFuture<String> reload(String key, String old) {
                return CompletableFuture.completedFuture("re" + old);
              }
            });
    cache.refresh("k");
    cache.refresh("k");
    assertThat(cache.asMap()).isEqualTo(Map.of("k", "reloaded"));
  }

  @Test
  void theFailedRefreshOfAnAbsentKeyIsOnlyLogged() {
    IOException failure = new IOException();
    var cache = loading(builder(), key -> raise(failure));
    cache.refresh("k");
    assertThat(logs.thrown()).containsExactly(failure);
    assertThat(cache.size()).isZero();
  }

  @Test
  void aRefreshSurvivesAComputeThatChangesNothing() throws Exception {
    var cache = async(builder());
    cache.get("k");
    cache.refresh("k");
    assertThatThrownBy(
            () -> cache.asMap().compute("k", (key, old) -> raise(new ArithmeticException())))
        .isInstanceOf(ArithmeticException.class);
    executor.runAll();
    assertThat(cache.get("k")).isEqualTo("v2");
  }
}
