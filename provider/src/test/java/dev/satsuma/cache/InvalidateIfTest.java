package dev.satsuma.cache;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.satsuma.cache.internal.segment.Structure;
import dev.satsuma.testing.Parking;
import dev.satsuma.testing.Task;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

class InvalidateIfTest extends CacheFixture {
  private static boolean isAlices(String value) {
    return value.startsWith("alice");
  }

  @ParameterizedTest
  @EnumSource
  void itRemovesJustTheMatchingEntries(Variant variant) {
    Cache<String, String> cache = manual(variant.apply(listening()));
    cache.putAll(Map.of("a", "alice 1", "b", "bob", "c", "alice 2"));
    cache.invalidateIf((key, value) -> isAlices(value));
    assertThat(cache.asMap()).isEqualTo(Map.of("b", "bob"));
    assertThat(notices).containsExactlyInAnyOrder("a=alice 1 EXPLICIT", "c=alice 2 EXPLICIT");
  }

  @ParameterizedTest
  @CsvSource({"get,alice", "get,bob", "getAsync,alice", "getAsync,bob"})
  void theResultOfALoadInFlightIsTestedBeforeItIsStored(String read, String owner) {
    var cache = loading(builder(), key -> parking.parkThen(owner));
    var future = read.equals("getAsync") ? cache.getAsync("k") : null;
    Task<String> load = parking.start(() -> cache.get("k"));
    cache.invalidateIf((key, value) -> isAlices(value));
    parking.release();
    assertThat(future == null ? load.join() : await(future)).isEqualTo(owner);
    load.join();
    assertThat(cache.getIfPresent("k")).isEqualTo(owner.equals("bob") ? "bob" : null);
  }

  @Test
  void aLaterReaderDoesNotJoinALoadInFlight() throws Exception {
    var cache =
        loading(
            builder(), key -> next().equals("v1") ? parking.parkThen("alice old") : "alice new");
    Task<String> first = parking.start(() -> cache.get("k"));
    cache.invalidateIf((key, value) -> isAlices(value));
    assertThat(cache.get("k")).isEqualTo("alice new");
    parking.release();
    first.join();
    assertThat(cache.getIfPresent("k")).isEqualTo("alice new");
  }

  @Test
  void aBulkLoadsAskedAndExtraEntriesAreTestedAlike() {
    var result = Map.of("a", "alice", "b", "bob", "extra a", "alice", "extra b", "bob");
    var cache = loading(builder(), bulk(keys -> parking.parkThen(result)));
    var batch = parking.start(() -> cache.getAll(List.of("a", "b")));
    cache.invalidateIf((key, value) -> isAlices(value));
    parking.release();
    assertThat(batch.join()).containsOnlyKeys("a", "b");
    assertThat(cache.asMap()).containsOnlyKeys("b", "extra b");
  }

  @Test
  void aRefreshIsTestedThoughTheValueThatItReplacesDoesNotMatch() {
    var cache = loading(builder(), key -> parking.parkThen("alice"));
    cache.put("k", "bob");
    Task<Void> refresh = parking.run(() -> cache.refresh("k"));
    cache.invalidateIf((key, value) -> isAlices(value));
    parking.release();
    refresh.join();
    assertThat(cache.asMap()).isEqualTo(Map.of("k", "bob"));
  }

  @Test
  void anInvalidationThatComesWhileAnEarlierTestRunsIsAppliedToo() {
    Cache<String, String> cache = manual(builder());
    Parking loader = new Parking();
    Task<String> load = loader.start(() -> cache.get("k", () -> loader.parkThen("alice")));
    cache.invalidateIf((key, value) -> parking.parkThen(false));
    loader.release();
    parking.awaitArrival();
    cache.invalidateIf((key, value) -> isAlices(value));
    parking.release();
    load.join();
    assertThat(cache.asMap()).isEmpty();
  }

  @Test
  void itWaitsForAComputeAndTestsItsResult() {
    Cache<String, String> cache = manual(builder());
    var compute =
        parking.start(() -> cache.asMap().compute("k", (k, old) -> parking.parkThen("alice")));
    Task<Void> invalidation =
        Task.run(() -> cache.invalidateIf((key, value) -> isAlices(value))).awaitBlocked();
    parking.release();
    compute.join();
    invalidation.join();
    assertThat(cache.asMap()).isEmpty();
  }

  @ParameterizedTest
  @ValueSource(strings = {"alice 2", "bob"})
  void aValueThatChangesAfterItsTestIsTestedAgain(String written) {
    Cache<String, String> cache = manual(builder());
    cache.put("k", "alice 1");
    Task<Void> invalidation =
        parking.run(() -> cache.invalidateIf((key, value) -> parking.parkThen(isAlices(value))));
    cache.put("k", written);
    parking.release();
    invalidation.join();
    assertThat(cache.getIfPresent("k")).isEqualTo(written.equals("bob") ? "bob" : null);
  }

  @Test
  void itEndsMatchingStaleValues() throws Exception {
    var cache =
        loading(
            builder().expireAfterWrite(SECOND).staleIfError(MINUTE),
            key -> raise(new IOException()));
    cache.putAll(Map.of("noticed", "alice", "kept", "bob"));
    ticker.advance(SECOND);
    cache.cleanUp();
    cache.put("unnoticed", "alice");
    ticker.advance(SECOND);
    cache.invalidateIf((key, value) -> isAlices(value));
    assertThat(cache.get("kept")).isEqualTo("bob");
    assertThat(Structure.staleValuesOf(cache)).isEqualTo(1);
  }

  @Test
  void aTestThatThrowsFailsItsCallerAndNotALoad() {
    var cache = loading(builder(), key -> parking.parkThen("loaded"));
    cache.put("present", "v");
    Task<String> load = parking.start(() -> cache.get("k"));
    assertThatThrownBy(() -> cache.invalidateIf((key, value) -> raise(new ArithmeticException())))
        .isInstanceOf(ArithmeticException.class);
    parking.release();
    assertThat(load.join()).isEqualTo("loaded");
    assertThat(cache.asMap()).containsOnlyKeys("present");
    assertThat(logs.thrown()).hasSize(1);
  }

  @Test
  void itMayBeCalledFromAFunctionOfAMatchingKey() {
    Cache<String, String> cache = manual(builder());
    cache.putAll(Map.of("k", "alice", "other", "alice"));
    cache
        .asMap()
        .compute(
            "k",
            (k, old) -> {
              cache.invalidateIf((key, value) -> isAlices(value));
              return "computed";
            });
    assertThat(cache.asMap()).isEqualTo(Map.of("k", "computed"));
  }

  @ParameterizedTest
  @CsvSource({"bob,bob", "alice,last"})
  void aSlowLoadIsStoredThoughLaterReadersHaveOvertakenIt(String first, String stored) {
    Cache<String, String> cache = manual(builder());
    List<CompletableFuture<String>> sources = overtakingLoads(cache);
    sources.get(0).complete(first);
    sources.get(1).complete("middle");
    sources.get(2).complete("last");
    assertThat(cache.getIfPresent("k")).isEqualTo(stored);
  }

  @ParameterizedTest
  @EnumSource
  void aChangeOverrulesAnOvertakenLoadToo(Mutation mutation) {
    Cache<String, String> cache = manual(builder());
    List<CompletableFuture<String>> sources = overtakingLoads(cache);
    String expected = mutation.apply(cache);
    sources.forEach(source -> source.complete("bob"));
    assertThat(cache.getIfPresent("k")).isEqualTo(expected);
  }

  @Test
  void anOvertakenLoadIsTestedByALaterInvalidation() {
    Cache<String, String> cache = manual(builder());
    List<CompletableFuture<String>> sources = overtakingLoads(cache);
    cache.invalidateIf((key, value) -> value.equals("bob"));
    sources.forEach(source -> source.complete("bob"));
    assertThat(cache.asMap()).isEmpty();
  }

  /** Begins three loads of one key, each after an invalidation, and returns their sources. */
  private static List<CompletableFuture<String>> overtakingLoads(Cache<String, String> cache) {
    var sources = Stream.generate(CompletableFuture<String>::new).limit(3).toList();
    for (CompletableFuture<String> source : sources) {
      cache.invalidateIf((key, value) -> isAlices(value));
      assertThat(cache.getAsyncFrom("k", () -> source)).isNotDone();
    }
    return sources;
  }
}
