package dev.satsuma.cache;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.satsuma.cache.internal.LoadMode;
import dev.satsuma.cache.internal.Loader;
import dev.satsuma.cache.internal.segment.Structure;
import dev.satsuma.testing.Task;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ExecutionException;
import java.util.function.Function;
import org.junit.jupiter.api.Test;

/** What a loader may return or throw, on one thread. */
class LoaderTest extends CacheFixture {
  private static final List<String> KEYS = List.of("b", "a");

  @Test
  void checkedAndUncheckedExceptionsAndErrorsAreToldApart() {
    Map<Throwable, Class<?>> wrappers =
        Map.of(
            new IOException(), ExecutionException.class,
            new ArithmeticException(), UncheckedExecutionException.class,
            new LinkageError(), ExecutionError.class);
    wrappers.forEach(
        (failure, wrapper) -> {
          var single = loading(builder(), key -> raise(failure));
          var bulk = loading(builder(), bulk(keys -> raise(failure)));
          assertThatThrownBy(() -> single.get("k")).isInstanceOf(wrapper).cause().isSameAs(failure);
          assertThatThrownBy(() -> single.getAll(KEYS))
              .isInstanceOf(wrapper)
              .cause()
              .isSameAs(failure);
          assertThatThrownBy(() -> bulk.getAll(KEYS))
              .isInstanceOf(wrapper)
              .cause()
              .isSameAs(failure);
          assertThatThrownBy(() -> single.getUnchecked("k"))
              .isInstanceOf(
                  failure instanceof Error
                      ? ExecutionError.class
                      : UncheckedExecutionException.class)
              .cause()
              .isSameAs(failure);
          assertThat(single.stats().loadExceptionCount()).isEqualTo(3);
          assertThat(bulk.stats().loadExceptionCount()).isEqualTo(1);
        });
  }

  @Test
  void aNullResultIsRefusedAndNotCached() {
    var cache = loading(builder(), key -> null);
    assertThatThrownBy(() -> cache.get("k"))
        .isInstanceOf(CacheLoader.InvalidCacheLoadException.class)
        .hasMessageContaining("key k");
    assertThat(cache.size()).isZero();
  }

  @Test
  void aLoaderThatThrowsAnInterruptionLeavesTheFlagSet() {
    var cache = loading(builder(), key -> raise(new InterruptedException()));
    assertThatThrownBy(() -> cache.get("k")).hasCauseInstanceOf(InterruptedException.class);
    assertThat(Thread.interrupted()).isTrue();
  }

  @Test
  void loadAllIsCalledOnceForTheMissingKeysAndItsExtrasAreCached() throws Exception {
    List<List<String>> calls = new ArrayList<>();
    var cache =
        loading(
            builder().expireAfterWrite(MINUTE),
            bulk(
                keys -> {
                  calls.add(keys);
                  return upperCased(List.of("a", "c", "extra", "expired"));
                }));
    cache.put("expired", "old", SECOND);
    cache.put("b", "cached");
    ticker.advance(SECOND);
    Map<String, String> all = cache.getAll(List.of("c", "b", "a", "c"));
    assertThat(all)
        .containsExactly(Map.entry("c", "C"), Map.entry("b", "cached"), Map.entry("a", "A"))
        .isUnmodifiable();
    assertThat(cache.getAll(List.of("extra", "expired")).values())
        .containsExactly("EXTRA", "EXPIRED");
    assertThat(calls).containsExactly(List.of("c", "a"));
    assertThat(cache.stats())
        .isEqualTo(new CacheStats(3, 2, 1, 0, cache.stats().totalLoadTime(), 1));
  }

  @Test
  void aKeyThatExpiresJustBeforeABulkLoadStaysInItsBatch() throws Exception {
    Cache<String, String> cache =
        manual(builder().blockingRemovalListener(notice -> notices.add("told")));
    cache.put("a", "old", SECOND);
    ticker.advance(SECOND);
    Loader<Set<String>, Map<String, String>> loader =
        Loader.blocking(
            keys -> {
              notices.add("load " + keys);
              return upperCased(List.copyOf(keys));
            });
    Structure.engineOf(cache).loads().loadAll(KEYS, LoadMode.READ, loader);
    assertThat(notices).containsExactly("told", "load [b, a]");
  }

  @Test
  void aFaultyBulkResultIsRefusedButItsGoodEntriesAreKept() {
    Map<String, String> nullValue = new HashMap<>(Map.of("a", "A"));
    nullValue.put("b", null);
    Map<String, String> nullKey = new HashMap<>(upperCased(KEYS));
    nullKey.put(null, "value");
    for (Map<String, String> result : Arrays.asList(Map.of("a", "A"), nullValue, nullKey, null)) {
      var cache = loading(builder(), bulk(keys -> result));
      assertThatThrownBy(() -> cache.getAll(KEYS))
          .isInstanceOf(CacheLoader.InvalidCacheLoadException.class);
      assertThat(cache.getIfPresent("a")).isEqualTo(result == null ? null : "A");
    }
  }

  @Test
  void withoutLoadAllKeysAreLoadedOneByOne() throws Exception {
    var cache = loading(builder(), key -> next());
    assertThat(cache.getAll(KEYS)).containsExactly(Map.entry("b", "v1"), Map.entry("a", "v2"));
    assertThat(cache.stats())
        .isEqualTo(new CacheStats(0, 2, 2, 0, cache.stats().totalLoadTime(), 0));
  }

  @Test
  void aLoaderMayDeclineOneBatchAndTakeTheNext() throws Exception {
    var cache =
        loading(
            builder(),
            new CacheLoader<>() {
              @Override
              public String load(String key) {
                return "single";
              }

              @Override
              public Map<String, String> loadAll(Iterable<? extends String> keys) throws Exception {
                return keys.iterator().next().equals("k")
                    ? CacheLoader.super.loadAll(keys)
                    : upperCased(KEYS);
              }
            });
    assertThat(cache.getAll(List.of("k")).values()).containsExactly("single");
    assertThat(cache.getAll(KEYS).values()).containsExactly("B", "A");
  }

  @Test
  void loadersComeFromFunctionsAndSuppliersAndACacheIsAFunction() {
    Function<String, Integer> length = String::length;
    Function<String, Integer> cache = builder().build(CacheLoader.from(length));
    assertThat(cache.apply("four")).isEqualTo(4);
    assertThat(builder().build(CacheLoader.from(this::next)).getUnchecked("k")).isEqualTo("v1");
  }

  @Test
  void nullArgumentsAreRefused() {
    var cache = loading(builder(), key -> key);
    List<Task.Action> calls =
        List.of(
            () -> cache.get(null),
            () -> cache.get("k", null),
            () -> cache.getIfPresent(null),
            () -> cache.getAll(Arrays.asList("k", null)),
            () -> cache.getAsync(null).join(),
            () -> cache.put(null, "v"),
            () -> cache.put("k", null),
            () -> cache.put("k", "v", null),
            () -> cache.invalidate(null),
            () -> cache.refresh(null));
    calls.forEach(call -> assertThatThrownBy(call::run).isInstanceOf(NullPointerException.class));
    assertThat(cache.size()).isZero();
  }
}
