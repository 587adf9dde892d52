package dev.satsuma.jcache;

import static dev.satsuma.jcache.Feature.BY_REFERENCE;
import static dev.satsuma.jcache.Feature.LISTENER;
import static dev.satsuma.jcache.Feature.LOADER;
import static dev.satsuma.jcache.Feature.NOTHING;
import static dev.satsuma.jcache.Feature.REFRESH;
import static dev.satsuma.jcache.Feature.TEN_SECONDS;
import static dev.satsuma.jcache.Feature.WRITER;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.satsuma.testing.Parking;
import dev.satsuma.testing.Task;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Stream;
import javax.cache.integration.CacheLoaderException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.MethodSource;

/** Writes against loads that are under way. */
class LoadRaceTest extends JCacheFixture {
  enum Load {
    GET,
    GET_ALL,
    LOAD_ALL,
    RELOAD_ALL,
    REFRESH
  }

  static Stream<Arguments> races() {
    List<Arguments> races = new ArrayList<>();
    for (Load load : Load.values()) {
      for (Feature path : List.of(NOTHING, TEN_SECONDS, LISTENER, WRITER)) {
        Mutator.all()
            // This one waits for the load instead.
            .filter(mutator -> mutator != Mutator.COMPUTE_IF_ABSENT)
            .filter(mutator -> mutator.actsOn(load.compareTo(Load.RELOAD_ALL) >= 0))
            .forEach(mutator -> races.add(Arguments.of(load, mutator, path)));
      }
    }
    return races.stream();
  }

  @ParameterizedTest
  @MethodSource("races")
  void aLoadThatBeganBeforeAWriteIsNeverStored(Load load, Mutator mutator, Feature path) {
    var cache = cache(LOADER, REFRESH, path);
    if (load == Load.RELOAD_ALL || load == Load.REFRESH) {
      cache.put("k", "old");
      advance(load == Load.REFRESH ? 3 : 0);
    }
    backend.data.put("k", "stale");
    Parking parking = backend.parkNext();
    Task<Void> loading =
        parking.run(
            () -> {
              switch (load) {
                case GET -> assertThat(cache.get("k")).isEqualTo("stale");
                case GET_ALL -> assertThat(cache.getAll(Set.of("k"))).containsEntry("k", "stale");
                case LOAD_ALL, RELOAD_ALL ->
                    assertThat(loadAll(cache, Set.of("k"), load == Load.RELOAD_ALL).calls)
                        .containsExactly("done");
                case REFRESH -> {
                  assertThat(cache.get("k")).isEqualTo("old");
                  executor.runAll();
                }
              }
            });

    mutator.apply(cache, "new");
    parking.release();
    loading.join();

    assertThat(contents(cache)).isEqualTo(mutator.result());
    assertThat(events.heard).noneMatch(event -> event.contains("stale"));
    backend.data.put("k", "later");
    advance(3);
    cache.get("k");
    executor.runAll();
    assertThat(contents(cache)).as("loads and refreshes go on").containsEntry("k", "later");
  }

  @ParameterizedTest
  @EnumSource(
      names = {"REMOVE", "GET_AND_REMOVE", "REMOVE_KEYS", "REMOVE_ALL", "INVOKE_REMOVE", "CLEAR"})
  void aReaderAfterARemovalDoesNotJoinTheOldLoad(Mutator removal) {
    var cache = cache(LOADER);
    backend.data.put("k", "v1");
    Parking parking = backend.parkNext();
    Task<Object> first = parking.start(() -> cache.get("k"));
    backend.data.put("k", "v2");
    removal.apply(cache, "unused");

    assertThat(cache.get("k")).isEqualTo("v2");
    parking.release();
    assertThat(first.join()).isEqualTo("v1");
    assertThat(cache.get("k")).isEqualTo("v2");
  }

  @Test
  void aProcessorThatSetsAndRemovesDiscardsALoad() {
    var cache = cache(LOADER);
    backend.data.put("k", "stale");
    Parking parking = backend.parkNext();
    Task<Object> load = parking.start(() -> cache.get("k"));
    cache.invoke(
        "k",
        (entry, arguments) -> {
          entry.setValue("new");
          entry.remove();
          return null;
        });
    parking.release();
    load.join();
    assertThat(contents(cache)).isEmpty();
  }

  @Test
  void aRefreshIsDroppedThoughTheVerySameInstanceWasPutBack() {
    var cache = cache(LOADER, REFRESH, BY_REFERENCE);
    Object value = new Object();
    cache.put("k", value);
    backend.data.put("k", "stale");
    advance(3);
    cache.get("k");
    Parking parking = backend.parkNext();
    Task<Void> refresh = parking.run(executor::runAll);
    cache.remove("k");
    cache.put("k", value);
    parking.release();
    refresh.join();
    assertThat(cache.get("k")).isSameAs(value);
  }

  @Test
  void aLoadThatBeginsDuringRemoveAllCannotBringADeletedValueBack() {
    var cache = cache(LOADER, WRITER, TEN_SECONDS);
    cache.put("k", "old");
    Parking parking = backend.parkNext();
    Task<Void> removal = parking.run(cache::removeAll);
    advance(11);
    Task<Object> reader = Task.start(() -> cache.get("k")).awaitBlocked();
    parking.release();
    removal.join();
    assertThat(reader.join()).isNull();
    assertThat(contents(cache)).isEmpty();
  }

  @Test
  void overlappingBulkLoadsLoadEachKeyOnceAndLoseToAPut() {
    var cache = cache(LOADER);
    backend.data.putAll(Map.of("a", 1, "b", 2, "c", 3));
    Parking parking = backend.parkNext();
    var first = parking.start(() -> cache.getAll(Set.of("a", "b")));
    var second = Task.start(() -> cache.getAll(Set.of("b", "c"))).awaitBlocked();
    cache.put("a", "newer");
    parking.release();

    assertThat(first.join()).containsOnlyKeys("a", "b");
    assertThat(second.join()).isEqualTo(Map.of("b", 2, "c", 3));
    assertThat(backend.calls).containsExactly("loadAll [a, b]", "loadAll [c]");
    assertThat(cache.get("a")).isEqualTo("newer");
  }

  @Test
  void bulkCallsInOppositeOrdersDoNotDeadlock() {
    var cache = cache(LOADER, WRITER);
    backend.data.putAll(Map.of("a", 1, "b", 2));
    Function<List<String>, Task<Void>> worker =
        keys ->
            Task.run(
                () -> {
                  Map<String, Object> entries = new LinkedHashMap<>();
                  keys.forEach(key -> entries.put(key, 3));
                  for (int i = 0; i < 200; i++) {
                    assertThat(cache.getAll(entries.keySet())).hasSize(2);
                    cache.putAll(entries);
                    cache.clear();
                  }
                });
    List.of(worker.apply(List.of("a", "b")), worker.apply(List.of("b", "a"))).forEach(Task::join);
  }

  @Test
  void aWaiterFindsTheValueOnceItsGetHasReturned() {
    Parking weighing = new Parking();
    var cache =
        create(
            with(LOADER)
                .setMaximumWeight(9)
                .setWeigherFactory(() -> (key, value) -> weighing.parkThen(1)));
    backend.data.put("k", "v");
    Task<Object> loader = weighing.start(() -> cache.get("k"));
    var waiter = Task.start(() -> List.of(cache.get("k"), cache.containsKey("k"))).awaitBlocked();
    weighing.release();
    assertThat(waiter.join()).containsExactly("v", true);
    assertThat(loader.join()).isEqualTo("v");
    assertThat(backend.calls).hasSize(1);
  }

  @Test
  void waitersShareOneFailureAndARetryLoadsAfresh() {
    var cache = cache(LOADER);
    backend.data.put("k", "v");
    Parking parking = new Parking();
    var failure = new ArithmeticException();
    backend.once(
        () -> {
          throw parking.parkThen(failure);
        });
    Task<Object> loader = parking.start(() -> cache.get("k"));
    Task<Object> waiter = Task.start(() -> cache.get("k")).awaitBlocked();
    Task<Object> retrier =
        Task.start(
                () -> {
                  assertThatThrownBy(() -> cache.get("k")).hasCause(failure);
                  return cache.get("k");
                })
            .awaitBlocked();
    parking.release();

    assertThat(loader.failure()).isInstanceOf(CacheLoaderException.class).hasCause(failure);
    assertThat(waiter.failure()).isInstanceOf(CacheLoaderException.class).hasCause(failure);
    assertThat(retrier.join()).isEqualTo("v");
    assertThat(backend.calls).hasSize(2);
  }

  @Test
  void anInterruptedWaiterLeavesWithItsFlag() {
    var cache = cache(LOADER);
    backend.data.put("k", "v");
    Parking parking = backend.parkNext();
    Task<Object> loader = parking.start(() -> cache.get("k"));
    Task<Boolean> waiter =
        Task.start(
                () -> {
                  assertThatThrownBy(() -> cache.get("k"))
                      .isInstanceOf(CacheLoaderException.class)
                      .hasCauseInstanceOf(InterruptedException.class);
                  return Thread.interrupted();
                })
            .awaitBlocked();
    waiter.interrupt();
    assertThat(waiter.join()).isTrue();
    parking.release();
    assertThat(loader.join()).isEqualTo("v");
  }

  @Test
  void aWaiterTakesOverFromAnInterruptedLoader() {
    var cache = cache(LOADER);
    backend.data.put("k", "v");
    Parking parking = new Parking();
    backend.once(
        () -> {
          try {
            parking.parkInterruptibly();
          } catch (InterruptedException e) {
            throw new CacheLoaderException(e);
          }
        });
    Task<Object> loader = parking.start(() -> cache.get("k"));
    Task<Object> waiter = Task.start(() -> cache.get("k")).awaitBlocked();
    loader.interrupt();
    assertThat(loader.failure()).hasCauseInstanceOf(InterruptedException.class);
    assertThat(waiter.join()).isEqualTo("v");
  }

  @Test
  void aSlowLoadsLifetimeStartsWhenItIsStored() {
    var cache = cache(LOADER, TEN_SECONDS);
    backend.data.put("k", "v");
    Parking parking = backend.parkNext();
    var callers =
        List.of(
            parking.start(() -> cache.get("k")),
            Task.start(() -> cache.get("k")).awaitBlocked(),
            Task.start(() -> cache.get("k")).awaitBlocked());
    advance(50);
    parking.release();
    callers.forEach(caller -> assertThat(caller.join()).isEqualTo("v"));
    advance(9);
    assertThat(cache.containsKey("k")).isTrue();
    assertThat(backend.calls).hasSize(1);
    assertThat(cache.stats().missCount()).isEqualTo(3);
  }

  @Test
  void aLoadWaitsUntilTheOldValuesExpiryHasBeenHeard() {
    var cache = cache(LOADER, TEN_SECONDS, LISTENER);
    Parking saving = new Parking();
    cache.addEvictionListener(notice -> backend.data.put("k", saving.parkThen(notice.getValue())));
    cache.put("k", "dirty");
    advance(10);
    Task<Void> sweep = saving.run(cache::cleanUp);
    Task<Object> reader = Task.start(() -> cache.get("k")).awaitBlocked();
    saving.release();
    sweep.join();
    assertThat(reader.join()).isEqualTo("dirty");
    assertThat(events.heard)
        .containsExactly("CREATED k=dirty", "EXPIRED k=dirty was dirty", "CREATED k=dirty");
  }
}
