package dev.satsuma.jcache;

import static dev.satsuma.jcache.Feature.LISTENER;
import static dev.satsuma.jcache.Feature.LOADER;
import static dev.satsuma.jcache.Feature.WRITER;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.satsuma.testing.Parking;
import dev.satsuma.testing.Task;
import java.util.List;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class ComputeIfAbsentTest extends JCacheFixture {
  @Test
  void racingCallersRunOneFunction() {
    var cache = cache(WRITER, LISTENER);
    Parking parking = new Parking();
    Task<Object> first =
        parking.start(() -> cache.computeIfAbsent("k", key -> parking.parkThen("first")));
    Task<Object> second =
        Task.start(() -> cache.computeIfAbsent("k", key -> "second")).awaitBlocked();
    parking.release();
    assertThat(List.of(first.join(), second.join())).containsOnly("first");
    assertThat(backend.calls).containsExactly("write k=first");
    assertThat(events.heard).containsExactly("CREATED k=first");
  }

  @ParameterizedTest
  @EnumSource(names = {"GET", "GET_ALL", "LOAD_ALL"})
  void aRunningLoadSuppliesTheValue(LoadRaceTest.Load kind) {
    var cache = cache(LOADER, WRITER, LISTENER);
    backend.data.put("k", "loaded");
    Parking parking = backend.parkNext();
    Task<Object> load =
        parking.start(
            () ->
                switch (kind) {
                  case GET -> cache.get("k");
                  case GET_ALL -> cache.getAll(Set.of("k"));
                  default -> loadAll(cache, Set.of("k"), false);
                });
    Task<Object> compute =
        Task.start(() -> cache.computeIfAbsent("k", key -> "computed")).awaitBlocked();
    parking.release();
    load.join();
    assertThat(compute.join()).isEqualTo("loaded");
    assertThat(backend.calls).singleElement().asString().startsWith("load");
    assertThat(events.heard).containsExactly("CREATED k=loaded");
  }

  @Test
  void theFunctionRunsAfterALoadThatFindsNothing() {
    var cache = cache(LOADER);
    Parking parking = backend.parkNext();
    Task<Object> load = parking.start(() -> cache.get("k"));
    Task<Object> compute =
        Task.start(() -> cache.computeIfAbsent("k", key -> "computed")).awaitBlocked();
    parking.release();
    assertThat(load.join()).isNull();
    assertThat(compute.join()).isEqualTo("computed");
    assertThat(contents(cache)).containsEntry("k", "computed");
  }

  @Test
  void nullOrAFailureStoresNothing() {
    var cache = cache(WRITER);
    var failure = new ArithmeticException();
    assertThat(cache.computeIfAbsent("k", key -> null)).isNull();
    assertThatThrownBy(
            () ->
                cache.computeIfAbsent(
                    "k",
                    key -> {
                      throw failure;
                    }))
        .isSameAs(failure);
    assertThatThrownBy(
            () -> cache.computeIfAbsent("k", key -> cache.computeIfAbsent(key, same -> 1)))
        .isInstanceOf(IllegalStateException.class);
    assertThat(cache.size()).isZero();
    assertThat(backend.calls).isEmpty();
  }

  @Test
  void aFunctionMayComputeOtherKeys() {
    assertThat(countDown(cache(), 100)).isEqualTo(100);
  }

  private static Object countDown(SatsumaCache<String, Object> cache, int n) {
    return cache.computeIfAbsent(
        "k" + n, key -> n == 0 ? 0 : (Integer) countDown(cache, n - 1) + 1);
  }
}
