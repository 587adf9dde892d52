package dev.satsuma.jcache;

import static dev.satsuma.jcache.Feature.LISTENER;
import static dev.satsuma.jcache.Feature.LOADER;
import static dev.satsuma.jcache.Feature.REFRESH;
import static dev.satsuma.jcache.Feature.TEN_SECONDS;
import static dev.satsuma.jcache.Feature.WRITER;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.satsuma.testing.Parking;
import dev.satsuma.testing.Task;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import javax.cache.CacheException;
import javax.cache.integration.CacheLoader;
import javax.cache.integration.CacheLoaderException;
import javax.cache.integration.CompletionListener;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Read-through, {@code loadAll} and refresh. */
class LoaderTest extends JCacheFixture {
  @Test
  void aLoadIsAMissAndACreationButNoPutAndNoWrite() {
    var cache = cache(LOADER, WRITER, LISTENER);
    backend.data.put("k", "v");
    assertThat(cache.get("k")).isEqualTo("v");
    assertThat(events.heard).containsExactly("CREATED k=v");
    assertThat(backend.calls).containsExactly("load k");
    assertThat(statistics(cache).getCacheMisses()).isEqualTo(1);
    assertThat(statistics(cache).getCachePuts()).isZero();
  }

  @ParameterizedTest
  @EnumSource(names = "ITERATOR_REMOVE", mode = EnumSource.Mode.EXCLUDE)
  void writesAndContainsKeyDoNotReadThrough(Mutator mutator) {
    var cache = cache(LOADER);
    backend.data.put("k", "old");
    assertThat(cache.containsKey("k")).isFalse();
    mutator.apply(cache, "new");
    assertThat(backend.calls).isEmpty();
  }

  @Test
  void getAllLoadsTheMissingKeysInOneCallAndCountsEachKey() {
    var cache = cache(LOADER, LISTENER);
    Set<String> keys = Set.of("0", "1", "2", "3", "4", "5", "6", "7", "8", "9");
    keys.forEach(key -> backend.data.put(key, "loaded"));
    backend.data.remove("9");
    cache.putAll(Map.of("0", "put", "1", "put", "2", "put"));

    Map<String, Object> found = cache.getAll(keys);

    assertThat(found)
        .hasSize(9)
        .doesNotContainKey("9")
        .containsEntry("0", "put")
        .containsEntry("3", "loaded");
    assertThat(backend.calls).containsExactly("loadAll [3, 4, 5, 6, 7, 8, 9]");
    assertThat(statistics(cache).getCacheHits()).isEqualTo(3);
    assertThat(statistics(cache).getCacheMisses()).isEqualTo(7);
    assertThat(contents(cache)).isEqualTo(found);
    cache.removeAll();
    assertThat(cache.size()).isZero();
    assertThat(events.heard).hasSize(18);
  }

  @Test
  void nullsAndStrangersInTheLoadersMapAreIgnoredAndLeftThere() {
    Map<String, Object> answer = new HashMap<>(Map.of("a", 1, "stranger", 2));
    answer.put("b", null);
    var cache =
        create(
            with(LOADER)
                .setCacheLoaderFactory(
                    () ->
                        new CacheLoader<String, Object>() {
                          @Override
                          public Object load(String key) {
                            throw new AssertionError("single load");
                          }

                          @Override
                          public Map<String, Object> loadAll(Iterable<? extends String> keys) {
                            return answer;
                          }
                        }));
    assertThat(cache.getAll(Set.of("a", "b"))).isEqualTo(Map.of("a", 1));
    assertThat(contents(cache)).isEqualTo(Map.of("a", 1));
    assertThat(answer).containsOnlyKeys("a", "b", "stranger");
  }

  @Test
  void loadAllUsesTheLoaderWithReadThroughOff() {
    var cache = create(with(LOADER, LISTENER).setReadThrough(false));
    backend.data.putAll(Map.of("a", "loaded", "b", "loaded"));
    assertThat(cache.get("a")).isNull();
    cache.put("b", "put");
    assertThat(loadAll(cache, Set.of("a", "b"), false).calls).containsExactly("done");
    assertThat(loadAll(cache, Set.of("b"), true).calls).containsExactly("done");
    assertThat(backend.calls).containsExactly("loadAll [a]", "loadAll [b]");
    assertThat(events.heard)
        .containsExactly("CREATED b=put", "CREATED a=loaded", "UPDATED b=loaded was put");
  }

  @Test
  void loadAllMakesExactlyOneCallbackHoweverItEnds() {
    assertThat(loadAll(cache(), Set.of("k"), true).calls).as("no loader").containsExactly("done");
    var cache = cache(LOADER);
    assertThat(loadAll(cache, Set.of(), true).calls).containsExactly("done");
    backend.once(
        () -> {
          throw new ArithmeticException();
        });
    assertThat(loadAll(cache, Set.of("k"), true).calls)
        .singleElement()
        .isInstanceOf(CacheLoaderException.class);
    backend.once(
        () -> {
          throw new LinkageError();
        });
    assertThat(loadAll(cache, Set.of("k"), true).calls)
        .singleElement()
        .isInstanceOf(CacheLoaderException.class);
    executor.setRejecting(true);
    assertThat(loadAll(cache, Set.of("k"), true).calls)
        .singleElement()
        .isInstanceOf(CacheException.class);
    executor.setRejecting(false);

    Completion queued = new Completion();
    cache.loadAll(Set.of("k"), true, queued);
    cache.close();
    backend.drain();
    executor.runAll();
    assertThat(queued.calls).singleElement().isInstanceOf(IllegalStateException.class);
    assertThat(backend.calls).isEmpty();
  }

  @Test
  void aCompletionListenerThatThrowsIsNotCalledAgain() {
    List<String> calls = new ArrayList<>();
    cache(LOADER)
        .loadAll(
            Set.of("k"),
            true,
            new CompletionListener() {
              @Override
              public void onCompletion() {
                calls.add("done");
                throw new ArithmeticException();
              }

              @Override
              public void onException(Exception e) {
                calls.add("failed");
              }
            });
    executor.runAll();
    assertThat(calls).containsExactly("done");
    assertThat(logs.thrown()).singleElement().isInstanceOf(ArithmeticException.class);
  }

  @Test
  void aLoadersFailureIsWrappedOnce() {
    var cache = cache(LOADER);
    var plain = new ArithmeticException();
    backend.failWith(plain);
    assertThatThrownBy(() -> cache.get("k"))
        .isInstanceOf(CacheLoaderException.class)
        .hasCause(plain);
    assertThatThrownBy(() -> cache.getAll(Set.of("k")))
        .isInstanceOf(CacheLoaderException.class)
        .hasCause(plain);
    var wrapped = new CacheLoaderException();
    backend.failWith(wrapped);
    assertThatThrownBy(() -> cache.get("k")).isSameAs(wrapped);
    assertThat(loadAll(cache, Set.of("k"), true).calls).containsExactly(wrapped);
  }

  @Test
  void readThroughWithoutALoaderIsAPlainCacheWithAWarning() {
    var cache = create(with().setReadThrough(true));
    assertThat(cache.get("k")).isNull();
    assertThat(logs.messages())
        .anyMatch(line -> line.contains(cache.getName()) && line.contains("no loader"));
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aLostOrRejectedRefreshDoesNotOutliveItsEntry(boolean rejected) {
    var cache = cache(LOADER, REFRESH, TEN_SECONDS);
    cache.put("k", "old");
    backend.data.put("k", "new");
    advance(3);
    executor.setRejecting(rejected);
    assertThat(cache.get("k")).isEqualTo("old");
    executor.dropAll();
    advance(7);
    assertThat(cache.get("k")).isEqualTo("new");
  }

  @Test
  void theReadAfterARejectedRefreshTriesAgain() {
    var cache = cache(LOADER, REFRESH);
    cache.put("k", "old");
    backend.data.put("k", "new");
    advance(3);
    executor.setRejecting(true);
    cache.get("k");
    executor.setRejecting(false);
    cache.get("k");
    executor.runAll();
    assertThat(cache.get("k")).isEqualTo("new");
  }

  @Test
  void aSlowRefreshRunsOnceAndIsAnUpdateWithoutAWrite() {
    var cache = cache(LOADER, REFRESH, LISTENER, WRITER);
    cache.put("k", "old");
    backend.data.put("k", "new");
    advance(3);
    cache.get("k");
    Parking parking = backend.parkNext();
    Task<Void> refresh = parking.run(executor::runAll);
    for (int i = 0; i < 7; i++) {
      advance(1);
      assertThat(cache.get("k")).isEqualTo("old");
    }
    parking.release();
    refresh.join();
    assertThat(cache.get("k")).isEqualTo("new");
    executor.runAll();
    assertThat(backend.calls).containsExactly("write k=old", "load k");
    assertThat(events.heard).containsExactly("CREATED k=old", "UPDATED k=new was old");
  }

  @Test
  void aFailedRefreshKeepsTheValueAndItsDeadlineAndAllowsARetry() {
    var cache = create(with(LOADER, REFRESH).setExpireAfterWrite(Duration.ofSeconds(10)));
    cache.put("k", "old");
    backend.failWith(new ArithmeticException());
    advance(3);
    for (int i = 0; i < 2; i++) {
      assertThat(cache.get("k")).isEqualTo("old");
      executor.runAll();
    }
    assertThat(backend.calls).hasSize(2);
    assertThat(logs.thrown()).hasSize(2);
    advance(7);
    assertThat(cache.containsKey("k")).isFalse();
  }
}
