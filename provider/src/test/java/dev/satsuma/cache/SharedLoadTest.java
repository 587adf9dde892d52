package dev.satsuma.cache;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.satsuma.testing.Await;
import dev.satsuma.testing.Task;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ForkJoinPool;
import java.util.concurrent.Future;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicReference;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Several callers and one load. */
class SharedLoadTest extends CacheFixture {
  @Test
  void aWaiterWakesOnlyOnceTheValueIsStored() {
    var builder = builder().maximumWeight(10).weigher((key, value) -> parking.parkThen(1));
    var cache = loading(builder, key -> next());
    Task<String> loader = parking.start(() -> cache.get("k"));
    var waiter = Task.start(() -> cache.get("k") + " " + cache.getIfPresent("k")).awaitBlocked();
    parking.release();
    assertThat(waiter.join()).isEqualTo("v1 v1");
    loader.join();
  }

  @Test
  void aWaiterThatRetriesAFailureAtOnceStartsANewLoad() {
    var cache =
        loading(
            builder(),
            key ->
                loads.incrementAndGet() == 1
                    ? raise(parking.parkThen(new IOException()))
                    : "second");
    Task<String> loader = parking.start(() -> cache.get("k"));
    var waiter =
        Task.start(
                () -> {
                  assertThatThrownBy(() -> cache.get("k")).hasCauseInstanceOf(IOException.class);
                  return cache.get("k");
                })
            .awaitBlocked();
    parking.release();
    assertThat(waiter.join()).isEqualTo("second");
    assertThat(loader.failure()).hasCauseInstanceOf(IOException.class);
  }

  @Test
  void anInterruptedWaiterLeavesWithItsFlagSet() throws Exception {
    var cache = loading(builder(), parkingAt(1));
    Task<String> loader = parking.start(() -> cache.get("k"));
    var leaver =
        Task.start(
                () -> {
                  assertThatThrownBy(() -> cache.get("k"))
                      .isInstanceOf(ExecutionException.class)
                      .hasCauseInstanceOf(InterruptedException.class);
                  return Thread.interrupted();
                })
            .awaitBlocked();
    Task<String> stayer = Task.start(() -> cache.get("k")).awaitBlocked();
    leaver.interrupt();
    assertThat(leaver.join()).isTrue();
    parking.release();
    assertThat(List.of(loader.join(), stayer.join())).containsOnly("v1");
    cache.invalidate("k");
    assertThat(cache.get("k")).isEqualTo("v2");
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void aWaiterTakesOverFromAnInterruptedLoader(boolean wrapped) throws Exception {
    var cache =
        loading(
            builder(),
            key -> {
              String value = next();
              try {
                if (value.equals("v1")) {
                  parking.parkInterruptibly();
                }
              } catch (InterruptedException e) {
                throw wrapped ? new IllegalStateException(e) : e;
              }
              return value;
            });
    Task<String> loader = parking.start(() -> cache.get("k"));
    Task<String> second = Task.start(() -> cache.get("k")).awaitBlocked();
    Task<String> third = Task.start(() -> cache.get("k")).awaitBlocked();
    loader.interrupt();
    assertThat(loader.failure()).hasRootCauseInstanceOf(InterruptedException.class);
    assertThat(List.of(second.join(), third.join())).containsOnly("v2");
    cache.invalidate("k");
    assertThat(cache.get("k")).isEqualTo("v3");
  }

  @Test
  void waitersShareOneFailure() throws Exception {
    IOException failure = new IOException();
    var cache =
        loading(
            builder(),
            key -> loads.incrementAndGet() == 1 ? raise(parking.parkThen(failure)) : "later");
    List<Task<String>> callers = new ArrayList<>(List.of(parking.start(() -> cache.get("k"))));
    callers.add(Task.start(() -> cache.get("k")).awaitBlocked());
    callers.add(Task.start(() -> cache.get("k")).awaitBlocked());
    parking.release();
    callers.forEach(caller -> assertThat(caller.failure()).cause().isSameAs(failure));
    assertThat(loads).hasValue(1);
    cache.invalidate("k");
    assertThat(cache.get("k")).isEqualTo("later");
  }

  @Test
  void anInterruptedWriterStillWaitsForAComputeAndKeepsItsFlag() {
    Cache<String, String> cache = manual(builder());
    var compute =
        parking.start(() -> cache.asMap().compute("k", (key, old) -> parking.parkThen("computed")));
    var writer =
        Task.start(
                () -> {
                  Thread.currentThread().interrupt();
                  return cache.asMap().put("k", "written") + " " + Thread.interrupted();
                })
            .awaitBlocked();
    parking.release();
    compute.join();
    assertThat(writer.join()).isEqualTo("computed true");
  }

  @Test
  void aSlowLoadsLifetimeStartsWhenItIsStored() {
    var cache =
        loading(
            builder().expireAfterWrite(SECOND),
            key -> {
              parking.park();
              ticker.advance(SECOND.multipliedBy(5));
              return next();
            });
    Task<String> first = parking.start(() -> cache.get("k"));
    Task<String> second = Task.start(() -> cache.get("k")).awaitBlocked();
    Task<String> third = Task.start(() -> cache.get("k")).awaitBlocked();
    parking.release();
    assertThat(List.of(first.join(), second.join(), third.join())).containsOnly("v1");
    ticker.advance(SECOND.minusNanos(1));
    assertThat(cache.getIfPresent("k")).isEqualTo("v1");
    ticker.advance(Duration.ofNanos(1));
    assertThat(cache.getIfPresent("k")).isNull();
  }

  @Test
  void waitersCountAsMissesOfOneLoad() {
    var cache = loading(builder(), parkingAt(1));
    List<Task<String>> callers = new ArrayList<>(List.of(parking.start(() -> cache.get("k"))));
    for (int i = 0; i < 4; i++) {
      callers.add(Task.start(() -> cache.get("k")).awaitBlocked());
    }
    parking.release();
    callers.forEach(Task::join);
    CacheStats stats = cache.stats();
    assertThat(stats).isEqualTo(new CacheStats(0, 5, 1, 0, stats.totalLoadTime(), 0));
  }

  @Test
  void loadTimeDoesNotComeFromTheTicker() throws Exception {
    var cache =
        loading(
            builder(),
            key -> {
              ticker.advance(Duration.ofDays(1));
              long start = System.nanoTime();
              Await.until("the system's clock moves", () -> System.nanoTime() != start);
              return key;
            });
    cache.get("k");
    assertThat(cache.stats().totalLoadTime()).isPositive().isLessThan(Duration.ofDays(1).toNanos());
  }

  @Test
  void computeIfAbsentTakesTheValueOfALoadInProgress() {
    var cache = loading(builder(), parkingAt(1));
    Task<String> loader = parking.start(() -> cache.get("k"));
    var compute =
        Task.start(() -> cache.asMap().computeIfAbsent("k", key -> next())).awaitBlocked();
    parking.release();
    assertThat(List.of(loader.join(), compute.join())).containsOnly("v1");
    assertThat(loads).hasValue(1);
  }

  @Test
  void aLoadTakesTheValueOfAComputeInProgress() {
    var cache = loading(builder(), key -> next());
    var compute =
        parking.start(
            () -> cache.asMap().computeIfAbsent("k", key -> parking.parkThen("computed")));
    Task<String> reader = Task.start(() -> cache.get("k")).awaitBlocked();
    parking.release();
    assertThat(List.of(compute.join(), reader.join())).containsOnly("computed");
  }

  @Test
  void aWaitingForkJoinWorkerRunsNoOtherTaskUnderItsClaims() throws Exception {
    Cache<String, String> cache = manual(builder());
    Task<String> slow = parking.start(() -> cache.get("slow", () -> parking.parkThen("value")));
    ForkJoinPool pool = ForkJoinPool.commonPool();
    AtomicReference<Thread> worker = new AtomicReference<>();
    AtomicReference<CompletableFuture<Thread>> forked = new AtomicReference<>();
    AtomicBoolean loading = new AtomicBoolean(true);
    Future<?> outer =
        pool.submit(
            () ->
                cache.get(
                    "outer",
                    () -> {
                      forked.set(
                          CompletableFuture.supplyAsync(
                              () -> loading.get() ? Thread.currentThread() : null,
                              task -> pool.execute(task)));
                      worker.set(Thread.currentThread());
                      String value = cache.get("slow", () -> "never");
                      loading.set(false);
                      return value;
                    }));
    Await.until(
        "the worker waits",
        () -> worker.get() != null && worker.get().getState() == Thread.State.WAITING);
    parking.release();
    slow.join();
    assertThat(outer.get()).isEqualTo("value");
    assertThat(forked.get().get()).isNotSameAs(worker.get());
  }
}
