package dev.satsuma.cache;

import static org.assertj.core.api.Assertions.assertThat;

import dev.satsuma.testing.Await;
import dev.satsuma.testing.Task;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import java.util.concurrent.TimeoutException;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Loaders that return a stage. */
class AsyncLoaderTest extends CacheFixture {
  private final Map<String, CompletableFuture<String>> pending = new ConcurrentHashMap<>();
  private final CompletableFuture<Map<String, String>> batch = new CompletableFuture<>();
  private final List<Set<? extends String>> batches = new CopyOnWriteArrayList<>();

  private CompletableFuture<String> fetch(String key) {
    loads.incrementAndGet();
    CompletableFuture<String> stage = new CompletableFuture<>();
    pending.put(key, stage);
    return stage;
  }

  private LoadingCache<String, String> single(CacheBuilder<Object, Object> builder) {
    return checked(builder.buildAsync((String key) -> fetch(key)));
  }

  private LoadingCache<String, String> withBulk(CacheBuilder<Object, Object> builder) {
    return checked(
        builder.buildAsync(
            new AsyncCacheLoader<String, String>() {
              @Override
              public CompletionStage<String> loadAsync(String key) {
                return fetch(key);
              }

              @Override
              public CompletionStage<Map<String, String>> loadAllAsync(Set<? extends String> keys) {
                batches.add(Set.copyOf(keys));
                return batch;
              }
            }));
  }

  @Test
  void manyLoadsArePendingWithNoThreadOrTask() {
    var cache = single(builder());
    var futures = IntStream.range(0, 10_000).mapToObj(i -> cache.getAsync("k" + i)).toList();
    assertThat(pending).hasSize(10_000);
    assertThat(executor.pending()).isZero();
    pending.forEach((key, stage) -> stage.complete(key));
    assertThat(futures).allMatch(CompletableFuture::isDone);
    assertThat(cache.size()).isEqualTo(10_000);
  }

  @Test
  void everyKindOfCallerSharesTheOneLoad() {
    var cache = single(builder());
    var first = cache.getAsync("k");
    var second = cache.getAsyncFrom("k", () -> fetch("k"));
    var all = cache.getAllAsync(List.of("k"));
    var blocked =
        Stream.<Callable<String>>of(
                () -> cache.get("k"),
                () -> cache.get("k", this::next),
                () -> cache.getAll(List.of("k")).get("k"),
                () -> cache.asMap().computeIfAbsent("k", key -> next()))
            .map(call -> Task.start(call).awaitBlocked())
            .toList();
    pending.get("k").complete("v");
    assertThat(List.of(await(first), await(second), await(all).get("k"))).containsOnly("v");
    assertThat(blocked).map(Task::join).containsOnly("v");
    assertThat(loads).hasValue(1);
    assertThat(cache.stats().loadCount()).isEqualTo(1);
  }

  @Test
  void aBlockingCallerThatStartsTheLoadWaitsForItsStage() {
    var cache = single(builder());
    Task<String> caller = Task.start(() -> cache.get("k")).awaitBlocked();
    IOException failure = new IOException();
    pending.get("k").completeExceptionally(new CompletionException(failure));
    assertThat(caller.failure()).isInstanceOf(ExecutionException.class).cause().isSameAs(failure);
  }

  @Test
  void aFutureFailsWithWhatWentWrongAndNothingIsStored() {
    Cache<String, String> cache = manual(builder());
    IOException failure = new IOException();
    assertThat(failureOf(cache.getAsyncFrom("k", () -> raise(failure)))).isSameAs(failure);
    assertThat(failureOf(cache.getAsyncFrom("k", () -> CompletableFuture.failedStage(failure))))
        .isSameAs(failure);
    assertThat(failureOf(cache.getAsyncFrom("k", () -> CompletableFuture.completedStage(null))))
        .isInstanceOf(CacheLoader.InvalidCacheLoadException.class);
    assertThat(failureOf(cache.getAsyncFrom("k", () -> null)))
        .hasMessageContaining("instead of a future");
    assertThat(cache.stats().loadExceptionCount()).isEqualTo(4);
    assertThat(cache.size()).isZero();
  }

  @ParameterizedTest
  @EnumSource
  void aChangeOverrulesAPendingStageAndDoesNotWaitForIt(Mutation mutation) {
    var cache = single(builder());
    var future = cache.getAsync("k");
    String expected = mutation.apply(cache);
    pending.get("k").complete("stale");
    assertThat(future).isCompletedWithValue("stale");
    assertThat(cache.getIfPresent("k")).isEqualTo(expected);
  }

  @Test
  void cancellingACallersFutureLeavesTheStageAlone() {
    var cache = single(builder());
    cache.getAsync("k").cancel(true);
    assertThat(pending.get("k").complete("v")).isTrue();
    assertThat(cache.getIfPresent("k")).isEqualTo("v");
  }

  @Test
  void aStageThatTimesOutIsCancelled() {
    var cache = single(builder().loadTimeout(SECOND));
    var future = cache.getAsync("a");
    Task<String> blocked = Task.start(() -> cache.get("b")).awaitBlocked();
    Await.until("both have begun", () -> pending.size() == 2);
    timer.advance(SECOND);
    assertThat(failureOf(future)).isInstanceOf(TimeoutException.class);
    assertThat(blocked.failure()).hasCauseInstanceOf(TimeoutException.class);
    Await.until(
        "both are cancelled", () -> pending.values().stream().allMatch(Future::isCancelled));
  }

  @Test
  void aBulkLoadTakesTheFreeKeysAndSharesTheOthers() {
    var cache = withBulk(builder());
    cache.put("present", "P");
    var busy = cache.getAsync("busy");
    var all = cache.getAllAsync(List.of("b", "busy", "present", "a"));
    var joined = cache.getAsync("a");
    assertThat(batches).containsExactly(Set.of("a", "b"));
    batch.complete(Map.of("a", "A", "b", "B", "extra", "E"));
    assertThat(joined).isCompletedWithValue("A");
    assertThat(all).isNotDone();
    pending.get("busy").complete("U");
    assertThat(await(all).values()).containsExactly("B", await(busy), "P", "A");
    assertThat(cache.getIfPresent("extra")).isEqualTo("E");
  }

  @Test
  void aBulkResultThatLeavesAKeyOutFailsItsCallerAlone() {
    var cache = withBulk(builder());
    var all = cache.getAllAsync(List.of("a", "b"));
    var joined = cache.getAsync("b");
    batch.complete(Map.of("a", "A"));
    assertThat(failureOf(all)).isInstanceOf(CacheLoader.InvalidCacheLoadException.class);
    executor.runAll();
    pending.get("b").complete("single");
    assertThat(await(joined)).isEqualTo("single");
  }

  @Test
  void withoutABulkFormTheKeysAreLoadedSideBySide() {
    var cache = single(builder());
    var async = cache.getAllAsync(List.of("a", "b"));
    var blocking = Task.start(() -> cache.getAll(List.of("c", "d"))).awaitBlocked();
    assertThat(pending).containsOnlyKeys("a", "b", "c", "d");
    pending.forEach((key, stage) -> stage.complete(key));
    assertThat(await(async).values()).containsExactly("a", "b");
    assertThat(blocking.join().values()).containsExactly("c", "d");
  }

  @Test
  void getAllAsyncRunsABlockingLoaderOnTheExecutor() {
    var cache = loading(builder(), bulk(CacheFixture::upperCased));
    var all = cache.getAllAsync(List.of("b", "a"));
    assertThat(all).isNotDone();
    executor.runNext();
    assertThat(all).isCompletedWithValue(Map.of("a", "A", "b", "B"));
  }

  @Test
  void aRefreshDoesNotWaitForItsStage() throws Exception {
    var cache = single(builder().refreshAfterWrite(SECOND));
    cache.put("k", "old");
    ticker.advance(MINUTE);
    assertThat(cache.get("k")).isEqualTo("old");
    cache.refresh("absent");
    pending.values().forEach(stage -> stage.complete("new"));
    assertThat(cache.asMap()).isEqualTo(Map.of("k", "new", "absent", "new"));
  }

  @Test
  void aRefreshBatchUsesTheBulkStage() {
    var cache = withBulk(builder().refreshAfterWrite(SECOND).refreshBatch(2));
    cache.putAll(Map.of("a", "old", "b", "old"));
    ticker.advance(MINUTE);
    cache.getAllPresent(List.of("a", "b"));
    executor.runAll();
    batch.complete(Map.of("a", "A", "b", "B"));
    assertThat(cache.asMap()).isEqualTo(Map.of("a", "A", "b", "B"));
  }

  @Test
  void theThreadThatCompletesAStageRunsNoRemovalListener() {
    Set<Thread> listeners = ConcurrentHashMap.newKeySet();
    var cache =
        single(
            builder()
                .maximumSize(1)
                .removalListener(notice -> listeners.add(Thread.currentThread())));
    cache.put("evicted", "v");
    var future = cache.getAsync("k");
    pending.get("k").complete("v");
    assertThat(future).isCompletedWithValue("v");
    Await.until("the listener has run", () -> !listeners.isEmpty());
    assertThat(listeners).doesNotContain(Thread.currentThread());
  }

  @Test
  void aLongChainOfLoadsThatEndOneAnotherDoesNotOverflowTheStack() {
    var cache = single(builder());
    int length = 10_000;
    var futures = IntStream.range(0, length).mapToObj(i -> cache.getAsync("k" + i)).toList();
    var links =
        IntStream.range(1, length)
            .mapToObj(i -> futures.get(i - 1).thenAccept(pending.get("k" + i)::complete))
            .toList();
    pending.get("k0").complete("v");
    links.forEach(CacheFixture::await);
    assertThat(await(futures.get(length - 1))).isEqualTo("v");
    assertThat(cache.size()).isEqualTo(length);
  }
}
