package dev.satsuma.regression;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

import dev.satsuma.cache.Cache;
import dev.satsuma.cache.LoadingCache;
import dev.satsuma.testing.Await;
import dev.satsuma.testing.Task;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicReference;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import javax.cache.configuration.MutableCacheEntryListenerConfiguration;
import javax.cache.event.CacheEntryCreatedListener;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * Every wait ends when its owner is gone or its cache is closed, and a caller does a bounded share
 * of others' work.
 */
class BoundedWaitTest extends RuleFixture {
  private static final int STACK = 256 * 1024;

  /** The ways in which user code can recurse through a cache. */
  enum Recursion {
    GET,
    GET_ALL,
    GET_ASYNC,
    COMPUTE,
    REFRESH
  }

  private volatile boolean recursing;
  private volatile int deepest;
  private LoadingCache<Integer, Integer> recursive;

  @ParameterizedTest
  @EnumSource
  void aCacheIsUsableAfterARecursionOverflowsTheStack(Recursion way) throws Exception {
    for (int start = 0; start < 40; start++) {
      recursive =
          builder()
              .executor(Runnable::run)
              .maximumSize(100_000)
              .build(
                  loader(
                      key -> descend(way, key),
                      keys -> Map.of(keys.get(0), descend(way, keys.get(0)))));
      overflow(start, () -> descend(way, 0));
      Task.run(
              () -> {
                for (int key = 0; key <= deepest + 1; key++) {
                  assertThat(recursive.get(key)).isNotNull();
                  recursive.put(key, key);
                }
              })
          .join();
    }
  }

  private Integer descend(Recursion way, int key) {
    if (!recursing) {
      return key;
    }
    deepest = key;
    try {
      return switch (way) {
        case GET -> recursive.get(key + 1);
        case GET_ALL -> recursive.getAll(List.of(key + 1)).get(key + 1);
        case GET_ASYNC -> recursive.getAsync(key + 1).getNow(key);
        case COMPUTE -> recursive.asMap().computeIfAbsent(key + 1, next -> descend(way, next));
        case REFRESH -> {
          recursive.put(key + 1, key);
          recursive.refresh(key + 1);
          yield key;
        }
      };
    } catch (ExecutionException e) {
      throw new AssertionError(e);
    }
  }

  @Test
  void aCacheIsUsableAfterAChainOfListenersOverflowsTheStack() throws Exception {
    for (int start = 0; start < 10; start++) {
      javax.cache.Cache<Integer, Integer> cache = manager.createCache("c" + start, configuration());
      CacheEntryCreatedListener<Integer, Integer> listener =
          events -> {
            if (recursing) {
              deepest = events.iterator().next().getKey();
              cache.put(deepest + 1, 0);
            }
          };
      cache.registerCacheEntryListener(
          new MutableCacheEntryListenerConfiguration<>(() -> listener, null, false, true));
      overflow(start, () -> cache.put(0, 0));
      Task.run(() -> IntStream.rangeClosed(0, deepest + 1).forEach(key -> cache.put(key, 1)))
          .join();
    }
  }

  /** Runs an endless recursion on a small stack, of which some frames are used already. */
  private void overflow(int frames, Runnable recursion) throws InterruptedException {
    recursing = true;
    deepest = 0;
    Thread thread = new Thread(null, () -> runBelow(frames, recursion), "overflow", STACK);
    thread.setDaemon(true);
    thread.setUncaughtExceptionHandler((dead, expected) -> {});
    thread.start();
    Await.until("the recursion ends", () -> !thread.isAlive());
    recursing = false;
    assertThat(deepest).isGreaterThan(10);
  }

  private static void runBelow(int frames, Runnable action) {
    if (frames == 0) {
      action.run();
    } else {
      runBelow(frames - 1, action);
    }
  }

  private record CountedKey(AtomicInteger comparisons) {
    @Override
    public boolean equals(Object other) {
      comparisons.incrementAndGet();
      return other instanceof CountedKey;
    }

    @Override
    public int hashCode() {
      return 1;
    }
  }

  @Test
  void manyWritersOfOneKeyCostComparisonsInProportionToTheirNumber() {
    int threads = 200;
    AtomicInteger comparisons = new AtomicInteger();
    Cache<CountedKey, Integer> cache = builder().build();
    cache.put(new CountedKey(comparisons), 0);
    // Each function is slow, so that any writer who is woken has time to look at the key again.
    AtomicInteger writers = new AtomicInteger();
    Task.Action merge =
        () -> {
          writers.incrementAndGet();
          cache
              .asMap()
              .merge(
                  new CountedKey(comparisons),
                  1,
                  (sum, one) -> {
                    parking.park();
                    LockSupport.parkNanos(1_000_000);
                    return sum + one;
                  });
        };
    List<Task<Void>> tasks = Stream.generate(() -> Task.run(merge)).limit(threads).toList();
    Await.until("all have come", () -> writers.get() == threads);
    parking.release();
    tasks.forEach(Task::join);
    assertThat(comparisons.get()).isLessThan(12 * threads);
    assertThat(cache.asMap().values()).containsExactly(threads);
  }

  @Test
  void aQueuedWriterThatHoldsWhatTheKeysHolderNeedsIsTheOneRefused() {
    Cache<String, String> cache = builder().build();
    var holder =
        parking.start(
            () ->
                cache
                    .asMap()
                    .compute(
                        "a",
                        (key, old) ->
                            cache.asMap().merge("b", parking.parkThen("x"), String::concat)));
    Task<Void> bystander = Task.run(() -> cache.put("a", "bystander")).awaitBlocked();
    var other =
        Task.start(() -> cache.asMap().compute("b", (key, old) -> cache.asMap().put("a", "other")))
            .awaitBlocked();
    parking.release();
    Await.until("the deadlock is resolved", () -> holder.isDone() && other.isDone());
    bystander.join();
    assertThat(Stream.of(holder, other).map(task -> catchThrowable(task::join)))
        .filteredOn(Objects::nonNull)
        .singleElement()
        .satisfies(refused -> assertThat(refused).cause().hasMessageContaining("Deadlock"));
  }

  @Test
  void aPutReturnsThoughAnotherThreadKeepsAddingNoticesOfItsKey() {
    AtomicReference<Cache<String, Integer>> self = new AtomicReference<>();
    AtomicBoolean writing = new AtomicBoolean(true);
    List<Object> heard = new CopyOnWriteArrayList<>();
    ExecutorService other = Executors.newSingleThreadExecutor();
    self.set(
        builder()
            .removalListener(
                notice -> {
                  heard.add(notice.getValue());
                  int next = (Integer) notice.getValue() + 2;
                  if (writing.get() && next < 2000) {
                    CompletableFuture.runAsync(() -> self.get().put("k", next), other).join();
                  }
                  if (next == 1000) {
                    parking.park();
                  }
                })
            .build());
    self.get().put("k", 0);
    Task<Void> put = Task.run(() -> self.get().put("k", 1));
    try {
      put.join();
      parking.awaitArrival();
      assertThat(heard).isEqualTo(IntStream.range(0, 999).boxed().toList());
    } finally {
      writing.set(false);
      other.shutdown();
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"load", "processor"})
  void closingACacheEndsTheWaitsForAKey(String owner) {
    javax.cache.Cache<String, String> cache =
        manager.createCache("c", readThrough(key -> parking.parkThen("v")));
    parking.start(
        () ->
            owner.equals("load")
                ? cache.get("k")
                : cache.invoke("k", (entry, arguments) -> parking.parkThen("v")));
    List<Task<?>> waiters =
        new ArrayList<>(List.of(Task.start(() -> cache.get("k")).awaitBlocked()));
    for (int i = 0; i < 2 && owner.equals("processor"); i++) {
      waiters.add(Task.run(() -> cache.put("k", "w")).awaitBlocked());
    }
    cache.close();
    for (Task<?> waiter : waiters) {
      assertThat(waiter.failure())
          .isInstanceOf(IllegalStateException.class)
          .hasMessageContaining("is closed");
    }
  }
}
