package dev.satsuma.cache;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.satsuma.testing.Await;
import dev.satsuma.testing.Colliding;
import dev.satsuma.testing.Task;
import java.io.IOException;
import java.lang.ref.WeakReference;
import java.lang.reflect.Method;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentMap;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.ExecutionException;
import java.util.function.BiConsumer;
import java.util.function.Supplier;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** User code that is slow, throws, or uses the cache that called it. */
class NestedUseTest extends CacheFixture {
  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void loadsOfDifferentKeysNestWhileTheTableGrows(boolean sameHash) throws Exception {
    Cache<Object, Integer> cache = checked(builder().initialCapacity(1).build());
    assertThat(countDown(cache, 100, sameHash)).isEqualTo(100);
    assertThat(loads).hasValue(101);
    assertThat(cache.size()).isEqualTo(101);
  }

  private int countDown(Cache<Object, Integer> cache, int n, boolean sameHash) throws Exception {
    return cache.get(
        sameHash ? new Colliding(n) : n,
        () -> {
          loads.incrementAndGet();
          return n == 0 ? 0 : 1 + countDown(cache, n - 1, sameHash);
        });
  }

  /** The ways of running user code for a key. */
  enum Entry {
    LOAD,
    COMPUTE,
    COMPUTE_IF_ABSENT;

    String run(Cache<String, String> cache, String key, Supplier<String> body) {
      try {
        return switch (this) {
          case LOAD -> cache.get(key, body::get);
          case COMPUTE -> cache.asMap().compute(key, (k, old) -> body.get());
          case COMPUTE_IF_ABSENT -> cache.asMap().computeIfAbsent(key, k -> body.get());
        };
      } catch (ExecutionException e) {
        throw new AssertionError(e);
      }
    }
  }

  @ParameterizedTest
  @EnumSource
  void reEnteringAKeyIsRefusedAndLeavesItUsable(Entry outer) {
    for (Entry inner : Entry.values()) {
      Cache<String, String> cache = manual(builder());
      Supplier<String> again = () -> inner.run(cache, "a", () -> "never");
      assertThatThrownBy(() -> outer.run(cache, "a", again))
          .isInstanceOf(IllegalStateException.class)
          .hasMessageContaining("Recursive");
      assertThatThrownBy(() -> outer.run(cache, "a", () -> outer.run(cache, "b", again)))
          .isInstanceOf(IllegalStateException.class);
      assertThat(outer.run(cache, "a", () -> inner.run(cache, "b", () -> "fine")))
          .isEqualTo("fine");
    }
  }

  @ParameterizedTest
  @EnumSource(
      mode = EnumSource.Mode.EXCLUDE,
      names = {"INVALIDATE_ALL", "CLEAR"})
  void aMergeThatChangesItsOwnKeyIsRefused(Mutation mutation) {
    Cache<String, String> cache = manual(builder());
    cache.put("k", "old");
    assertThatThrownBy(() -> cache.asMap().merge("k", "new", (a, b) -> mutation.apply(cache)))
        .isInstanceOf(IllegalStateException.class);
    assertThat(cache.asMap()).isEqualTo(Map.of("k", "old"));
  }

  @ParameterizedTest
  @CsvSource({"LOAD,true", "LOAD,false", "COMPUTE,true", "COMPUTE_IF_ABSENT,false"})
  void twoThreadsThatNeedEachOthersKeyAreNotLeftWaiting(Entry entry, boolean oneCache) {
    Cache<String, String> left = manual(builder());
    Cache<String, String> right = oneCache ? left : manual(builder());
    Task<String> second =
        parking.start(
            () ->
                entry.run(
                    right,
                    "b",
                    () -> {
                      parking.park();
                      return entry.run(left, "a", () -> "never");
                    }));
    Task<String> first =
        Task.start(() -> entry.run(left, "a", () -> entry.run(right, "b", () -> "own")))
            .awaitBlocked();
    parking.release();
    assertThat(second.failure())
        .isInstanceOf(IllegalStateException.class)
        .hasMessageContaining("Deadlock");
    if (entry == Entry.LOAD) {
      assertThat(first.failure()).isInstanceOf(IllegalStateException.class);
    } else {
      assertThat(first.join()).isEqualTo("own");
    }
    assertThat(entry.run(left, "a", () -> entry.run(right, "b", () -> "own"))).isEqualTo("own");
  }

  @ParameterizedTest
  @ValueSource(strings = {"loader", "function", "weigher", "expiry", "listener"})
  void oneSlowCallbackStallsNoOtherKey(String slow) throws Exception {
    Colliding a = new Colliding(0);
    Colliding b = new Colliding(1);
    BiConsumer<String, Object> visit =
        (callback, key) -> {
          if (callback.equals(slow) && key.equals(a)) {
            parking.park();
          }
        };
    Cache<Object, String> cache =
        checked(
            builder()
                .concurrencyLevel(1)
                .initialCapacity(1)
                .maximumWeight(50)
                .weigher(
                    (key, value) -> {
                      visit.accept("weigher", key);
                      return 1;
                    })
                .expireAfter(
                    (key, value) -> {
                      visit.accept("expiry", key);
                      return MINUTE;
                    })
                .removalListener(notice -> visit.accept("listener", notice.getKey()))
                .build());
    Task<Void> parked =
        parking.run(
            () -> {
              cache.get(
                  a,
                  () -> {
                    visit.accept("loader", a);
                    return "loaded";
                  });
              cache
                  .asMap()
                  .compute(
                      a,
                      (key, old) -> {
                        visit.accept("function", a);
                        return null;
                      });
            });
    cache.put(b, "put");
    cache.invalidate(b);
    assertThat(cache.get(b, () -> "loaded")).isEqualTo("loaded");
    for (int i = 0; i < 200; i++) {
      cache.put(i, "filler");
    }
    assertThat(cache.size()).isEqualTo(50);
    assertThat(parked.isDone()).isFalse();
    parking.release();
    parked.join();
  }

  @Test
  void virtualThreadsThatWaitInUserCodeLeaveTheirCarriersFree() throws Exception {
    assumeTrue(Runtime.version().feature() >= 21, "needs virtual threads");
    Method start = Thread.class.getMethod("startVirtualThread", Runnable.class);
    // More waiters of each kind than there are carriers, so that pinning would take them all.
    int each = Runtime.getRuntime().availableProcessors() + 1;
    CountDownLatch arrived = new CountDownLatch(3 * each);
    CountDownLatch released = new CountDownLatch(1);
    Supplier<String> wait =
        () -> {
          arrived.countDown();
          Await.open(released);
          return "done";
        };
    Cache<String, String> cache =
        manual(builder().blockingRemovalListener(notice -> assertThat(wait.get()).isNotNull()));
    List<Runnable> calls = new ArrayList<>();
    for (int i = 0; i < each; i++) {
      String key = "k" + i;
      cache.put(key, "old");
      calls.add(() -> cache.invalidate(key));
      calls.add(() -> Entry.LOAD.run(cache, "load" + key, wait));
      calls.add(() -> Entry.COMPUTE.run(cache, "compute" + key, wait));
    }
    calls.add(
        () -> {
          Await.open(arrived);
          released.countDown();
        });
    List<Thread> threads = new ArrayList<>();
    for (Runnable call : calls) {
      threads.add((Thread) start.invoke(null, call));
    }
    for (Thread thread : threads) {
      thread.join();
    }
    assertThat(cache.asMap().values()).hasSize(2 * each).containsOnly("done");
  }

  @Test
  void theEngineUsesNoMonitor() throws IOException {
    Pattern monitor = Pattern.compile("\\bsynchronized\\b");
    try (Stream<Path> files = Files.walk(Path.of("src/main/java/dev/satsuma/cache"))) {
      List<Path> sources = files.filter(Files::isRegularFile).toList();
      assertThat(sources).isNotEmpty();
      for (Path source : sources) {
        assertThat(Files.readString(source)).as("%s", source).doesNotContainPattern(monitor);
      }
    }
  }

  @ParameterizedTest
  @EnumSource
  void aThrowingComputeLeavesTheMappingIntact(Variant variant) throws Exception {
    for (Throwable failure :
        List.of(new ArithmeticException(), new LinkageError(), new IOException())) {
      Cache<String, String> cache = manual(variant.apply(listening()));
      ConcurrentMap<String, String> map = cache.asMap();
      map.put("present", "old");
      assertThatThrownBy(() -> map.compute("absent", (k, v) -> raise(failure))).isSameAs(failure);
      assertThatThrownBy(() -> map.computeIfAbsent("absent", k -> raise(failure)))
          .isSameAs(failure);
      assertThatThrownBy(() -> map.compute("present", (k, v) -> raise(failure))).isSameAs(failure);
      assertThatThrownBy(() -> map.computeIfPresent("present", (k, v) -> raise(failure)))
          .isSameAs(failure);
      assertThatThrownBy(() -> map.merge("present", "x", (a, b) -> raise(failure)))
          .isSameAs(failure);
      assertThat(notices).isEmpty();
      assertThat(cache.get("absent", () -> "loaded")).isEqualTo("loaded");
      assertThat(map.compute("present", (key, old) -> old)).isEqualTo("old");
    }
  }

  @Test
  void tenThousandFailuresRetainNothing() {
    Cache<Object, String> cache = checked(builder().build());
    List<WeakReference<Object>> remains = failOften(cache);
    assertThat(cache.size()).isZero();
    remains.forEach(Await::cleared);
  }

  private static List<WeakReference<Object>> failOften(Cache<Object, String> cache) {
    RuntimeException failure = new ArithmeticException();
    Object repeated = new Object();
    int failures = 0;
    for (int i = 0; i < 20_000; i++) {
      try {
        cache.asMap().compute(i % 2 == 0 ? repeated : i, (key, old) -> raise(failure));
      } catch (ArithmeticException expected) {
        failures++;
      }
    }
    assertThat(failures).isEqualTo(20_000);
    assertThatThrownBy(() -> cache.get(repeated, () -> raise(failure))).cause().isSameAs(failure);
    return List.of(new WeakReference<>(failure), new WeakReference<>(repeated));
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void aWeigherThatFailsAfterALoadReleasesTheWaiters(boolean throwing) throws Exception {
    var cache = loading(badWeigherOf("v1", throwing), parkingAt(1));
    Task<String> loader = parking.start(() -> cache.get("k"));
    Task<String> waiter = Task.start(() -> cache.get("k")).awaitBlocked();
    parking.release();
    Class<?> expected = throwing ? ArithmeticException.class : IllegalArgumentException.class;
    assertThat(loader.failure())
        .isInstanceOf(UncheckedExecutionException.class)
        .cause()
        .isInstanceOf(expected);
    assertThat(waiter.failure()).cause().isInstanceOf(expected);
    assertThat(cache.policy().weightedSize()).isZero();
    assertThat(cache.get("k")).isEqualTo("v2");
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void aWeigherThatFailsAfterARefreshLeavesTheOldEntryToExpire(boolean throwing) throws Exception {
    var cache = loading(badWeigherOf("v2", throwing), key -> next());
    cache.get("k");
    cache.refresh("k");
    assertThat(logs.thrown()).hasSize(1);
    assertThat(cache.asMap()).isEqualTo(Map.of("k", "v1"));
    assertThat(cache.policy().weightedSize()).isEqualTo(3);
    ticker.advance(MINUTE);
    assertThat(cache.getIfPresent("k")).isNull();
  }

  private CacheBuilder<Object, Object> badWeigherOf(String bad, boolean throwing) {
    return builder()
        .expireAfterWrite(MINUTE)
        .maximumWeight(10)
        .weigher(
            (key, value) -> {
              if (throwing && value.equals(bad)) {
                throw new ArithmeticException();
              }
              return value.equals(bad) ? -1 : 3;
            });
  }
}
