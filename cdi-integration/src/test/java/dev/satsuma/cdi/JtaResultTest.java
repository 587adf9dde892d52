package dev.satsuma.cdi;

import static dev.satsuma.cdi.Store.UNREACHED;
import static java.util.concurrent.CompletableFuture.completedFuture;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.satsuma.cdi.Call.Pause;
import jakarta.transaction.Transaction;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CyclicBarrier;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.LockSupport;
import org.junit.jupiter.api.Test;

class JtaResultTest extends JtaFixture {
  private final Pause pause = new Pause();

  @Test
  void noOtherThreadSeesAnUncommittedResult() throws Exception {
    jta.begin();
    database.write(1, 5);
    assertThat(prices.find(1)).isEqualTo(5);
    assertThat(elsewhere(() -> prices.find(1))).isZero();
    assertThat(prices.find(1)).isEqualTo(5);
    jta.rollback();
    assertThat(prices.find(1)).isZero();
  }

  @Test
  void aCommittedResultReplacesWhatOthersReadMeanwhile() throws Exception {
    jta.begin();
    database.write(1, 5);
    prices.find(1);
    elsewhere(() -> prices.find(1));
    jta.commit();
    assertThat(prices.find(1)).isEqualTo(5);
    assertThat(database.reads).hasValue(2);
  }

  @Test
  void aChangeFromElsewhereOvertakesAResultThatWaits() throws Exception {
    jta.begin();
    store.find("k", () -> "stale");
    elsewhere(() -> store.removeFirst("k", () -> null));
    assertThat(store.find("k", () -> null)).isNull();
    jta.commit();
    assertThat(cached("k")).isNull();
  }

  @Test
  void theTransactionsOwnChangeOvertakesItsResult() throws Exception {
    jta.begin();
    store.find("before", () -> "stale");
    store.remove("before");
    store.find("during", () -> store.removeFirst("during", () -> "stale"));
    store.removeFirst("inside", () -> store.find("inside", () -> "stale"));
    jta.commit();
    assertThat(app.cache("store")).isEmpty();
  }

  @Test
  void whatTheCallerDoesToAResultDoesNotReachTheCache() throws Exception {
    jta.begin();
    ((List<?>) store.find("k", () -> new ArrayList<>(List.of("v")))).clear();
    jta.commit();
    assertThat(cached("k")).isEqualTo(List.of("v"));
  }

  @Test
  void concurrentMissesInTransactionsOfTheirOwnRunTheMethodOnce() throws Exception {
    var leader = pause.park(() -> committed(() -> store.find("k", () -> pause.pass("v"))));
    var inTransaction = Call.waiting(() -> committed(() -> store.find("k", UNREACHED)));
    var outside = Call.waiting(() -> store.find("k", UNREACHED));
    pause.open();
    assertThat(List.of(leader.result(), inTransaction.result(), outside.result()))
        .containsOnly("v");
  }

  @Test
  void aWaiterRunsTheMethodItselfAfterARollback() throws Exception {
    var leader =
        pause.park(
            () -> {
              jta.begin();
              Object result = store.find("k", () -> pause.pass("uncommitted"));
              jta.rollback();
              return result;
            });
    var waiter = Call.waiting(() -> store.find("k", () -> "committed"));
    pause.open();
    assertThat(leader.result()).isEqualTo("uncommitted");
    assertThat(waiter.result()).isEqualTo("committed");
    assertThat(cached("k")).isEqualTo("committed");
  }

  @Test
  void callersWhoseTransactionsAllRollBackDoNotRunOneAfterAnother() throws Exception {
    var runs = new AtomicInteger();
    var second = new Pause();
    var together = new CyclicBarrier(3);
    List<Call<Object>> calls = new ArrayList<>();
    for (int i = 0; i < 5; i++) {
      calls.add(
          Call.waiting(
              () -> {
                jta.begin();
                try {
                  return store.find(
                      "k",
                      () ->
                          switch (runs.incrementAndGet()) {
                            case 1 -> pause.pass(0);
                            case 2 -> second.pass(0);
                            default -> together.await(20, TimeUnit.SECONDS);
                          });
                } finally {
                  jta.rollback();
                }
              }));
    }
    pause.open();
    second.awaitArrival();
    // A woken thread still shows its old latch for a moment, but that latch is open.
    while (calls.stream().filter(JtaResultTest::waitsAtAClosedLatch).count() < 3) {
      LockSupport.parkNanos(100_000);
    }
    second.open();
    for (Call<Object> call : calls) {
      assertThat(call.result()).isNotNull();
    }
    assertThat(app.warnings).isEmpty();
  }

  private static boolean waitsAtAClosedLatch(Call<?> call) {
    return String.valueOf(LockSupport.getBlocker(call.thread())).contains("State = 1");
  }

  @Test
  void onlyOneCallWaitsForATransactionThatIsWaitingForOthers() throws Exception {
    jta.begin();
    // Half a second for each key would outlast the test's patience.
    long deadline = System.nanoTime() + TimeUnit.SECONDS.toNanos(60);
    for (int i = 0; i < 200; i++) {
      int key = i;
      store.find(key, () -> "uncommitted");
      assertThat(elsewhere(() -> store.find(key, () -> "committed"))).isEqualTo("committed");
      assertThat(deadline - System.nanoTime()).isPositive();
    }
  }

  @Test
  void aTransactionDoesNotWaitLongForARunThatNeedsItsLock() throws Exception {
    jta.begin();
    database.write(1, 5);
    var blocked =
        pause.park(
            () -> committed(() -> store.find("k", () -> database.readForUpdate(pause.pass(1)))));
    pause.open();
    assertThat(store.find("k", () -> database.read(1))).isEqualTo(5);
    jta.commit();
    assertThat(blocked.result()).isEqualTo(5);
    assertThat(app.warnings).singleElement().asString().contains("transactionWaitMillis");
  }

  @Test
  void aTransactionThatChangedTheKeyJoinsNoOtherRun() throws Exception {
    var other = pause.park(() -> store.find("k", () -> pause.pass("old")));
    jta.begin();
    store.remove("k");
    assertThat(store.find("k", () -> "new")).isEqualTo("new");
    jta.commit();
    pause.open();
    other.result();
    assertThat(cached("k")).isEqualTo("new");
    assertThat(app.warnings).isEmpty();
  }

  @Test
  void anInnerTransactionDoesNotSeeTheResultsOfTheOuter() throws Exception {
    jta.begin();
    store.find("k", () -> "outer");
    Transaction outer = jta.suspend();
    assertThat(committed(() -> store.find("k", () -> "inner"))).isEqualTo("inner");
    jta.resume(outer);
    assertThat(store.find("k", UNREACHED)).isEqualTo("outer");
    jta.rollback();
    assertThat(cached("k")).isEqualTo("inner");
  }

  @Test
  void anExceptionIsCachedOnlyByACommit() throws Exception {
    for (boolean commits : List.of(false, true)) {
      jta.begin();
      assertThatThrownBy(() -> store.findOrFail("k", Store.throwing(new IOException("no row"))))
          .hasMessage("no row");
      assertThatThrownBy(() -> store.findOrFail("k", UNREACHED)).hasMessage("no row");
      assertThat(app.cache("failures")).isEmpty();
      if (commits) {
        jta.commit();
      } else {
        jta.rollback();
      }
    }
    assertThatThrownBy(() -> store.findOrFail("k", UNREACHED)).hasMessage("no row");
  }

  @Test
  void aTransactionThatRemovedAnExceptionRunsTheMethod() throws Exception {
    assertThatThrownBy(() -> store.findOrFail("k", Store.throwing(new IOException())))
        .isInstanceOf(IOException.class);
    jta.begin();
    store.forgetFailure("k");
    assertThat(store.findOrFail("k", () -> "v")).isEqualTo("v");
    assertThat(app.cache("failures")).hasSize(1);
    jta.commit();
    assertThat(app.cache("failures")).isEmpty();
  }

  @Test
  void aStageCompletesBeforeTheCommitAndItsValueIsStoredAfter() throws Exception {
    var late = new CompletableFuture<Object>();
    jta.begin();
    assertThat(store.findLater("early", () -> completedFuture("v"))).isCompletedWithValue("v");
    var stage = store.findLater("late", () -> late);
    assertThat(cached("early")).isNull();
    jta.commit();
    assertThat(cached("early")).isEqualTo("v");
    late.complete("v");
    assertThat(stage).isCompletedWithValue("v");
    assertThat(cached("late")).isEqualTo("v");
  }

  @Test
  void aStageOfATransactionIsNeitherSharedNorStoredAfterARollback() throws Exception {
    var work = new CompletableFuture<Object>();
    jta.begin();
    var stage = store.findLater("k", () -> work);
    assertThat(elsewhere(() -> store.findLater("k", () -> completedFuture(null))))
        .isCompletedWithValue(null);
    jta.rollback();
    work.complete("uncommitted");
    assertThat(stage).isCompletedWithValue("uncommitted");
    assertThat(cached("k")).isNull();
  }

  @Test
  void aStageThatReadsOutsideTheTransactionCannotUndoItsRemoval() throws Exception {
    jta.begin();
    store.remove("k");
    assertThat(store.findLater("k", () -> completedFuture("old row"))).isCompleted();
    jta.commit();
    assertThat(cached("k")).isNull();
  }
}
