package dev.satsuma.spring;

import static dev.satsuma.spring.Apps.inBackground;
import static dev.satsuma.spring.Apps.onAnotherThread;
import static dev.satsuma.spring.Apps.result;
import static dev.satsuma.spring.Apps.untilItWaits;
import static java.util.concurrent.CompletableFuture.completedFuture;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.springframework.transaction.TransactionDefinition.PROPAGATION_NESTED;
import static org.springframework.transaction.TransactionDefinition.PROPAGATION_REQUIRED;
import static org.springframework.transaction.TransactionDefinition.PROPAGATION_REQUIRES_NEW;
import static org.springframework.transaction.TransactionDefinition.PROPAGATION_SUPPORTS;

import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Future;
import java.util.function.Consumer;
import org.h2.jdbcx.JdbcConnectionPool;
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
import org.springframework.jdbc.core.JdbcTemplate;
import org.springframework.jdbc.datasource.DataSourceTransactionManager;
import org.springframework.transaction.TransactionStatus;
import org.springframework.transaction.TransactionSystemException;
import org.springframework.transaction.support.DefaultTransactionStatus;
import org.springframework.transaction.support.TransactionSynchronization;
import org.springframework.transaction.support.TransactionSynchronizationManager;
import org.springframework.transaction.support.TransactionTemplate;
import reactor.core.publisher.Mono;

/** Cached methods over a table in H2, whose rows hold 0 at the start of each test. */
@Timeout(120)
class TransactionsTest {
  private static final int ROWS = 4;

  private static ConfigurableApplicationContext context;
  private static JdbcConnectionPool database;
  private static JdbcTemplate jdbc;
  private static Methods methods;
  private static Cache cache;

  /** Rolled-back futures keep their key out of the cache for a while, so each test has its own. */
  private final String prefix = UUID.randomUUID().toString();

  private final String key = key(0);

  enum Read {
    PLAIN,
    SYNC,
    FUTURE,
    SYNC_FUTURE,
    MONO,
    SYNC_MONO
  }

  @BeforeAll
  static void start() {
    context = Apps.start("--satsuma.cache.copies=storeByValue");
    methods = context.getBean(Methods.class);
    cache = context.getBean(CacheManager.class).getCache("things");
    database = JdbcConnectionPool.create("jdbc:h2:mem:things;LOCK_TIMEOUT=60000", "", "");
    jdbc = new JdbcTemplate(database);
    jdbc.execute("create table things (id varchar primary key, amount int)");
  }

  @AfterAll
  static void stop() {
    context.close();
    database.dispose();
  }

  @BeforeEach
  void fill() {
    for (int row = 0; row < ROWS; row++) {
      jdbc.update("insert into things values (?, 0)", key(row));
    }
  }

  private String key(int row) {
    return prefix + row;
  }

  private static int select(String key) {
    return jdbc.queryForObject("select amount from things where id = ?", Integer.class, key);
  }

  private static int update(String key, int amount) {
    jdbc.update("update things set amount = ? where id = ?", amount, key);
    return amount;
  }

  private static int read(Read how, String key) {
    return switch (how) {
      case PLAIN -> methods.plain(key, () -> select(key));
      case SYNC -> methods.sync(key, () -> select(key));
      case FUTURE -> result(methods.future(key, () -> completedFuture(select(key))));
      case SYNC_FUTURE -> result(methods.syncFuture(key, () -> completedFuture(select(key))));
      case MONO -> methods.mono(key, Mono.fromSupplier(() -> select(key))).block();
      case SYNC_MONO -> methods.syncMono(key, Mono.fromSupplier(() -> select(key))).block();
    };
  }

  private static void in(int propagation, Consumer<TransactionStatus> work) {
    var template = new TransactionTemplate(new DataSourceTransactionManager(database));
    template.setPropagationBehavior(propagation);
    template.executeWithoutResult(work);
  }

  private static void committed(Runnable work) {
    in(PROPAGATION_REQUIRED, status -> work.run());
  }

  private static void rolledBack(Runnable work) {
    rolledBack(PROPAGATION_REQUIRED, work);
  }

  private static void rolledBack(int propagation, Runnable work) {
    in(
        propagation,
        status -> {
          work.run();
          status.setRollbackOnly();
        });
  }

  private static void elsewhere(Runnable work) {
    onAnotherThread(
        () -> {
          work.run();
          return null;
        });
  }

  /** Returns what another thread finds in the cache. */
  private static Integer cached(Object key) {
    return onAnotherThread(() -> cache.get(key, Integer.class));
  }

  @ParameterizedTest
  @EnumSource
  void aResultIsStoredAtTheCommitAndNotBefore(Read how) {
    committed(
        () -> {
          update(key, 1);
          assertThat(read(how, key)).isEqualTo(1);
          assertThat(cache.get(key, Integer.class)).isEqualTo(1);
          assertThat(cached(key)).isNull();
        });
    assertThat(cached(key)).isEqualTo(1);
  }

  @ParameterizedTest
  @EnumSource
  void anUncommittedResultIsServedToNobodyElse(Read how) {
    rolledBack(
        () -> {
          update(key, 1);
          read(how, key);
          assertThat(onAnotherThread(() -> read(how, key))).isZero();
        });
    assertThat(read(how, key)).isZero();
  }

  @ParameterizedTest
  @EnumSource
  void anEvictionBeforeTheCommitOverrulesAResult(Read how) {
    committed(
        () -> {
          read(how, key);
          elsewhere(
              () -> {
                update(key, 2);
                methods.evict(key);
              });
        });
    assertThat(read(how, key)).isEqualTo(2);
  }

  @ParameterizedTest
  @EnumSource
  void aTransactionSeesItsOwnChangesAndOthersDoNot(Read how) {
    read(how, key);
    read(how, key(1));
    rolledBack(
        () -> {
          update(key, 1);
          methods.evict(key);
          assertThat(read(how, key)).isEqualTo(1);
          methods.put(key, 2);
          assertThat(read(how, key)).isEqualTo(2);
          update(key(1), 3);
          assertThat(read(how, key(1))).as("a hit").isZero();
          methods.evictAll();
          assertThat(read(how, key)).isEqualTo(1);
          assertThat(read(how, key(1))).isEqualTo(3);
          assertThat(cached(key)).isZero();
        });
    assertThat(cached(key)).isZero();
    assertThat(cached(key(1))).isZero();
  }

  @Test
  void changesApplyInOrderAtTheCommit() {
    cache.put("before", 1);
    committed(
        () -> {
          methods.put("cleared", 1);
          methods.evictAll();
          methods.put("evicted", 1);
          methods.evict("evicted");
          methods.evict("put");
          methods.put("put", 2);
          assertThat(cache.putIfAbsent("absent", 3)).isNull();
          assertThat(cache.putIfAbsent("absent", 4).get()).isEqualTo(3);
          assertThat(cached("absent")).isNull();
        });
    assertThat(List.of("before", "cleared", "evicted", "put", "absent"))
        .map(TransactionsTest::cached)
        .containsExactly(null, null, null, 2, 3);
  }

  @Test
  void anEvictionBeforeTheMethodIsRepeatedAtTheCommit() {
    for (Runnable evict :
        List.<Runnable>of(() -> methods.evictFirst(key), methods::evictAllFirst)) {
      int old = read(Read.SYNC, key);
      committed(
          () -> {
            evict.run();
            assertThat(cached(key)).isNull();
            update(key, old + 1);
            assertThat(onAnotherThread(() -> read(Read.SYNC, key))).isEqualTo(old);
          });
      assertThat(read(Read.SYNC, key)).isEqualTo(old + 1);
    }
  }

  @Test
  void putsThatReachTheCacheOutOfOrderLeaveNoStaleValue() {
    committed(
        () -> {
          methods.put(key, update(key, 1));
          afterCommit(() -> elsewhere(() -> committed(() -> methods.put(key, update(key, 2)))));
        });
    assertThat(read(Read.PLAIN, key)).isEqualTo(2);
  }

  @Test
  void resultsOfOverlappingTransactionsDoNotKeepEachOtherOutOfTheCache() {
    committed(
        () -> {
          read(Read.PLAIN, key);
          elsewhere(() -> committed(() -> read(Read.PLAIN, key)));
        });
    assertThat(cached(key)).isZero();
  }

  @Test
  void anOvertakenResultLeavesTheEntryUnlessItMayBeAChange() {
    committed(
        () -> {
          read(Read.PLAIN, key);
          elsewhere(() -> read(Read.PLAIN, key));
          assertThat(cache.get(key(1))).isNull();
          cache.put(key(1), update(key(1), 1));
          elsewhere(() -> read(Read.PLAIN, key(1)));
        });
    assertThat(cached(key)).isZero();
    assertThat(read(Read.PLAIN, key(1))).isEqualTo(1);

    var readOnly = new TransactionTemplate(new DataSourceTransactionManager(database));
    readOnly.setReadOnly(true);
    readOnly.executeWithoutResult(
        status -> {
          read(Read.PLAIN, key(2));
          elsewhere(() -> methods.put(key(2), update(key(2), 2)));
        });
    assertThat(cached(key(2))).isEqualTo(2);
  }

  @Test
  void aRollbackToASavepointUndoesWhatFollowedIt() {
    cache.put("kept", 1);
    committed(
        () -> {
          rolledBack(PROPAGATION_NESTED, () -> methods.put("first use", 1));
          methods.put(key, 1);
          in(PROPAGATION_NESTED, status -> methods.put("released", 1));
          rolledBack(
              PROPAGATION_NESTED,
              () -> {
                methods.put(key, 2);
                methods.put(key, 3);
                update(key(1), 4);
                read(Read.SYNC, key(1));
                methods.evictAll();
              });
          assertThat(cache.get(key, Integer.class)).isEqualTo(1);
        });
    assertThat(List.of("kept", "first use", key, "released", key(1)))
        .map(TransactionsTest::cached)
        .containsExactly(1, null, 1, 1, null);
  }

  @Test
  void aNewTransactionInsideAnotherHasItsOwnView() {
    rolledBack(
        () -> {
          update(key, 1);
          read(Read.SYNC, key);
          in(
              PROPAGATION_REQUIRES_NEW,
              status -> {
                assertThat(read(Read.SYNC, key)).isZero();
                methods.put("inner", 1);
              });
          methods.put("outer", 1);
        });
    assertThat(List.of(key, "inner", "outer"))
        .map(TransactionsTest::cached)
        .containsExactly(0, 1, null);
  }

  @Test
  void aScopeWithoutARealTransactionChangesTheCacheAtOnce() {
    rolledBack(PROPAGATION_SUPPORTS, () -> methods.put(key, update(key, 1)));
    assertThat(cached(key)).isEqualTo(1);
  }

  @Test
  @SuppressWarnings("serial")
  void aCommitOfUnknownOutcomeDropsTheEntriesThatItChanged() {
    var losesTheReply =
        new DataSourceTransactionManager(database) {
          @Override
          protected void doCommit(DefaultTransactionStatus status) {
            super.doCommit(status);
            throw new TransactionSystemException("no reply");
          }
        };
    read(Read.PLAIN, key);
    assertThatThrownBy(
            () ->
                new TransactionTemplate(losesTheReply)
                    .executeWithoutResult(status -> methods.put(key, update(key, 1))))
        .hasMessage("no reply");
    assertThat(cached(key)).isNull();
  }

  @Test
  void changesSurviveACallbackThatThrowsAndMayBeMadeInOne() {
    cache.put("early", 1);
    cache.put("late", 1);
    assertThatThrownBy(
            () ->
                committed(
                    () -> {
                      afterCommit(
                          () -> {
                            assertThat(cache.get("early")).isNull();
                            methods.evict("late");
                            throw new IllegalStateException("callback");
                          });
                      methods.evict("early");
                    }))
        .hasMessage("callback");
    assertThat(cached("early")).isNull();
    assertThat(cached("late")).isNull();
    assertThat(TransactionSynchronizationManager.getResourceMap()).isEmpty();
  }

  private static void afterCommit(Runnable callback) {
    TransactionSynchronizationManager.registerSynchronization(
        new TransactionSynchronization() {
          @Override
          public void afterCommit() {
            callback.run();
          }
        });
  }

  @Test
  void aFailureInATransactionIsNotShared() {
    CompletableFuture<Void> go = new CompletableFuture<>();
    Future<Object> failing =
        untilItWaits(
            () -> {
              committed(
                  () ->
                      methods.sync(
                          key,
                          () -> {
                            go.join();
                            throw new IllegalStateException("deleted by me");
                          }));
              return null;
            });
    Future<Integer> other = untilItWaits(() -> read(Read.SYNC, key));
    go.complete(null);
    assertThatThrownBy(() -> result(failing)).hasMessage("deleted by me");
    assertThat(result(other)).isZero();
  }

  @ParameterizedTest
  @EnumSource(names = {"FUTURE", "SYNC_FUTURE"})
  void aFutureThatAnotherThreadCompletesIsStoredOnlyIfTheTransactionCommits(Read how) {
    for (int row = 0; row < ROWS; row++) {
      String key = key(row);
      boolean commits = row % 2 == 0;
      boolean completesInside = row < 2;
      CompletableFuture<Integer> answer = new CompletableFuture<>();
      in(
          PROPAGATION_REQUIRED,
          status -> {
            var future =
                how == Read.FUTURE
                    ? methods.future(key, () -> answer)
                    : methods.syncFuture(key, () -> answer);
            if (completesInside) {
              elsewhere(() -> answer.complete(1));
              assertThat(result(future)).isEqualTo(1);
              assertThat(cached(key)).isNull();
            }
            if (!commits) {
              status.setRollbackOnly();
            }
          });
      answer.complete(1);
      assertThat(cached(key)).as("row " + row).isEqualTo(commits ? 1 : null);
    }
  }

  @Test
  void aCacheThatStoresByValueCopiesAtThePutAndNotAtTheCommit() {
    Cache copies = context.getBean(CacheManager.class).getCache("copies");
    committed(
        () -> {
          List<String> put = new ArrayList<>(List.of("a"));
          copies.put("put", put);
          put.clear();
          copies.get("put", List.class).clear();
          copies.get("loaded", () -> new ArrayList<>(List.of("a"))).clear();
        });
    assertThat(copies.get("put").get()).isEqualTo(List.of("a"));
    assertThat(copies.get("loaded").get()).isEqualTo(List.of("a"));
  }

  @Test
  void noReaderGetsARolledBackValueAndAtRestTheCacheAgreesWithTheDatabase() {
    for (int round = 0; round < 20; round++) {
      List<Future<Object>> workers = new ArrayList<>();
      for (int worker = 0; worker < 4; worker++) {
        Random random = new Random(round * 4L + worker);
        workers.add(
            inBackground(
                () -> {
                  for (int step = 0; step < 25; step++) {
                    takeARandomStep(random);
                  }
                  return null;
                }));
      }
      workers.forEach(Apps::result);
      for (int row = 0; row < ROWS; row++) {
        assertThat(read(Read.SYNC, key(row))).isEqualTo(select(key(row)));
      }
    }
  }

  /** Only amounts that are rolled back are negative. */
  private void takeARandomStep(Random random) {
    String key = key(random.nextInt(ROWS));
    Read how = List.of(Read.PLAIN, Read.SYNC, Read.SYNC_FUTURE).get(random.nextInt(3));
    int amount = 1 + random.nextInt(1_000_000);
    int kind = random.nextInt(3);
    Consumer<Integer> write =
        value -> {
          update(key, value);
          switch (kind) {
            case 0 -> methods.put(key, value);
            case 1 -> methods.evict(key);
            default -> methods.evictAll();
          }
          assertThat(read(how, key)).isEqualTo(value);
        };
    switch (random.nextInt(4)) {
      case 0 -> committed(() -> write.accept(amount));
      case 1 -> rolledBack(() -> write.accept(-amount));
      case 2 -> committed(() -> assertThat(read(how, key)).isNotNegative());
      default -> assertThat(read(Read.SYNC, key)).isNotNegative();
    }
  }
}
