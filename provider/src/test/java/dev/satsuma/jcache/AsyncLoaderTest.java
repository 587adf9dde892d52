package dev.satsuma.jcache;

import static dev.satsuma.jcache.Feature.LISTENER;
import static dev.satsuma.jcache.Feature.REFRESH;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.satsuma.testing.Await;
import dev.satsuma.testing.Task;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.stream.IntStream;
import javax.cache.integration.CacheLoaderException;
import org.junit.jupiter.api.Test;

/** Cache loaders that return a stage. */
class AsyncLoaderTest extends JCacheFixture {
  private final StagedBackend source = new StagedBackend();

  private SatsumaCache<String, Object> loadedBy(StagedBackend loader, Feature... features) {
    return create(with(features).setCacheLoaderFactory(() -> loader).setReadThrough(true));
  }

  @Test
  void aThousandLoadsArePendingWithoutAThread() {
    var cache = loadedBy(source);
    var futures = IntStream.range(0, 1000).mapToObj(i -> cache.getAsync("k" + i)).toList();
    assertThat(source.stages).hasSize(1000);
    assertThat(executor.pending()).isZero();
    source.stages.forEach((key, stage) -> stage.complete(key));
    assertThat(futures.stream().map(CompletableFuture::join)).doesNotHaveDuplicates();
    assertThat(cache.size()).isEqualTo(1000);
    assertThat(cache.stats().loadSuccessCount()).isEqualTo(1000);
  }

  @Test
  void blockingBulkAndAsynchronousCallersShareOneLoad() {
    var cache = loadedBy(source, LISTENER);
    var blocking = Task.start(() -> cache.get("k")).awaitBlocked();
    var bulk = Task.start(() -> cache.getAll(Set.of("k"))).awaitBlocked();
    var future = cache.getAsync("k");
    source.stages.get("k").complete("v");
    assertThat(List.of(blocking.join(), bulk.join().get("k"), future.join())).containsOnly("v");
    assertThat(source.calls).hasValue(1);
    assertThat(events.heard).containsExactly("CREATED k=v");
  }

  @Test
  void withoutABulkFormTheKeysLoadSideBySideAndNullsAreLeftOut() {
    var cache = loadedBy(source);
    var bulk = Task.start(() -> cache.getAll(Set.of("a", "b"))).awaitBlocked();
    source.stages.get("b").complete(null);
    source.stages.get("a").complete(1);
    assertThat(bulk.join()).isEqualTo(Map.of("a", 1)).isEqualTo(contents(cache));
  }

  @Test
  void loadAllMakesOneBulkCallAndGivesItsThreadBack() {
    CompletableFuture<Map<String, Object>> stage = new CompletableFuture<>();
    var cache =
        loadedBy(
            new StagedBackend() {
              @Override
              public CompletionStage<Map<String, Object>> loadAllAsync(
                  Iterable<? extends String> keys) {
                return stage;
              }
            });
    Completion completion = loadAll(cache, Set.of("a", "b"), false);
    assertThat(completion.calls).isEmpty();
    cache.put("b", "put");
    stage.complete(Map.of("a", 1, "b", 2, "stranger", 3));
    Await.until("the listener is called", () -> !completion.calls.isEmpty());
    assertThat(completion.calls).containsExactly("done");
    assertThat(contents(cache)).isEqualTo(Map.of("a", 1, "b", "put"));
  }

  @Test
  void aFailedStageIsACacheLoaderExceptionEverywhere() {
    var cache = loadedBy(source);
    var single = Task.start(() -> cache.get("a")).awaitBlocked();
    Completion completion = loadAll(cache, Set.of("b"), true);
    var failure = new IOException();
    source.stages.values().forEach(stage -> stage.completeExceptionally(failure));
    Await.until("the listener is called", () -> !completion.calls.isEmpty());
    assertThat(List.of(single.failure(), (Throwable) completion.calls.get(0)))
        .allSatisfy(
            thrown ->
                assertThat(thrown).isInstanceOf(CacheLoaderException.class).hasCause(failure));
  }

  @Test
  void aProcessorWaitsForTheStage() {
    var cache = loadedBy(source);
    var invoke =
        Task.start(() -> cache.invoke("k", (entry, arguments) -> entry.getValue())).awaitBlocked();
    source.stages.get("k").complete("v");
    assertThat(invoke.join()).isEqualTo("v");
    assertThat(cache.containsKey("k")).isTrue();
  }

  @Test
  void aRefreshGivesItsThreadBack() {
    var cache = loadedBy(source, REFRESH);
    cache.put("k", "old");
    advance(3);
    cache.get("k");
    executor.runAll();
    assertThat(cache.get("k")).isEqualTo("old");
    source.stages.get("k").complete("new");
    assertThat(cache.get("k")).isEqualTo("new");
  }

  @Test
  void aCloseCancelsAPendingStageAndClosesTheLoader() {
    var cache = loadedBy(source);
    var future = cache.getAsync("k");
    cache.close();
    Await.until("the loader is closed", () -> source.closes.get() == 1);
    assertThat(source.stages.get("k")).isCancelled();
    assertThatThrownBy(future::join).hasCauseInstanceOf(IllegalStateException.class);
  }

  @Test
  void aCloseCancelsThePendingStageOfARefresh() {
    var cache = loadedBy(source, REFRESH);
    cache.put("k", "old");
    advance(3);
    cache.get("k");
    executor.runAll();
    cache.close();
    assertThat(source.stages.get("k")).isCancelled();
    assertThat(source.closes).hasValue(1);
  }

  @Test
  void theBlockingMethodsServeOtherProviders() {
    AsyncCacheLoader<String, Integer> lengths =
        key -> CompletableFuture.completedFuture(key.length());
    assertThat(lengths.load("abc")).isEqualTo(3);
    assertThat(lengths.loadAll(List.of("a", "bc"))).isEqualTo(Map.of("a", 1, "bc", 2));
  }
}
