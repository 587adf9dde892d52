package dev.satsuma.spring;

import static dev.satsuma.spring.Apps.result;
import static dev.satsuma.spring.Apps.untilItWaits;
import static java.util.concurrent.CompletableFuture.completedFuture;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Future;
import java.util.function.Supplier;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.cache.Cache;
import org.springframework.cache.CacheManager;
import org.springframework.context.ConfigurableApplicationContext;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;

@Timeout(120)
class CachedMethodsTest {
  private static ConfigurableApplicationContext context;
  private static Methods methods;

  private final CompletableFuture<String> answer = new CompletableFuture<>();

  @BeforeAll
  static void start() {
    context = Apps.start("--satsuma.cache.typed.value-type=java.lang.String");
    methods = context.getBean(Methods.class);
  }

  @AfterAll
  static void stop() {
    context.close();
  }

  @BeforeEach
  void empty() {
    methods.evictAll();
  }

  @SuppressWarnings("UnnecessaryLambda") // It reads better than a method reference at each call.
  private static <T> Supplier<T> notRun() {
    return () -> {
      throw new AssertionError("The method ran");
    };
  }

  @Test
  void resultsAreCachedByReference() {
    Object notSerializable = new Object();
    methods.plain("a", () -> notSerializable);
    methods.standard("b", () -> "standard");
    assertThat(methods.<Object>sync("a", notRun())).isSameAs(notSerializable);
    assertThat(methods.standard("b", notRun())).isEqualTo("standard");
  }

  @Test
  void nullAndEmptyResultsAreCached() {
    methods.plain(1, () -> null);
    methods.sync(2, () -> null);
    methods.optional(3, Optional::empty);
    result(methods.future(4, () -> completedFuture(null)));
    result(methods.syncFuture(5, () -> completedFuture(null)));
    methods.mono(6, Mono.empty()).block();
    methods.syncMono(7, Mono.empty()).block();
    for (int key = 1; key <= 7; key++) {
      assertThat(methods.<Object>plain(key, notRun())).isNull();
      assertThat(methods.optional(key, notRun())).isEmpty();
      assertThat(result(methods.<Object>future(key, notRun()))).isNull();
      assertThat(result(methods.<Object>syncFuture(key, notRun()))).isNull();
      assertThat(methods.mono(key, Mono.just("ran")).block()).isNull();
    }
  }

  @Test
  void aCacheWhoseTypeExcludesNullReturnsItWithoutStoringIt() {
    Cache typed = context.getBean(CacheManager.class).getCache("typed");
    typed.put("a", "old");
    typed.put("a", null);
    assertThat(typed.get("a", () -> (String) null)).isNull();
    assertThat(result(typed.retrieve("a", () -> completedFuture((String) null)))).isNull();
    assertThat(typed.get("a")).isNull();
  }

  @Test
  void theValuesOfFuturesAndPublishersAreCached() {
    CompletableFuture<String> first = methods.future("a", () -> answer);
    answer.complete("future");
    assertThat(result(first)).isEqualTo("future");
    assertThat(result(methods.<String>future("a", notRun()))).isEqualTo("future");
    assertThat(methods.mono("b", Mono.just(1)).block()).isEqualTo(1);
    assertThat(methods.syncMono("b", Mono.just(2)).block()).isEqualTo(1);
    methods.syncFlux("c", Flux.just(1, 2)).blockLast();
    assertThat(methods.syncFlux("c", Flux.just(3)).collectList().block()).containsExactly(1, 2);
  }

  @Test
  void aSynchronizedMethodRunsOnItsCallersThreadAndOnceForAllCallers() {
    assertThat(methods.sync("t", Thread::currentThread)).isSameAs(Thread.currentThread());
    Future<String> first = untilItWaits(() -> methods.sync("a", answer::join));
    Future<String> second = untilItWaits(() -> methods.sync("a", notRun()));
    answer.complete("once");
    assertThat(result(first)).isEqualTo("once");
    assertThat(result(second)).isEqualTo("once");
  }

  @Test
  void aMethodThatHadToWaitForItsKeyStillRunsOnItsCallersThread() {
    var cache = context.getBean(SatsumaCacheManager.class).getCacheManager().getCache("things");
    Future<String> holder = untilItWaits(() -> cache.invoke("a", (entry, none) -> answer.join()));
    Future<Boolean> caller =
        untilItWaits(() -> methods.sync("a", Thread::currentThread) == Thread.currentThread());
    answer.complete("");
    result(holder);
    assertThat(result(caller)).isTrue();
    assertThat(cache.containsKey("a")).isTrue();
  }

  @Test
  void callersShareOneFailureWhichIsNotCached() {
    IOException failure = new IOException("down");
    Future<Object> first =
        untilItWaits(
            () ->
                methods.checked(
                    "a",
                    () -> {
                      answer.join();
                      throw failure;
                    }));
    Future<Object> second = untilItWaits(() -> methods.checked("a", () -> "ran"));
    answer.complete("");
    assertThatThrownBy(first::get).cause().isSameAs(failure);
    assertThatThrownBy(second::get).cause().isSameAs(failure);
    assertThat(methods.sync("a", () -> "up")).isEqualTo("up");
  }

  @Test
  void oneCallersInterruptionIsNotTheOthersFailure() {
    Future<Object> first =
        untilItWaits(
            () ->
                methods.checked(
                    "a",
                    () -> {
                      answer.join();
                      throw new InterruptedException();
                    }));
    Future<String> second = untilItWaits(() -> methods.sync("a", () -> "own"));
    answer.complete("");
    assertThatThrownBy(first::get).hasCauseInstanceOf(InterruptedException.class);
    assertThat(result(second)).isEqualTo("own");
    assertThat(methods.<String>sync("a", notRun())).isEqualTo("own");
  }

  @ParameterizedTest
  @ValueSource(strings = {"evict", "evictFirst", "evictAll", "evictAllFirst", "put"})
  void aChangeOverrulesARunningMethodAndDoesNotWaitForIt(String change) {
    Future<String> blocking = untilItWaits(() -> methods.sync("a", answer::join));
    CompletableFuture<String> async = methods.syncFuture("b", () -> answer);
    for (String key : new String[] {"a", "b"}) {
      switch (change) {
        case "evict" -> methods.evict(key);
        case "evictFirst" -> methods.evictFirst(key);
        case "evictAll" -> methods.evictAll();
        case "evictAllFirst" -> methods.evictAllFirst();
        default -> methods.put(key, "new");
      }
    }
    answer.complete("old");
    assertThat(result(blocking)).isEqualTo("old");
    assertThat(result(async)).isEqualTo("old");
    assertThat(methods.sync("a", () -> "new")).isEqualTo("new");
    assertThat(methods.sync("b", () -> "new")).isEqualTo("new");
  }

  @Test
  void aCallAfterAnEvictionDoesNotJoinTheOverruledRun() {
    Future<String> old = untilItWaits(() -> methods.sync("a", answer::join));
    methods.evictAll();
    assertThat(methods.sync("a", () -> "new")).isEqualTo("new");
    answer.complete("old");
    result(old);
    assertThat(methods.<String>sync("a", notRun())).isEqualTo("new");
  }

  @Test
  void futuresAreSharedAndOneCallersCancellingSparesTheOthers() {
    CompletableFuture<String> first = methods.syncFuture("a", () -> answer);
    CompletableFuture<String> second = methods.syncFuture("a", notRun());
    methods.syncMono("a", Mono.just("ran")).subscribe().dispose();
    first.cancel(true);
    answer.complete("once");
    assertThat(result(second)).isEqualTo("once");
  }

  @Test
  void asynchronousFailuresKeepTheirTypeAndAreNotCached() {
    IOException failure = new IOException("down");
    CompletableFuture<String> first = methods.syncFuture("a", () -> answer);
    CompletableFuture<String> second = methods.syncFuture("a", notRun());
    answer.completeExceptionally(failure);
    assertThatThrownBy(first::get).cause().isSameAs(failure);
    assertThatThrownBy(second::get).cause().isSameAs(failure);
    assertThat(methods.syncMono("a", Mono.error(failure)).materialize().block().getThrowable())
        .isSameAs(failure);
    assertThatThrownBy(() -> result(methods.syncFuture("a", notRun())))
        .hasMessage("The method ran");
    assertThat(methods.syncMono("a", Mono.just("up")).block()).isEqualTo("up");
  }

  @Test
  void aSynchronizedMethodMayCallItsOwnCacheAndKey() {
    assertThat(methods.sync("a", () -> methods.sync("b", () -> methods.sync("a", () -> "inner"))))
        .isEqualTo("inner");
  }

  @Test
  void twoMethodsThatNeedEachOthersKeyDoNotWaitForEver() {
    Future<String> first =
        untilItWaits(() -> methods.sync("a", () -> answer.join() + methods.sync("b", () -> "b")));
    Future<String> second =
        untilItWaits(() -> methods.sync("b", () -> "b" + methods.sync("a", () -> "a")));
    answer.complete("a");
    assertThat(result(first)).startsWith("ab");
    assertThat(result(second)).startsWith("ba");
  }

  @Test
  void theCacheInterfaceReportsWhatWasThere() {
    Cache cache = context.getBean(CacheManager.class).getCache("things");
    assertThat(cache.putIfAbsent("a", null)).isNull();
    assertThat(cache.putIfAbsent("a", "later").get()).isNull();
    assertThat(cache.evictIfPresent("a")).isTrue();
    assertThat(cache.evictIfPresent("a")).isFalse();
    assertThat(cache.invalidate()).isFalse();
    cache.put("a", 1);
    assertThat(cache.invalidate()).isTrue();
  }
}
