package dev.satsuma.cache;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.satsuma.testing.Parking;
import dev.satsuma.testing.Task;
import java.io.IOException;
import java.util.List;
import java.util.concurrent.RejectedExecutionException;
import org.junit.jupiter.api.Test;

class AsyncTest extends CacheFixture {
  @Test
  void asynchronousCallersShareOneLoadOnTheExecutor() {
    var cache = loading(builder(), key -> next());
    var first = cache.getAsync("k");
    var second = cache.getAsync("k", () -> "never");
    assertThat(first).isNotDone();
    assertThat(executor.pending()).isEqualTo(1);
    executor.runAll();
    assertThat(List.of(first, second, cache.getAsync("k")))
        .allSatisfy(future -> assertThat(future).isCompletedWithValue("v1"));
    assertThat(cache.stats())
        .isEqualTo(new CacheStats(1, 2, 1, 0, cache.stats().totalLoadTime(), 0));
  }

  @Test
  void anAsynchronousCallerJoinsABlockingLoad() {
    var cache = loading(builder(), parkingAt(1));
    Task<String> loader = parking.start(() -> cache.get("k"));
    var future = cache.getAsync("k");
    parking.release();
    loader.join();
    assertThat(future).isCompletedWithValue("v1");
    assertThat(executor.pending()).isZero();
  }

  @Test
  void aBlockingCallerRunsALoadThatTheExecutorHasNotStarted() throws Exception {
    var cache = loading(builder(), key -> next());
    var future = cache.getAsync("k");
    assertThat(cache.get("k")).isEqualTo("v1");
    assertThat(future).isCompletedWithValue("v1");
    executor.runAll();
    assertThat(loads).hasValue(1);
  }

  @Test
  void aFutureDoesNotInheritTheInterruptionOfACallerThatTookItsLoadOver() {
    var cache = loading(builder(), key -> next());
    var future = cache.getAsync("k");
    Task<String> taker = Task.start(() -> cache.get("k", () -> raise(new InterruptedException())));
    assertThat(taker.failure()).hasCauseInstanceOf(InterruptedException.class);
    executor.runAll();
    assertThat(future).isCompletedWithValue("v1");
  }

  @Test
  void aFutureFailsWithWhatWentWrong() {
    Cache<String, String> cache = manual(builder());
    var thrown = cache.getAsync("a", () -> raise(new IOException()));
    var empty = cache.getAsync("b", () -> null);
    executor.runAll();
    executor.setRejecting(true);
    var rejected = cache.getAsync("c", () -> "never");
    assertThatThrownBy(thrown::join).hasCauseInstanceOf(IOException.class);
    assertThatThrownBy(empty::join).hasCauseInstanceOf(CacheLoader.InvalidCacheLoadException.class);
    assertThatThrownBy(rejected::join).hasCauseInstanceOf(RejectedExecutionException.class);
    assertThat(cache.size()).isZero();
  }

  @Test
  void cancellingOneFutureDisturbsNoOther() {
    var cache = loading(builder(), key -> next());
    var cancelled = cache.getAsync("k");
    var kept = cache.getAsync("k");
    cancelled.cancel(true);
    executor.runAll();
    assertThat(kept).isCompletedWithValue("v1");
    assertThat(cache.getIfPresent("k")).isEqualTo("v1");
  }

  @Test
  void invalidationDiscardsAnAsynchronousLoad() {
    var cache = loading(builder(), key -> next());
    var before = cache.getAsync("k");
    cache.invalidate("k");
    var after = cache.getAsync("k");
    executor.runNext();
    assertThat(before).isCompletedWithValue("v1");
    assertThat(cache.getIfPresent("k")).isNull();
    executor.runNext();
    assertThat(after).isCompletedWithValue("v2");
  }

  @Test
  void getAsyncWaitsOutAComputeWithoutBlocking() {
    var cache = loading(builder(), key -> next());
    var compute =
        parking.start(() -> cache.asMap().compute("k", (key, old) -> parking.parkThen("computed")));
    var future = cache.getAsync("k");
    assertThat(future).isNotDone();
    parking.release();
    compute.join();
    assertThat(future).isCompletedWithValue("computed");
  }

  @Test
  void getAsyncRefreshesOnTheExecutor() {
    var cache = loading(builder().refreshAfterWrite(SECOND), key -> next());
    cache.put("k", "old");
    ticker.advance(MINUTE);
    assertThat(cache.getAsync("k")).isCompletedWithValue("old");
    assertThat(loads).hasValue(0);
    executor.runAll();
    assertThat(cache.getAsync("k")).isCompletedWithValue("v1");
  }

  @Test
  void aSlowDependentStageDoesNotDelayABlockedWaiter() {
    var cache = loading(builder(), parkingAt(1));
    Task<String> loader = parking.start(() -> cache.get("k"));
    Task<String> waiter = Task.start(() -> cache.get("k")).awaitBlocked();
    Parking stage = new Parking();
    var dependent = cache.getAsync("k").thenApply(stage::parkThen);
    parking.release();
    stage.awaitArrival();
    assertThat(waiter.join()).isEqualTo("v1");
    stage.release();
    assertThat(List.of(loader.join(), dependent.join())).containsOnly("v1");
  }

  @Test
  void theBoundHoldsByTheTimeAFutureCompletes() {
    Cache<Integer, Integer> cache = checked(builder().maximumSize(64).concurrencyLevel(16).build());
    for (int i = 0; i < 500; i++) {
      var size = cache.getAsync(i, () -> 0).thenApply(value -> cache.size());
      executor.runAll();
      assertThat(size.join()).isLessThanOrEqualTo(64);
    }
  }
}
