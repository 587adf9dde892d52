package dev.satsuma.cache;

import static java.util.Objects.requireNonNullElse;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.satsuma.cache.internal.ExclusiveClaim;
import dev.satsuma.cache.internal.LoadMode;
import dev.satsuma.cache.internal.Loader;
import dev.satsuma.cache.internal.segment.Structure;
import dev.satsuma.testing.Await;
import dev.satsuma.testing.Parking;
import dev.satsuma.testing.Task;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.CountDownLatch;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Writes and invalidations that race with loads, bulk loads and refreshes. */
class InvalidationTest extends CacheFixture {
  @ParameterizedTest
  @EnumSource
  void aChangeDuringALoadDiscardsTheLoadedValue(Variant variant) {
    for (Mutation mutation : Mutation.values()) {
      for (var builder : List.of(builder(), listening())) {
        Cache<String, String> cache = manual(variant.apply(builder));
        Parking loader = new Parking();
        Task<String> first = loader.start(() -> cache.get("k", () -> loader.parkThen("stale")));
        String expected = mutation.apply(cache);
        loader.release();
        assertThat(first.join()).isEqualTo("stale");
        assertThat(cache.getIfPresent("k")).as("after %s", mutation).isEqualTo(expected);
      }
    }
    assertThat(notices).isEmpty();
  }

  @ParameterizedTest
  @EnumSource
  void aReaderThatStartsAfterAChangeDoesNotJoinTheOldLoad(Mutation mutation) throws Exception {
    var cache = loading(builder(), parkingAt(1));
    Task<String> first = parking.start(() -> cache.get("k"));
    String expected = requireNonNullElse(mutation.apply(cache), "v2");
    assertThat(cache.get("k")).isEqualTo(expected);
    parking.release();
    first.join();
    assertThat(cache.get("k")).isEqualTo(expected);
  }

  @Test
  void aDiscardedLoadDoesNotDisturbTheLoadThatFollowedIt() {
    Cache<String, String> cache = manual(builder());
    Task<String> first = parking.start(() -> cache.get("k", () -> parking.parkThen("stale")));
    cache.invalidate("k");
    Parking later = new Parking();
    Task<String> second = later.start(() -> cache.get("k", () -> later.parkThen("fresh")));
    parking.release();
    first.join();
    assertThat(cache.getIfPresent("k")).isNull();
    later.release();
    second.join();
    assertThat(cache.getIfPresent("k")).isEqualTo("fresh");
  }

  @ParameterizedTest
  @EnumSource
  void aChangeDuringARefreshDiscardsItAndLaterRefreshesStillHappen(Mutation mutation)
      throws Exception {
    var cache = loading(builder().refreshAfterWrite(SECOND), parkingAt(1));
    cache.put("k", "old");
    ticker.advance(MINUTE);
    Task<String> refresh = parking.start(() -> cache.get("k"));
    String expected = requireNonNullElse(mutation.apply(cache), "v2");
    parking.release();
    refresh.join();
    assertThat(cache.get("k")).isEqualTo(expected);
    int before = loads.get();
    ticker.advance(MINUTE);
    assertThat(cache.get("k")).isEqualTo("v" + (before + 1));
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void puttingBackTheVerySameInstanceDiscardsARefresh(boolean removeFirst) throws Exception {
    var cache = loading(builder().refreshAfterWrite(SECOND), parkingAt(1));
    cache.put("k", "old");
    Task<Void> refresh = parking.run(() -> cache.refresh("k"));
    if (removeFirst) {
      cache.invalidate("k");
    }
    cache.put("k", "old");
    parking.release();
    refresh.join();
    assertThat(cache.get("k")).isEqualTo("old");
    ticker.advance(MINUTE);
    assertThat(cache.get("k")).isEqualTo("v2");
  }

  @Test
  void aRefreshDoesNotReviveAnEvictedEntry() {
    var cache = loading(builder().maximumSize(1), parkingAt(1));
    cache.put("k", "old");
    Task<Void> refresh = parking.run(() -> cache.refresh("k"));
    cache.put("other", "value");
    parking.release();
    refresh.join();
    assertThat(cache.asMap()).containsOnlyKeys("other");
  }

  @Test
  void overlappingBulkLoadsLoadEachKeyOnceAndAWriteSurvivesThem() {
    List<List<String>> calls = new CopyOnWriteArrayList<>();
    var cache =
        loading(
            builder(),
            bulk(
                keys -> {
                  calls.add(keys);
                  return keys.contains("a") ? parking.parkThen(upperCased(keys)) : upperCased(keys);
                }));
    var first = parking.start(() -> cache.getAll(List.of("a", "b")));
    var second = Task.start(() -> cache.getAll(List.of("b", "c"))).awaitBlocked();
    cache.put("a", "newer");
    parking.release();
    first.join();
    assertThat(second.join()).isEqualTo(Map.of("b", "B", "c", "C"));
    assertThat(calls).containsExactly(List.of("a", "b"), List.of("c"));
    assertThat(cache.asMap()).isEqualTo(Map.of("a", "newer", "b", "B", "c", "C"));
  }

  @Test
  void bulkLoadsInOppositeOrdersDoNotDeadlock() {
    // Each batch claims its first key, and then a notice holds it until the other has too.
    CountDownLatch bothHaveOneKey = new CountDownLatch(2);
    var builder =
        builder()
            .expireAfterWrite(SECOND)
            .removalListener(
                notice -> {
                  bothHaveOneKey.countDown();
                  Await.open(bothHaveOneKey);
                });
    Cache<String, String> cache = manual(builder);
    cache.putAll(Map.of("x", "old", "y", "old"));
    ticker.advance(SECOND);
    Loader<Set<String>, Map<String, String>> loader =
        Loader.blocking(
            keys -> {
              loads.addAndGet(keys.size());
              return upperCased(List.copyOf(keys));
            });
    List<Task<Map<String, String>>> batches = new ArrayList<>();
    for (List<String> keys : List.of(List.of("a", "x", "b"), List.of("b", "y", "a"))) {
      batches.add(
          Task.start(() -> Structure.engineOf(cache).loads().loadAll(keys, LoadMode.READ, loader)));
    }
    batches.forEach(
        batch -> assertThat(batch.join()).containsAllEntriesOf(Map.of("a", "A", "b", "B")));
    assertThat(loads).hasValue(4);
  }

  @ParameterizedTest
  @EnumSource
  void aChangeDuringABulkLoadDiscardsAskedAndExtraEntriesAlike(Mutation mutation) {
    for (List<String> asked : List.of(List.of("a"), List.of("a", "k"))) {
      Parking loader = new Parking();
      var cache = loading(builder(), bulk(keys -> loader.parkThen(Map.of("a", "A", "k", "stale"))));
      var batch = loader.start(() -> cache.getAll(asked));
      String expected = mutation.apply(cache);
      loader.release();
      batch.join();
      assertThat(cache.getIfPresent("k")).isEqualTo(expected);
    }
  }

  @Test
  void anExtraEntryDoesNotOverruleALoadThatBeganLater() {
    var cache = loading(builder(), bulk(keys -> parking.parkThen(Map.of("a", "A", "k", "stale"))));
    var batch = parking.start(() -> cache.getAll(List.of("a")));
    Parking later = new Parking();
    Task<String> single = later.start(() -> cache.get("k", () -> later.parkThen("fresh")));
    parking.release();
    batch.join();
    later.release();
    single.join();
    assertThat(cache.getIfPresent("k")).isEqualTo("fresh");
  }

  @Test
  void anExtraEntryDoesNotOverwriteALaterRefresh() {
    var cache =
        loading(
            builder(),
            new CacheLoader<>() {
              @Override
              public String load(String key) {
                return "fresh";
              }

              @Override
              public Map<String, String> loadAll(Iterable<? extends String> keys) {
                return parking.parkThen(Map.of("a", "A", "k", "stale"));
              }
            });
    cache.put("k", "old");
    var batch = parking.start(() -> cache.getAll(List.of("a")));
    cache.refresh("k");
    parking.release();
    batch.join();
    assertThat(cache.getIfPresent("k")).isEqualTo("fresh");
  }

  @ParameterizedTest
  @EnumSource
  void anOperationThatChangesNothingLeavesALoadAlone(Variant variant) {
    var cache = loading(variant.apply(builder()), parkingAt(1));
    Task<String> first = parking.start(() -> cache.get("k"));
    assertThat(cache.asMap().computeIfPresent("k", (key, old) -> "never")).isNull();
    assertThat(cache.asMap().replace("k", "never")).isNull();
    assertThat(cache.asMap().remove("k", "other")).isFalse();
    assertThatThrownBy(
            () -> cache.asMap().compute("k", (key, old) -> raise(new ArithmeticException())))
        .isInstanceOf(ArithmeticException.class);
    Task<String> second = Task.start(() -> cache.get("k")).awaitBlocked();
    parking.release();
    assertThat(List.of(first.join(), second.join(), cache.getIfPresent("k"))).containsOnly("v1");
  }

  @Test
  void invalidateAllReachesALoadThatAHoldHasSetAside() {
    var cache = loading(builder(), parkingAt(1));
    Task<String> load = parking.start(() -> cache.get("k"));
    ExclusiveClaim<String, String> hold = Structure.engineOf(cache).claims().claim("k");
    Task<Void> invalidation = Task.run(cache::invalidateAll).awaitBlocked();
    hold.close();
    invalidation.join();
    parking.release();
    load.join();
    assertThat(cache.asMap()).isEmpty();
  }

  @Test
  void aLoadThatEndsWhileItsKeyIsHeldIsNotStored() throws Exception {
    var cache = loading(builder(), parkingAt(1));
    Task<String> load = parking.start(() -> cache.get("k"));
    try (ExclusiveClaim<String, String> hold = Structure.engineOf(cache).claims().claim("k")) {
      parking.release();
      assertThat(load.join()).isEqualTo("v1");
      assertThat(cache.getIfPresent("k")).isEqualTo(hold.value()).isNull();
    }
    assertThat(cache.get("k")).isEqualTo("v2");
  }

  @ParameterizedTest
  @EnumSource
  void aChangeWaitsForAComputeAndThenWins(Mutation mutation) {
    Cache<String, String> cache = manual(builder());
    var compute =
        parking.start(() -> cache.asMap().compute("k", (key, old) -> parking.parkThen("computed")));
    Task<String> change = Task.start(() -> mutation.apply(cache)).awaitBlocked();
    parking.release();
    compute.join();
    String expected = change.join();
    assertThat(cache.getIfPresent("k")).isEqualTo(expected);
  }

  @Test
  void aLoaderMayWriteItsOwnKeyAndTheWriteWins() throws Exception {
    Cache<String, String> cache = manual(builder());
    assertThat(
            cache.get(
                "k",
                () -> {
                  cache.put("k", "written");
                  return "loaded";
                }))
        .isEqualTo("loaded");
    assertThat(cache.getIfPresent("k")).isEqualTo("written");
  }
}
