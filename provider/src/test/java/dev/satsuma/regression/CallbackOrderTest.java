package dev.satsuma.regression;

import static org.assertj.core.api.Assertions.assertThat;

import dev.satsuma.cache.Cache;
import dev.satsuma.cache.LoadingCache;
import dev.satsuma.testing.Await;
import dev.satsuma.testing.Parking;
import dev.satsuma.testing.Task;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import javax.cache.configuration.MutableCacheEntryListenerConfiguration;
import javax.cache.event.CacheEntryCreatedListener;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * Listeners, stages and the waits for them come after every claim of a call is released, and one
 * caller's callback never delays another caller.
 */
class CallbackOrderTest extends RuleFixture {
  private static final Map<String, String> BOTH = Map.of("a", "A", "b", "B");

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void aStageOfOneKeyOfABulkLoadMayAskForAnother(boolean blocking) {
    LoadingCache<String, String> cache =
        builder().build(loader(key -> "single", keys -> parking.parkThen(BOTH)));
    var bulk = parking.start(() -> cache.getAll(List.of("a", "b")));
    var stage =
        cache
            .getAsync("a")
            .thenApply(a -> blocking ? cache.getUnchecked("b") : cache.getAsync("b").join());
    parking.release();
    assertThat(bulk.join()).isEqualTo(BOTH);
    assertThat(await(stage)).isEqualTo("B");
  }

  @ParameterizedTest
  @ValueSource(strings = {"load", "compute"})
  void aSlowStageDelaysNeitherTheCallerThatItWaitedForNorAnotherFuture(String owner) {
    Cache<String, String> cache = builder().build();
    var first =
        parking.start(
            () ->
                owner.equals("load")
                    ? cache.get("k", () -> parking.parkThen("v"))
                    : cache.asMap().compute("k", (key, old) -> parking.parkThen("v")));
    Parking stage = new Parking();
    var before = cache.getAsync("k", () -> "never").thenApply(value -> value);
    var slow = cache.getAsync("k", () -> "never").thenApply(stage::parkThen);
    var after = cache.getAsync("k", () -> "never").thenApply(value -> value);
    parking.release();
    assertThat(List.of(first.join(), await(before), await(after))).containsOnly("v");
    assertThat(slow).isNotDone();
    stage.release();
    assertThat(await(slow)).isEqualTo("v");
  }

  @Test
  void aStageDoesNotRunUnderTheClaimOfALoaderThatLoadsItsKey() throws Exception {
    Cache<String, String> cache = builder().executor(executor).build();
    var stage =
        cache
            .getAsync("inner", () -> "never")
            .thenApply(inner -> cache.asMap().computeIfAbsent("outer", key -> "never"));
    assertThat(cache.get("outer", () -> cache.get("inner", () -> "v"))).isEqualTo("v");
    assertThat(await(stage)).isEqualTo("v");
  }

  @ParameterizedTest
  @CsvSource({"a,b", "b,a"})
  void aListenerMayRemoveAKeyOfABatchThatIsWaitingForIt(String heard, String other) {
    javax.cache.Cache<String, String> cache = manager.createCache("c", writeThrough());
    cache.put(other, "old");
    List<Boolean> removals = new CopyOnWriteArrayList<>();
    CacheEntryCreatedListener<String, String> listener =
        events -> {
          if (events.iterator().next().getKey().equals(heard)) {
            parking.park();
            removals.add(cache.remove(other));
          }
        };
    cache.registerCacheEntryListener(
        new MutableCacheEntryListenerConfiguration<>(() -> listener, null, false, true));
    Task<Void> put = parking.run(() -> cache.put(heard, "first"));
    Task<Void> batch = Task.run(() -> cache.putAll(BOTH)).awaitBlocked();
    parking.release();
    put.join();
    batch.join();
    assertThat(removals).containsExactly(true);
    assertThat(cache.getAll(BOTH.keySet())).isEqualTo(BOTH);
  }

  @ParameterizedTest
  @CsvSource({"a,b", "b,a"})
  void aBatchThatWaitsForOneKeyHoldsNoOther(String busy, String other) {
    javax.cache.Cache<String, String> cache = manager.createCache("c", writeThrough());
    var processor =
        parking.start(
            () ->
                cache.invoke(
                    busy,
                    (entry, arguments) -> {
                      parking.park();
                      cache.put(other, "from the processor");
                      return "done";
                    }));
    Task<Void> batch = Task.run(() -> cache.putAll(BOTH)).awaitBlocked();
    parking.release();
    assertThat(processor.join()).isEqualTo("done");
    batch.join();
    assertThat(cache.getAll(BOTH.keySet())).isEqualTo(BOTH);
  }

  @ParameterizedTest
  @ValueSource(strings = {"absent", "present"})
  void invalidateAllInsideAFunctionClears(String key) {
    List<String> removed = new ArrayList<>();
    Cache<String, String> cache =
        builder().removalListener(notice -> removed.add(notice.toString())).build();
    cache.putAll(Map.of("present", "old", "other", "old"));
    Supplier<String> clearing =
        () -> {
          cache.invalidateAll();
          assertThat(cache.asMap()).isEmpty();
          return "new";
        };
    if (key.equals("absent")) {
      cache.asMap().computeIfAbsent(key, k -> clearing.get());
    } else {
      cache.asMap().compute(key, (k, old) -> clearing.get());
    }
    assertThat(cache.asMap()).isEqualTo(Map.of(key, "new"));
    assertThat(removed).containsExactlyInAnyOrder("present=old", "other=old");
  }

  @Test
  void twoFunctionsMayBothInvalidateAll() {
    Cache<String, String> cache = builder().build();
    cache.put("other", "old");
    CountDownLatch both = new CountDownLatch(2);
    Function<String, String> clearing =
        key -> {
          both.countDown();
          Await.open(both);
          cache.invalidateAll();
          return key;
        };
    var a = Task.start(() -> cache.asMap().computeIfAbsent("a", clearing));
    var b = Task.start(() -> cache.asMap().computeIfAbsent("b", clearing));
    assertThat(List.of(a.join(), b.join())).containsExactly("a", "b");
    assertThat(cache.asMap()).doesNotContainKey("other");
  }

  @ParameterizedTest
  @ValueSource(ints = {0, 500, 1000})
  void getAsyncRunsNoListenerOnItsCallersThread(int key) {
    Set<Thread> listeners = ConcurrentHashMap.newKeySet();
    AtomicInteger notices = new AtomicInteger();
    LoadingCache<Integer, String> cache =
        builder()
            .expireAfterWrite(SECOND)
            .removalListener(
                notice -> {
                  listeners.add(Thread.currentThread());
                  notices.incrementAndGet();
                })
            .build(k -> "loaded");
    IntStream.range(0, 200).forEach(i -> cache.put(i, "old"));
    cache.put(500, "live", MINUTE.plus(MINUTE));
    ticker.advance(MINUTE);
    Await.until(
        "getAsync has cleaned up",
        () -> await(cache.getAsync(key)) != null && notices.get() == 200);
    assertThat(listeners).doesNotContain(Thread.currentThread());
  }

  @Test
  void aFutureDoesNotWaitForTheListenersOfOtherKeys() {
    LoadingCache<Integer, String> cache =
        builder()
            .expireAfterWrite(SECOND)
            .removalListener(notice -> parking.park())
            .build(key -> "loaded");
    IntStream.range(0, 200).forEach(i -> cache.put(i, "old"));
    ticker.advance(MINUTE);
    var stage = Task.start(() -> cache.getAsync(-1).thenApply(value -> value)).join();
    assertThat(await(stage)).isEqualTo("loaded");
  }
}
