package dev.satsuma.jcache;

import static dev.satsuma.jcache.Feature.LISTENER;
import static dev.satsuma.jcache.Feature.LOADER;
import static dev.satsuma.jcache.Feature.TEN_SECONDS;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.satsuma.testing.Parking;
import java.io.IOException;
import java.time.Duration;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import javax.cache.integration.CacheLoaderException;
import javax.management.JMException;
import javax.management.ObjectName;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Each test starts with a value that has just expired, and a source that is down. */
class StaleIfErrorTest extends JCacheFixture {
  private final SatsumaCache<String, Object> cache =
      create(with(LOADER, TEN_SECONDS, LISTENER).setStaleIfError(Duration.ofSeconds(100)));

  @BeforeEach
  void expireAndFail() {
    cache.put("k", "old");
    advance(10);
    backend.failWith(new ArithmeticException());
  }

  private static Object fail() throws IOException {
    throw new IOException();
  }

  private Object read(String form) {
    return switch (form) {
      case "get" -> cache.get("k");
      case "getAll" -> cache.getAll(Set.of("k")).get("k");
      case "getValue" -> cache.invoke("k", (entry, arguments) -> entry.getValue());
      case "own loader" -> cache.get("k", StaleIfErrorTest::fail);
      case "getAsync" -> await(cache.getAsync("k"));
      default ->
          await(cache.getAsyncFrom("k", () -> CompletableFuture.failedFuture(new IOException())));
    };
  }

  @ParameterizedTest
  @ValueSource(strings = {"get", "getAll", "getValue", "own loader", "getAsync", "stage"})
  void everyLoadingReadGetsItAndNoneMakesItFresh(String form) {
    assertThat(read(form)).isEqualTo("old");
    assertThat(cache.containsKey("k")).isFalse();
    assertThat(events.heard).containsExactly("CREATED k=old", "EXPIRED k=old was old");
    assertThat(cache.stats().staleHitCount()).isOne();
    assertThat(cache.stats().missCount()).isOne();
    assertThat(cache.stats().loadExceptionCount()).isOne();
  }

  @Test
  void theMxBeanCountsStaleAnswersUntilItIsCleared() throws JMException {
    cache.get("k");
    cache.get("k");
    ObjectName bean = beanName("dev.satsuma:type=Cache", cache);
    assertThat(server().getAttribute(bean, "StaleHitCount")).isEqualTo(2L);
    statistics(cache).clear();
    assertThat(server().getAttribute(bean, "StaleHitCount")).isEqualTo(0L);
  }

  @Test
  void nothingElseSeesIt() {
    cache.get("k");
    assertThat(contents(cache)).isEmpty();
    assertThat(cache.size()).isZero();
    assertThat(cache.replace("k", "old", "new")).isFalse();
    assertThat(cache.<Boolean>invoke("k", (entry, arguments) -> entry.exists())).isFalse();
    assertThat(loadAll(cache, Set.of("k"), false).calls)
        .singleElement()
        .isInstanceOf(CacheLoaderException.class);
    assertThat(cache.getAndPut("k", "new")).isNull();
  }

  @Test
  void readsLeaveTheSourceAloneForAWhileAndThenFindItRecovered() {
    for (int i = 0; i < 10; i++) {
      assertThat(cache.get("k")).isEqualTo("old");
    }
    assertThat(backend.calls).hasSize(1);
    backend.hook = call -> {};
    backend.data.put("k", "new");
    advance(1);
    assertThat(cache.get("k")).isEqualTo("new");
  }

  @Test
  void itEndsWithItsGrace() {
    advance(99);
    assertThat(cache.get("k")).isEqualTo("old");
    advance(1);
    assertThatThrownBy(() -> cache.get("k")).isInstanceOf(CacheLoaderException.class);
  }

  @ParameterizedTest
  @MethodSource("removals")
  void anyRemovalEndsIt(Mutator removal) {
    cache.get("k");
    removal.apply(cache, "unused");
    assertThatThrownBy(() -> cache.get("k")).isInstanceOf(CacheLoaderException.class);
  }

  static Stream<Mutator> removals() {
    return Mutator.all().filter(mutator -> !mutator.stores() && mutator.actsOn(false));
  }

  @Test
  void invalidateIfEndsItOnlyIfItMatches() {
    cache.invalidateIf((key, value) -> value.equals("other"));
    assertThat(cache.get("k")).isEqualTo("old");
    cache.invalidateIf((key, value) -> value.equals("old"));
    assertThatThrownBy(() -> cache.get("k")).isInstanceOf(CacheLoaderException.class);
  }

  @Test
  void aRemovalDuringTheFailingLoadEndsIt() {
    Parking parking = new Parking();
    backend.hook =
        call -> {
          parking.park();
          throw new ArithmeticException();
        };
    var read = parking.start(() -> cache.get("k"));
    cache.remove("k");
    parking.release();
    assertThat(read.failure()).isInstanceOf(CacheLoaderException.class);
  }

  @Test
  void aSourceThatHasNoValueEndsIt() {
    assertThat(cache.get("k", () -> null)).isNull();
    assertThatThrownBy(() -> cache.get("k")).isInstanceOf(CacheLoaderException.class);
  }

  @Test
  void itHidesNoErrorAndNoFailureOfAnotherKey() {
    assertThatThrownBy(() -> cache.getAll(Set.of("k", "never cached")))
        .isInstanceOf(CacheLoaderException.class);
    advance(20);
    backend.once(
        () -> {
          throw new LinkageError();
        });
    assertThatThrownBy(() -> cache.get("k")).isInstanceOf(LinkageError.class);
  }

  @Test
  void itDoesNotHideALoaderThatAsksForItsOwnKey() {
    assertThatThrownBy(() -> cache.get("k", () -> cache.get("k")))
        .isInstanceOf(CacheLoaderException.class)
        .hasRootCauseInstanceOf(IllegalStateException.class);
  }
}
