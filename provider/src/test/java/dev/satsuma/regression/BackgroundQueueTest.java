package dev.satsuma.regression;

import static org.assertj.core.api.Assertions.assertThat;

import dev.satsuma.cache.CacheLoader;
import dev.satsuma.cache.LoadingCache;
import dev.satsuma.testing.Await;
import dev.satsuma.testing.Task;
import java.lang.ref.WeakReference;
import java.net.URL;
import java.net.URLClassLoader;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.function.BiConsumer;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * Queues are bounded and hold no values, cancelled work is not run, one cache cannot starve
 * another, and a task runs with its application's context class loader.
 */
class BackgroundQueueTest extends RuleFixture {
  private static final int ENTRIES = 100;

  @ParameterizedTest
  @ValueSource(strings = {"JCache", "asyncReloading", "getAsync"})
  void refreshesBehindAStalledExecutorCostNoMoreThanTheBound(String api) {
    Function<Integer, Object> source = key -> loads.incrementAndGet();
    BiConsumer<Integer, Object> put;
    Function<Integer, Object> get;
    if (api.equals("JCache")) {
      javax.cache.Cache<Integer, Object> cache =
          manager.createCache(
              "c",
              readThrough(source)
                  .setMaximumSize((long) ENTRIES)
                  .setRefreshAfterWrite(SECOND)
                  .setExpireAfterWrite(MINUTE));
      put = cache::put;
      get = cache::get;
    } else {
      var builder =
          builder().maximumSize(ENTRIES).refreshAfterWrite(SECOND).expireAfterWrite(MINUTE);
      LoadingCache<Integer, Object> cache =
          api.equals("getAsync")
              ? builder.executor(executor).build(source::apply)
              : builder.build(CacheLoader.asyncReloading(source::apply, executor));
      put = cache::put;
      get = api.equals("getAsync") ? key -> cache.getAsync(key).join() : cache::getUnchecked;
    }
    List<WeakReference<Object>> values = new ArrayList<>();
    for (int round = 0; round < 50; round++) {
      ticker.advance(MINUTE);
      for (int key = 0; key < ENTRIES; key++) {
        Object value = new Object();
        values.add(new WeakReference<>(value));
        put.accept(key, value);
      }
      ticker.advance(SECOND.plus(SECOND));
      assertThat(IntStream.range(0, ENTRIES).boxed().map(get)).doesNotContainNull();
    }
    assertThat(executor.pending()).isLessThan(2 * ENTRIES);
    Await.collecting(
        "the old values are gone",
        () -> values.stream().filter(value -> !value.refersTo(null)).count() <= ENTRIES + 1);
    executor.runAll();
    assertThat(loads).hasValue(ENTRIES);
  }

  @Test
  void aRefreshThatWasCancelledInTheQueueIsNotRun() {
    LoadingCache<String, Integer> cache =
        builder().build(CacheLoader.asyncReloading(key -> loads.incrementAndGet(), executor));
    cache.putAll(Map.of("written", 0, "removed", 0));
    cache.refresh("written");
    cache.refresh("removed");
    cache.put("written", -1);
    cache.invalidate("removed");
    executor.runAll();
    assertThat(loads).hasValue(0);
  }

  @Test
  void asynchronousLoadsRunSideBySideByDefault() {
    int count = Runtime.getRuntime().availableProcessors() < 30 ? 32 : 64;
    CountDownLatch all = new CountDownLatch(count);
    LoadingCache<Integer, Integer> cache =
        builder()
            .build(
                key -> {
                  all.countDown();
                  Await.open(all);
                  return key;
                });
    var futures = IntStream.range(0, count).mapToObj(cache::getAsync).toList();
    assertThat(futures).map(RuleFixture::await).hasSize(count);
  }

  @Test
  void aCacheWhoseSourceHasStalledDoesNotStarveAnother() {
    LoadingCache<Integer, Integer> stalled = builder().build(parking::parkThen);
    var waiting = IntStream.range(0, 300).mapToObj(stalled::getAsync).toList();
    LoadingCache<Integer, Integer> healthy = builder().build(key -> key);
    assertThat(await(healthy.getAsync(1))).isEqualTo(1);
    assertThat(waiting).noneMatch(CompletableFuture::isDone);
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void aBackgroundLoadOrRefreshHasItsCallersClassLoader(boolean ownExecutor) throws Exception {
    var builder = builder().refreshAfterWrite(SECOND);
    LoadingCache<String, Object> cache =
        (ownExecutor ? builder.executor(executor) : builder)
            .build(key -> Thread.currentThread().getContextClassLoader());
    cache.put("due", "old");
    ticker.advance(MINUTE);
    try (URLClassLoader application = new URLClassLoader(new URL[0])) {
      var futures =
          Task.start(
                  () -> {
                    Thread.currentThread().setContextClassLoader(application);
                    return List.of(cache.getAsync("absent"), cache.getAsync("due"));
                  })
              .join();
      ClassLoader before = Thread.currentThread().getContextClassLoader();
      executor.runAll();
      assertThat(Thread.currentThread().getContextClassLoader()).isSameAs(before);
      assertThat(await(futures.get(0))).isSameAs(application);
      Await.until("it is refreshed", () -> !cache.asMap().containsValue("old"));
      assertThat(cache.getIfPresent("due")).isSameAs(application);
    }
  }
}
