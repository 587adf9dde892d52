package dev.satsuma.cdi;

import static dev.satsuma.cdi.Store.UNREACHED;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import jakarta.transaction.HeuristicMixedException;
import jakarta.transaction.RollbackException;
import jakarta.transaction.Synchronization;
import jakarta.transaction.Transaction;
import jakarta.transaction.TransactionSynchronizationRegistry;
import java.lang.reflect.Proxy;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.TimeUnit;
import java.util.function.IntConsumer;
import javax.cache.CacheException;
import javax.cache.configuration.MutableCacheEntryListenerConfiguration;
import javax.cache.event.CacheEntryCreatedListener;
import javax.transaction.xa.XAException;
import javax.transaction.xa.XAResource;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class JtaChangeTest extends JtaFixture {
  enum Change {
    PUT,
    REFRESH,
    REMOVE,
    REMOVE_FIRST,
    REMOVE_ALL;

    void make(int item, int cents) {
      switch (this) {
        case PUT -> prices.set(item, cents);
        case REFRESH -> prices.reprice(item, cents);
        case REMOVE -> prices.change(item, cents);
        case REMOVE_FIRST -> prices.removeThenChange(item, cents);
        case REMOVE_ALL -> prices.changeAndRemoveAll(item, cents);
      }
    }
  }

  private static Object cachedPrice(int item) {
    return app.cache("prices").get(App.key(item));
  }

  private static Synchronization callbacks(Runnable before, IntConsumer after) {
    return new Synchronization() {
      @Override
      public void beforeCompletion() {
        before.run();
      }

      @Override
      public void afterCompletion(int status) {
        after.accept(status);
      }
    };
  }

  /** Returns a database whose connection breaks during the commit. */
  private static XAResource resourceThatFailsToCommit() {
    return (XAResource)
        Proxy.newProxyInstance(
            JtaChangeTest.class.getClassLoader(),
            new Class<?>[] {XAResource.class},
            (proxy, method, arguments) ->
                switch (method.getName()) {
                  case "commit" -> throw new XAException(XAException.XAER_RMFAIL);
                  case "equals", "isSameRM", "setTransactionTimeout" -> false;
                  case "hashCode", "prepare", "getTransactionTimeout" -> 0;
                  default -> null;
                });
  }

  /** Begins a transaction, and returns what the transaction manager completes when it times out. */
  private static CompletableFuture<Integer> beginWithTimeout() throws Exception {
    var ended = new CompletableFuture<Integer>();
    jta.setTransactionTimeout(1);
    jta.begin();
    jta.getTransaction().registerSynchronization(callbacks(() -> {}, ended::complete));
    return ended;
  }

  @ParameterizedTest
  @EnumSource
  void aChangeIsSeenByItsTransactionAndByOthersOnlyAfterTheCommit(Change change) throws Exception {
    jta.begin();
    change.make(1, 5);
    assertThat(elsewhere(() -> prices.find(1))).isZero();
    assertThat(cachedPrice(1)).isEqualTo(0);
    assertThat(prices.find(1)).isEqualTo(5);
    assertThat(elsewhere(() -> prices.find(1))).isZero();
    jta.commit();
    assertThat(cachedPrice(1)).isEqualTo(5);
  }

  @ParameterizedTest
  @EnumSource
  void aValueThatItsTransactionReplacedNeverReachesTheCache(Change second) throws Exception {
    List<Object> stored = new CopyOnWriteArrayList<>();
    CacheEntryCreatedListener<Object, Object> listener =
        events -> events.forEach(event -> stored.add(event.getValue()));
    var registration =
        new MutableCacheEntryListenerConfiguration<>(() -> listener, null, false, true);
    prices.find(1);
    app.cache("prices").registerCacheEntryListener(registration);
    try {
      for (Change first : List.of(Change.PUT, Change.REFRESH)) {
        app.cache("prices").clear();
        jta.begin();
        first.make(1, 5);
        second.make(1, 6);
        assertThat(prices.find(1)).isEqualTo(6);
        jta.commit();
        assertThat(cachedPrice(1)).isEqualTo(6);
      }
    } finally {
      app.cache("prices").deregisterCacheEntryListener(registration);
    }
    assertThat(stored).containsExactly(6, 6);
  }

  @ParameterizedTest
  @EnumSource
  void theOldRowThatAnotherThreadCachedGoesAtTheCommit(Change change) throws Exception {
    jta.begin();
    change.make(1, 5);
    elsewhere(() -> prices.find(1));
    jta.commit();
    assertThat(prices.find(1)).isEqualTo(5);
  }

  @ParameterizedTest
  @EnumSource
  void aRollbackLeavesTheCacheAsItWas(Change change) throws Exception {
    prices.find(1);
    jta.begin();
    change.make(1, 5);
    prices.find(1);
    jta.rollback();
    assertThat(cachedPrice(1)).isEqualTo(0);
  }

  @ParameterizedTest
  @EnumSource
  void aCommitThatFailsLeavesTheCacheAsItWas(Change change) throws Exception {
    prices.find(1);
    jta.begin();
    change.make(1, 5);
    Runnable failingFlush =
        () -> {
          throw new IllegalStateException("a constraint is violated");
        };
    jta.getTransaction().registerSynchronization(callbacks(failingFlush, status -> {}));
    assertThatThrownBy(jta::commit).isInstanceOf(RollbackException.class);
    assertThat(cachedPrice(1)).isEqualTo(0);
  }

  @Test
  void aTransactionThatCanOnlyRollBackSeesItsChangesAndLeavesNone() throws Exception {
    store.put("a", "old");
    store.put("b", "old");
    jta.begin();
    jta.setRollbackOnly();
    store.put("a", "new");
    store.remove("b");
    assertThat(store.find("a", UNREACHED)).isEqualTo("new");
    assertThat(store.find("b", () -> "computed")).isEqualTo("computed");
    jta.rollback();
    assertThat(List.of(cached("a"), cached("b"))).containsOnly("old");
  }

  @Test
  void aTransactionStillHitsWhatItHasNotChanged() throws Exception {
    store.put("other", "v");
    jta.begin();
    store.put("k", "new");
    store.remove("gone");
    assertThat(store.find("other", UNREACHED)).isEqualTo("v");
  }

  @Test
  void changesTakeEffectInTheirOrder() throws Exception {
    store.put("cleared", "old");
    jta.begin();
    store.put("before", "v");
    store.removeAll();
    store.put("after", "first");
    store.put("after", "second");
    store.put("removed", "v");
    store.remove("removed");
    assertThat(store.find("before", () -> null)).isNull();
    assertThat(store.find("cleared", () -> null)).isNull();
    jta.commit();
    assertThat(app.cache("store")).hasSize(1);
    assertThat(cached("after")).isEqualTo("second");
  }

  @Test
  void anInnerTransactionCommitsByItself() throws Exception {
    jta.begin();
    prices.set(1, 5);
    prices.setApart(2, 6);
    assertThat(cachedPrice(1)).isNull();
    assertThat(cachedPrice(2)).isEqualTo(6);
    jta.rollback();
    assertThat(cachedPrice(1)).isNull();
    assertThat(cachedPrice(2)).isEqualTo(6);
  }

  @Test
  void twoPutsWhoseOrderIsInDoubtRemoveTheEntry() throws Exception {
    var pause = new Call.Pause();
    var first =
        pause.park(
            () -> {
              jta.begin();
              prices.set(1, 5);
              // Registered last, this is the first to hear of the commit.
              app.get(TransactionSynchronizationRegistry.class)
                  .registerInterposedSynchronization(
                      callbacks(() -> {}, status -> pause.passUnchecked()));
              jta.commit();
              return null;
            });
    prices.set(1, 6);
    assertThat(cachedPrice(1)).isEqualTo(6);
    pause.open();
    first.result();
    assertThat(cachedPrice(1)).isNull();
    assertThat(prices.find(1)).isEqualTo(6);
  }

  @Test
  void aPutThatRolledBackPutsNoOtherInDoubt() throws Exception {
    jta.begin();
    store.put("k", "kept");
    Transaction kept = jta.suspend();
    jta.begin();
    store.put("k", "dropped");
    jta.rollback();
    jta.resume(kept);
    jta.commit();
    assertThat(cached("k")).isEqualTo("kept");
  }

  @Test
  void anUnknownOutcomeRemovesTheChangedEntries() throws Exception {
    store.put("k", "old");
    store.put("other", "v");
    jta.begin();
    store.put("k", "new");
    store.find("computed", () -> "v");
    jta.getTransaction().enlistResource(resourceThatFailsToCommit());
    assertThatThrownBy(jta::commit).isInstanceOf(HeuristicMixedException.class);
    assertThat(app.cache("store")).hasSize(1);
    assertThat(cached("other")).isEqualTo("v");
  }

  @Test
  void aTimeoutDropsTheChangesBeforeAndAfterIt() throws Exception {
    store.put("a", "old");
    store.put("b", "old");
    var timedOut = beginWithTimeout();
    store.put("a", "new");
    timedOut.get(60, TimeUnit.SECONDS);
    store.put("b", "new");
    store.find("c", () -> "new");
    assertThatThrownBy(jta::commit).isInstanceOf(RollbackException.class);
    assertThat(app.cache("store")).hasSize(2);
    assertThat(List.of(cached("a"), cached("b"))).containsOnly("old");
  }

  @Test
  void aTransactionMayCommitOnAnotherThread() throws Exception {
    jta.begin();
    store.put("a", "put");
    store.find("b", () -> "computed");
    Transaction moved = jta.suspend();
    assertThat(store.find("a", () -> null)).isNull();
    elsewhere(
        () -> {
          jta.resume(moved);
          assertThat(store.find("a", UNREACHED)).isEqualTo("put");
          jta.commit();
          return null;
        });
    assertThat(List.of(cached("a"), cached("b"))).containsExactly("put", "computed");
  }

  @Test
  void callbacksOfTheTransactionMayChangeTheCache() throws Exception {
    jta.begin();
    jta.getTransaction()
        .registerSynchronization(
            callbacks(() -> store.put("flushed", "v"), status -> store.put("succeeded", "v")));
    jta.commit();
    jta.begin();
    store.put("dropped", "v");
    jta.getTransaction()
        .registerSynchronization(callbacks(() -> {}, status -> store.put("failed", "v")));
    jta.rollback();
    assertThat(app.cache("store")).hasSize(3);
    assertThat(List.of(cached("flushed"), cached("succeeded"), cached("failed"))).containsOnly("v");
  }

  @Test
  void whatTheCallerDoesToItsKeyAndValueAfterwardsDoesNotReachTheCache() throws Exception {
    var key = new ArrayList<>(List.of("k"));
    var value = new ArrayList<>(List.of("v"));
    jta.begin();
    store.put(key, value);
    key.add("changed");
    value.add("changed");
    ((List<?>) store.find(List.of("k"), UNREACHED)).clear();
    jta.commit();
    assertThat(cached(List.of("k"))).isEqualTo(List.of("v"));
  }

  @Test
  void aPutThatFailsAfterTheCommitRemovesItsEntryAndSparesTheOthers() throws Exception {
    store.put("a", "old");
    jta.begin();
    store.put("a", "new");
    store.put("b", "new");
    hooks.before("put", Store.throwing(new CacheException("full")));
    jta.commit();
    assertThat(cached("a")).isNull();
    assertThat(cached("b")).isEqualTo("new");
    assertThat(app.warnings).singleElement().asString().contains("\"store\"", "was removed");
  }

  @Test
  void aStagedChangeNeedsBothItsStageAndTheCommit() throws Exception {
    var early = new CompletableFuture<Object>();
    var late = new CompletableFuture<Object>();
    jta.begin();
    var first = store.putLater("early", "v", early).toCompletableFuture();
    store.putLater("late", "v", late);
    elsewhere(() -> early.complete("done"));
    assertThat(first).isCompleted();
    assertThat(cached("early")).isNull();
    jta.commit();
    assertThat(cached("early")).isEqualTo("v");
    assertThat(cached("late")).isNull();
    late.complete("done");
    assertThat(cached("late")).isEqualTo("v");
  }

  @Test
  void aStageThatEndsAfterTheRollbackChangesNothing() throws Exception {
    var work = new CompletableFuture<Object>();
    jta.begin();
    store.putLater("k", "v", work);
    jta.rollback();
    work.complete("done");
    assertThat(cached("k")).isNull();
  }

  @Test
  void aStagedPutThatAnotherChangeOvertookRemovesTheEntry() throws Exception {
    var work = new CompletableFuture<Object>();
    jta.begin();
    store.putLater("by another", "older", work);
    store.putLater("by itself", "older", work);
    store.put("by itself", "newer");
    jta.commit();
    store.put("by another", "newer");
    work.complete("done");
    assertThat(app.cache("store")).isEmpty();
  }

  @Test
  void aStagedPutIsInDoubtAlsoIfItsStageEndsBeforeTheCommit() throws Exception {
    var work = new CompletableFuture<Object>();
    jta.begin();
    store.putLater("by another", "older", work);
    store.putLater("by itself", "older", work);
    store.put("by itself", "newer");
    elsewhere(() -> store.refresh("by another", () -> "newer"));
    work.complete("done");
    jta.commit();
    assertThat(app.cache("store")).isEmpty();
  }

  @Test
  void aRefreshOutlivesALaterRemovalFromItsExceptionCache() throws Exception {
    store.put("k", "old");
    jta.begin();
    store.refresh("k", () -> "new");
    store.forgetFailure("k");
    assertThat(store.find("k", UNREACHED)).isEqualTo("new");
    jta.commit();
    assertThat(cached("k")).isEqualTo("new");
  }

  @ParameterizedTest
  @EnumSource(names = {"PUT", "REFRESH", "REMOVE"})
  void noResultIsBuiltFromAnEntryThatTheCommitIsStillToChange(Change change) throws Exception {
    Callable<Object> total = () -> store.find("total", () -> 2 * prices.find(1));
    total.call();
    jta.begin();
    store.remove("unrelated");
    change.make(1, 5);
    store.remove("total");
    // The changes of one cache are made together, so the total goes before the price.
    hooks.after("remove", () -> afterTheNextRemoval(() -> elsewhere(total)));
    jta.commit();
    assertThat(total.call()).isEqualTo(10);
  }

  private static Object afterTheNextRemoval(Callable<?> action) {
    hooks.after("remove", action);
    return action;
  }
}
