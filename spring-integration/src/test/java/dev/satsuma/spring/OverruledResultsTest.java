package dev.satsuma.spring;

import static dev.satsuma.spring.Apps.onAnotherThread;
import static dev.satsuma.spring.Apps.result;
import static java.util.concurrent.CompletableFuture.completedFuture;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.springframework.cache.Cache;
import org.springframework.cache.CacheManager;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.jdbc.datasource.DataSourceTransactionManager;
import org.springframework.jdbc.datasource.DriverManagerDataSource;
import org.springframework.transaction.support.TransactionTemplate;
import reactor.core.publisher.Mono;

/** Changes that fall between the get and the put of a method without {@code sync=true}. */
@Timeout(120)
class OverruledResultsTest {
  private static final TransactionTemplate TRANSACTION =
      new TransactionTemplate(
          new DataSourceTransactionManager(new DriverManagerDataSource("jdbc:h2:mem:")));

  private static ConfigurableApplicationContext context;
  private static Methods methods;

  enum Read {
    PLAIN,
    STANDARD,
    FUTURE,
    MONO
  }

  @BeforeAll
  static void start() {
    context = Apps.start();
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

  private static Cache cache() {
    return context.getBean(CacheManager.class).getCache("things");
  }

  private static String read(Read how, Supplier<String> body) {
    return switch (how) {
      case PLAIN -> methods.plain("a", body);
      case STANDARD -> methods.standard("a", body);
      case FUTURE -> result(methods.future("a", () -> CompletableFuture.supplyAsync(body)));
      case MONO -> methods.mono("a", Mono.fromSupplier(body)).block();
    };
  }

  /** Returns what is cached after a method that read "old" has raced with the change. */
  private static String cachedAfter(Read how, Runnable change) {
    methods.evictAll();
    Supplier<String> body =
        () ->
            onAnotherThread(
                () -> {
                  change.run();
                  return "old";
                });
    assertThat(read(how, body)).isEqualTo("old");
    return cache().get("a", String.class);
  }

  @ParameterizedTest
  @EnumSource
  void aChangeOfTheKeyKeepsTheResultOut(Read how) {
    assertThat(cachedAfter(how, () -> methods.evict("a"))).isNull();
    assertThat(cachedAfter(how, () -> methods.evictFirst("a"))).isNull();
    assertThat(cachedAfter(how, methods::evictAll)).isNull();
    assertThat(cachedAfter(how, methods::evictAllFirst)).isNull();
    assertThat(cachedAfter(how, () -> methods.put("a", "new"))).isNull();
    assertThat(cachedAfter(how, () -> TRANSACTION.executeWithoutResult(t -> methods.evict("a"))))
        .isNull();
  }

  @ParameterizedTest
  @EnumSource
  void whatDoesNotOutdateTheResultLeavesItCached(Read how) {
    assertThat(cachedAfter(how, () -> methods.evict("b"))).isEqualTo("old");
    assertThat(cachedAfter(how, () -> methods.put("a", "old"))).isEqualTo("old");
    assertThat(cachedAfter(how, () -> read(how, () -> "another result"))).isEqualTo("old");
  }

  @Test
  void aResultThatHasArrivedDoesNotHideAnEvictionFromASlowerOne() {
    Runnable change =
        () -> {
          methods.plain("a", () -> "quick");
          methods.evict("a");
        };
    assertThat(cachedAfter(Read.PLAIN, change)).isNull();
  }

  @Test
  void aMissWithoutAResultCostsNoLaterPut() {
    Supplier<String> failing =
        () -> {
          throw new IllegalStateException();
        };
    assertThatThrownBy(() -> methods.plain("a", failing)).isInstanceOf(IllegalStateException.class);
    methods.evict("a");
    methods.put("a", "new");
    assertThat(cache().get("a", String.class)).isEqualTo("new");
  }

  @Test
  void aViewThatIsKeptMakesOrdinaryPuts() {
    Cache kept = cache();
    assertThat(kept).isEqualTo(cache()).hasSameHashCodeAs(cache());
    assertThat(kept.get("b")).isNull();
    assertThat(kept.get("a")).isNull();
    methods.evictAll();
    kept.put("a", "new");
    assertThat(kept.get("a", String.class)).isEqualTo("new");
  }

  @Test
  void aSecondSubscriptionDoesNotBringBackAnEvictedResult() {
    Mono<String> mono = methods.mono("a", Mono.just("old"));
    mono.block();
    methods.evict("a");
    mono.block();
    assertThat(cache().get("a")).isNull();
  }

  @Test
  void aFutureThatOutlivesItsTransactionIsOverruled() {
    CompletableFuture<String> answer = new CompletableFuture<>();
    CompletableFuture<String> call = TRANSACTION.execute(t -> methods.future("a", () -> answer));
    methods.evict("a");
    answer.complete("old");
    assertThat(result(call)).isEqualTo("old");
    assertThat(result(methods.future("a", () -> completedFuture("new")))).isEqualTo("new");
  }

  @Test
  void aFutureThatATransactionCompletesIsOverruled() {
    CompletableFuture<String> answer = new CompletableFuture<>();
    CompletableFuture<String> call = methods.future("a", () -> answer);
    methods.evict("a");
    TRANSACTION.executeWithoutResult(t -> answer.complete("old"));
    assertThat(result(call)).isEqualTo("old");
    assertThat(cache().get("a")).isNull();
  }
}
