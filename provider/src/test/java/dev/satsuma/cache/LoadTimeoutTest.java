package dev.satsuma.cache;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.satsuma.cache.internal.Loader;
import dev.satsuma.cache.internal.segment.Structure;
import dev.satsuma.testing.Await;
import dev.satsuma.testing.Parking;
import dev.satsuma.testing.Task;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.AtomicBoolean;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class LoadTimeoutTest extends CacheFixture {
  private static final Duration LIMIT = Duration.ofSeconds(2);

  private final Semaphore interrupts = new Semaphore(0);

  private CacheBuilder<Object, Object> limited() {
    return builder().loadTimeout(LIMIT);
  }

  /** Parks through interrupts, and reports afterwards whether there was one. */
  private <T> T hang(T value) {
    parking.park();
    interrupts.release(Thread.currentThread().isInterrupted() ? 1 : 0);
    return value;
  }

  private static void assertTimesOut(Task<?> caller) {
    assertThat(caller.failure())
        .isInstanceOf(ExecutionException.class)
        .cause()
        .isInstanceOf(TimeoutException.class)
        .hasMessageContaining("loadTimeout of 2000 ms");
  }

  private void awaitInterrupt() {
    parking.release();
    Await.until("the load has seen its interrupt", interrupts::tryAcquire);
  }

  @Test
  void everyCallerLeavesAndTheNextStartsAfresh() throws Exception {
    var cache = loading(limited(), key -> next().equals("v1") ? hang("late") : "fresh");
    Task<String> first = parking.start(() -> cache.get("k"));
    timer.advance(LIMIT.minusNanos(1));
    Task<String> second = Task.start(() -> cache.get("k")).awaitBlocked();
    var third = cache.getAsync("k");
    assertThat(first.isDone()).isFalse();
    timer.advance(Duration.ofNanos(1));
    assertTimesOut(first);
    assertTimesOut(second);
    assertThat(failureOf(third)).isInstanceOf(TimeoutException.class);
    assertThat(cache.get("k")).isEqualTo("fresh");
    awaitInterrupt();
    assertThat(cache.asMap()).isEqualTo(Map.of("k", "fresh"));
    assertThat(cache.stats().loadExceptionCount()).isEqualTo(1);
    assertThat(cache.stats().loadSuccessCount()).isEqualTo(1);
  }

  @Test
  void anAsynchronousLoadIsInterruptedAndItsThreadIsLeftClean() {
    var cache = loading(limited(), key -> hang("late"));
    var future = cache.getAsync("k");
    Task<Boolean> worker =
        parking.start(
            () -> {
              executor.runAll();
              return Thread.interrupted();
            });
    timer.advance(LIMIT);
    assertThat(failureOf(future)).isInstanceOf(TimeoutException.class);
    awaitInterrupt();
    assertThat(worker.join()).isFalse();
    assertThat(cache.asMap()).isEmpty();
  }

  @Test
  void aLoadThatTimesOutInTheExecutorsQueueIsNotRun() {
    var cache = loading(limited(), key -> next());
    var future = cache.getAsync("k");
    timer.advance(LIMIT);
    assertThat(failureOf(future)).isInstanceOf(TimeoutException.class);
    executor.runAll();
    assertThat(loads).hasValue(0);
  }

  @Test
  void aBulkLoadTimesOutWithAllItsKeys() {
    var cache = loading(limited(), bulk(keys -> hang(upperCased(keys))));
    var all = parking.start(() -> cache.getAll(List.of("a", "b")));
    Task<String> one = Task.start(() -> cache.get("b")).awaitBlocked();
    timer.advance(LIMIT);
    assertTimesOut(all);
    assertTimesOut(one);
    awaitInterrupt();
    assertThat(cache.asMap()).isEmpty();
  }

  @Test
  void keysThatAreLoadedOneByOneShareOneLimit() {
    var cache =
        loading(
            limited(),
            key -> {
              timer.advance(key.equals("a") ? SECOND : Duration.ZERO);
              return key.equals("a") ? "A" : hang("late");
            });
    var all = parking.start(() -> cache.getAll(List.of("a", "b", "c")));
    timer.advance(SECOND);
    assertTimesOut(all);
    awaitInterrupt();
    assertThat(cache.asMap()).isEqualTo(Map.of("a", "A"));
  }

  @Test
  void aReadThatWaitsForAComputeTimesOutAndDisturbsNothing() {
    var cache = loading(limited(), key -> next());
    var compute = parking.start(() -> cache.asMap().compute("k", (key, old) -> hang("computed")));
    Task<String> blocking = Task.start(() -> cache.get("k")).awaitBlocked();
    var future = cache.getAsync("k");
    timer.advance(LIMIT);
    assertTimesOut(blocking);
    assertThat(failureOf(future)).isInstanceOf(TimeoutException.class);
    parking.release();
    assertThat(compute.join()).isEqualTo("computed");
    assertThat(interrupts.availablePermits()).isZero();
  }

  @Test
  void aCallerWhoseTimeWentOnWaitingDoesNotFailThoseWhoJoinIt() {
    var cache = loading(limited(), key -> next().equals("v1") ? hang("late") : "fresh");
    Parking function = new Parking();
    var compute =
        function.start(() -> cache.asMap().compute("k", (key, old) -> function.parkThen(null)));
    Task<String> early = Task.start(() -> cache.get("k")).awaitBlocked();
    timer.advance(LIMIT.minusMillis(1));
    function.release();
    compute.join();
    parking.awaitArrival();
    Task<String> late = Task.start(() -> cache.get("k")).awaitBlocked();
    timer.advance(Duration.ofMillis(1));
    assertTimesOut(early);
    assertThat(late.join()).isEqualTo("fresh");
    awaitInterrupt();
  }

  @Test
  void aRefreshThatHangsGivesItsReaderTheOldValueAndCanBeTriedAgain() throws Exception {
    var cache =
        loading(
            limited().refreshAfterWrite(SECOND),
            key -> next().equals("v1") ? hang("late") : "fresh");
    cache.put("k", "old");
    ticker.advance(MINUTE);
    Task<String> reader = parking.start(() -> cache.get("k"));
    timer.advance(LIMIT);
    assertThat(reader.join()).isEqualTo("old");
    Await.until("the failure is logged", () -> !logs.thrown().isEmpty());
    assertThat(logs.thrown()).singleElement().isInstanceOf(TimeoutException.class);
    assertThat(cache.get("k")).isEqualTo("fresh");
    awaitInterrupt();
    assertThat(cache.get("k")).isEqualTo("fresh");
  }

  @Test
  void aBulkReadDoesNotWaitForOneRefreshAfterAnother() throws Exception {
    var cache = loading(limited().refreshAfterWrite(SECOND), key -> "fresh");
    cache.putAll(Map.of("a", "old", "b", "old"));
    ticker.advance(MINUTE);
    assertThat(cache.getAll(List.of("a", "b")).values()).containsOnly("old");
    executor.runAll();
    assertThat(cache.asMap().values()).containsOnly("fresh");
  }

  @Test
  void loadsThatIgnoreTheInterruptGatherOnlySoManyThreads() throws Exception {
    AtomicBoolean down = new AtomicBoolean(true);
    var cache = loading(limited(), key -> next().isEmpty() || down.get() ? hang("late") : "fresh");
    for (int i = 1; i <= 100; i++) {
      int started = Math.min(i, 40);
      Task<String> caller = Task.start(() -> cache.get("k")).awaitBlocked();
      Await.until("the load has begun, if it can", () -> loads.get() >= started);
      timer.advance(LIMIT);
      assertTimesOut(caller);
    }
    assertThat(loads).hasValue(40);
    down.set(false);
    parking.release();
    assertThat(cache.get("k")).isEqualTo("fresh");
    assertThat(loads).hasValue(41);
  }

  @Test
  void anInterruptedCallerInterruptsItsLoadAndAWaiterTakesOver() {
    var cache = loading(limited(), key -> next().equals("v1") ? hang("late") : "fresh");
    Task<String> first = parking.start(() -> cache.get("k"));
    Task<String> second = Task.start(() -> cache.get("k")).awaitBlocked();
    first.interrupt();
    assertThat(first.failure()).hasCauseInstanceOf(InterruptedException.class);
    assertThat(second.join()).isEqualTo("fresh");
    awaitInterrupt();
  }

  @Test
  void aLoaderThatAsksForItsOwnKeyIsRefusedThoughItRunsOnAnotherThread() {
    Cache<String, String> cache = manual(limited());
    assertThatThrownBy(() -> cache.get("k", () -> cache.get("k", () -> "never")))
        .isInstanceOf(IllegalStateException.class);
  }

  @Test
  void aLoadOnItsCallersThreadGoesOnWhileItsWaitersTimeOut() {
    Cache<String, String> cache = manual(limited());
    Loader<String, String> loader =
        Loader.onCallerThread(key -> hang(Thread.currentThread().getName()));
    var owner = parking.start(() -> Structure.engineOf(cache).loads().load("k", loader));
    Task<String> waiter = Task.start(() -> cache.get("k", () -> "never")).awaitBlocked();
    timer.advance(LIMIT);
    assertTimesOut(waiter);
    parking.release();
    assertThat(owner.join()).isEqualTo("test task").isEqualTo(cache.getIfPresent("k"));
    assertThat(interrupts.availablePermits()).isZero();
  }

  @Test
  void theLimitIsKeptByTheSystemsClockByDefault() {
    Cache<String, String> cache = manual(CacheBuilder.from("loadTimeout=20ms").ticker(ticker));
    assertThatThrownBy(() -> cache.get("k", () -> hang("late")))
        .hasCauseInstanceOf(TimeoutException.class);
    parking.release();
  }

  @Test
  void withoutALimitALoaderRunsOnItsCallersThreadAndNoTimerIsSet() throws Exception {
    Cache<String, Object> cache = checked(builder().build());
    assertThat(cache.get("k", () -> List.of(Thread.currentThread(), timer.pending())))
        .isEqualTo(List.of(Thread.currentThread(), 0L));
  }

  @Test
  void aKeyThatAlwaysHangsLeavesThreadsForTheOthers() {
    var cache = loading(limited(), key -> key.equals("k") ? hang(next()) : "healthy");
    for (int i = 1; i <= 41; i++) {
      int started = Math.min(i, 40);
      Task<String> caller = Task.start(() -> cache.get("k")).awaitBlocked();
      Await.until("the load has begun, if it can", () -> loads.get() >= started);
      timer.advance(LIMIT);
      assertTimesOut(caller);
    }
    assertThat(await(cache.getAsync("a"))).isEqualTo("healthy");
    assertThat(Task.start(() -> cache.get("b")).join()).isEqualTo("healthy");
    parking.release();
  }

  @Test
  void aKeyWhoseRefreshesAlwaysHangIsLeftAloneUntilOneEnds() throws Exception {
    var cache =
        loading(
            limited().refreshAfterWrite(SECOND).refreshBackoff(Duration.ZERO), key -> hang(next()));
    cache.put("k", "old");
    ticker.advance(MINUTE);
    for (int i = 1; i <= 3; i++) {
      int started = i;
      assertThat(cache.getAsync("k")).isCompletedWithValue("old");
      Task.run(executor::runAll);
      Await.until("the refresh has begun", () -> loads.get() == started);
      timer.advance(LIMIT);
      Await.until("its failure is logged", () -> logs.thrown().size() == started);
    }
    assertThat(cache.getAsync("k")).isCompletedWithValue("old");
    assertThat(executor.pending()).isZero();
    parking.release();
    Await.until("it is refreshed", () -> !cache.getUnchecked("k").equals("old"));
  }

  @ParameterizedTest
  @ValueSource(strings = {"getAll", "getAllAsync"})
  void aLoaderWithoutLoadAllGetsNoSecondLimitAfterAWait(String read) {
    var cache = loading(limited(), key -> hang("late"));
    Parking function = new Parking();
    var compute =
        function.start(() -> cache.asMap().compute("k", (key, old) -> function.parkThen(null)));
    var future = read.equals("getAllAsync") ? cache.getAllAsync(List.of("k")) : null;
    var caller =
        future == null ? Task.start(() -> cache.getAll(List.of("k"))).awaitBlocked() : null;
    timer.advance(SECOND);
    function.release();
    compute.join();
    Task.run(executor::runAll);
    parking.awaitArrival();
    timer.advance(SECOND);
    assertThat(future == null ? caller.failure().getCause() : failureOf(future))
        .isInstanceOf(TimeoutException.class);
    awaitInterrupt();
  }

  @Test
  void aBulkLoadKeepsItsLimitAfterOneKeyHasFailedItsCaller() throws Exception {
    var cache = loading(limited(), bulk(keys -> hang(upperCased(keys))));
    var all = cache.getAllAsync(List.of("a", "b"));
    assertThatThrownBy(() -> cache.get("a", () -> raise(new ArithmeticException())))
        .hasCauseInstanceOf(ArithmeticException.class);
    assertThat(failureOf(all)).isInstanceOf(ArithmeticException.class);
    Task<Void> worker = parking.run(executor::runAll);
    timer.advance(SECOND);
    var joined = cache.getAsync("b");
    timer.advance(SECOND);
    assertThat(failureOf(joined)).isInstanceOf(TimeoutException.class);
    assertThat(cache.get("b", () -> "fresh")).isEqualTo("fresh");
    awaitInterrupt();
    worker.join();
  }
}
