package dev.satsuma.spring;

import static dev.satsuma.spring.Apps.result;
import static dev.satsuma.spring.Apps.untilItWaits;
import static java.util.concurrent.CompletableFuture.completedFuture;
import static org.assertj.core.api.Assertions.assertThat;

import dev.satsuma.redis.testing.RedisProcess;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Future;
import org.h2.jdbcx.JdbcDataSource;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.springframework.cache.interceptor.SimpleKey;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.jdbc.datasource.DataSourceTransactionManager;
import org.springframework.transaction.support.TransactionTemplate;

/** Two applications on one Redis. */
@Timeout(120)
class SharedCachesTest {
  private static RedisProcess redis;
  private static ConfigurableApplicationContext first;
  private static ConfigurableApplicationContext second;
  private static Methods here;
  private static Methods there;

  @BeforeAll
  static void start() {
    redis = RedisProcess.start();
    // Without near copies, no test has to wait for an invalidation to arrive.
    String[] settings = {
      "--satsuma.shared=" + redis.uri(),
      "--satsuma.shared.timeout=60s",
      "--satsuma.shared.lease-wait=60s",
      "--satsuma.defaults.maximum-size=0"
    };
    first = Apps.start(settings);
    second = Apps.start(settings);
    here = first.getBean(Methods.class);
    there = second.getBean(Methods.class);
  }

  @AfterAll
  static void stop() {
    try (RedisProcess server = redis) {
      first.close();
      second.close();
      assertThat(server.keys("satsuma*")).as("entries outlive their nodes").isNotEmpty();
    }
  }

  @Test
  void resultsAndNullsReachTheOtherNode() {
    here.sync(new SimpleKey("a", 1), () -> "here");
    here.plain("null", () -> null);
    result(here.syncFuture("future", () -> completedFuture("here")));
    assertThat(there.plain(new SimpleKey("a", 1), () -> "there")).isEqualTo("here");
    assertThat(there.sync("null", () -> "there")).isNull();
    assertThat(result(there.future("future", () -> completedFuture("there")))).isEqualTo("here");
  }

  @Test
  void aMethodRunsOnItsCallersThread() {
    assertThat(here.sync("thread", () -> Thread.currentThread().getName()))
        .isEqualTo(Thread.currentThread().getName());
  }

  @Test
  void anEvictionOnAnotherNodeOverrulesARunningMethod() {
    CompletableFuture<Void> started = new CompletableFuture<>();
    CompletableFuture<String> answer = new CompletableFuture<>();
    Future<String> running =
        untilItWaits(
            () ->
                here.sync(
                    "slow",
                    () -> {
                      started.complete(null);
                      return answer.join();
                    }));
    result(started);
    there.evict("slow");
    answer.complete("old");
    assertThat(result(running)).isEqualTo("old");
    assertThat(there.sync("slow", () -> "new")).isEqualTo("new");
  }

  @Test
  void anotherNodeGetsNothingUncommittedAndItsEvictionOverrulesTheCommit() {
    JdbcDataSource database = new JdbcDataSource();
    database.setURL("jdbc:h2:mem:");
    new TransactionTemplate(new DataSourceTransactionManager(database))
        .executeWithoutResult(
            status -> {
              here.put("put", "committed");
              here.sync("evicted", () -> "old");
              here.sync("loaded", () -> "uncommitted");
              Apps.onAnotherThread(
                  () -> {
                    there.evict("evicted");
                    assertThat(there.sync("loaded", () -> "own")).isEqualTo("own");
                    return assertThat(there.plain("put", () -> "own")).isEqualTo("own");
                  });
            });
    assertThat(there.sync("put", () -> "missed")).isEqualTo("committed");
    assertThat(there.sync("evicted", () -> "new")).isEqualTo("new");
  }
}
