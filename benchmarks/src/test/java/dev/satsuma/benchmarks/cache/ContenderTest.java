package dev.satsuma.benchmarks.cache;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.util.Arrays;
import java.util.Objects;
import java.util.concurrent.ForkJoinPool;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/** A comparison is fair only if each cache took the settings that it was given. */
class ContenderTest {
  static Stream<Arguments> caches() {
    return Arrays.stream(Api.values())
        .flatMap(
            api ->
                Stream.concat(
                        Contender.through(api).stream(),
                        Stream.of(Contender.COARSE, Contender.ADAPTIVE_COARSE))
                    .filter(contender -> contender != Contender.MAP)
                    .map(contender -> Arguments.of(contender, api)));
  }

  @ParameterizedTest
  @MethodSource("caches")
  void aCacheKeepsItsBoundAndStoresByReference(Contender contender, Api api) {
    try (Subject<Integer, AtomicInteger> cache =
        contender.open(api, Spec.bounded(Integer.class, AtomicInteger.class, 100))) {
      var value = new AtomicInteger();
      IntStream.range(0, 1000).forEach(key -> cache.put(key, value));
      assertThat(ForkJoinPool.commonPool().awaitQuiescence(1, TimeUnit.MINUTES)).isTrue();
      assertThat(IntStream.range(0, 1000).mapToObj(cache::get).filter(Objects::nonNull))
          .hasSizeBetween(90, 100)
          .allSatisfy(held -> assertThat(held).isSameAs(value));
    }
  }

  @ParameterizedTest
  @MethodSource("caches")
  @Timeout(60)
  void aCacheWithALifetimeLosesItsEntry(Contender contender, Api api) {
    Spec<String, String> spec =
        Spec.bounded(String.class, String.class, 100).expiringAfter(Duration.ofMillis(1));
    try (Subject<String, String> cache = contender.open(api, spec)) {
      cache.put("key", "value");
      while (cache.get("key") != null && !Thread.currentThread().isInterrupted()) {
        Thread.onSpinWait();
      }
      assertThat(cache.get("key")).isNull();
    }
  }
}
