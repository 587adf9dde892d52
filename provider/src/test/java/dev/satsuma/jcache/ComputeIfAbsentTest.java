package dev.satsuma.jcache;

import static dev.satsuma.jcache.Feature.LISTENER;
import static dev.satsuma.jcache.Feature.WRITER;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.satsuma.testing.Parking;
import dev.satsuma.testing.Task;
import java.util.List;
import org.junit.jupiter.api.Test;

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
