package dev.satsuma.cdi;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.TimeUnit.SECONDS;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CyclicBarrier;
import org.junit.jupiter.api.Test;

class StageTest extends StoreFixture {
  private static final Callable<CompletableFuture<Object>> UNREACHED =
      Store.throwing(new IllegalStateException("the method ran"));

  private final CompletableFuture<Object> work = new CompletableFuture<>();

  @Test
  void theValueIsCachedBeforeTheCallersStageCompletes() throws Exception {
    var seen = store.findLater("k", () -> work).thenApply(value -> cached("k"));
    assertThat(cached("k")).isNull();
    work.complete("v");
    assertThat(seen).isCompletedWithValue("v");
    assertThat(store.findLater("k", UNREACHED)).isCompletedWithValue("v");
  }

  @Test
  void callsBeforeCompletionShareTheRunAndCancelOnlyTheirOwnStage() throws Exception {
    var first = store.findLater("k", () -> work);
    var second = store.findLater("k", UNREACHED);
    first.cancel(true);
    var third = store.findLater("k", UNREACHED);
    work.complete("v");
    assertThat(second).isCompletedWithValue("v");
    assertThat(third).isCompletedWithValue("v");
  }

  @Test
  void oneCallersCallbackDelaysNoOtherCaller() throws Exception {
    var release = new CompletableFuture<Object>();
    List<CompletableFuture<Object>> seen = new ArrayList<>();
    var first = store.findLater("k", () -> work);
    for (int i = 0; i < 3; i++) {
      var own = new CompletableFuture<Object>();
      seen.add(own);
      var unused = store.findLater("k", UNREACHED).thenApply(own::complete).thenRun(release::join);
    }
    Call.start(() -> work.complete("v")).result();
    assertThat(first).isCompletedWithValue("v");
    for (CompletableFuture<Object> each : seen) {
      assertThat(each.get(20, SECONDS)).isEqualTo("v");
    }
    release.complete(null);
  }

  @Test
  void aRunThatEveryCallerGaveUpTakesNoMoreAndCannotOverwriteItsSuccessor() throws Exception {
    store.findLater("k", () -> work).cancel(true);
    assertThat(store.findLater("k", () -> completedFuture("new"))).isCompletedWithValue("new");
    work.complete("old");
    assertThat(cached("k")).isEqualTo("new");
  }

  @Test
  void aFailureIsCachedUnwrappedAndComesBackAsAFailedStage() throws Exception {
    var first = store.findLater("k", () -> work.thenApply(value -> value));
    work.completeExceptionally(new IOException("down"));
    assertThatThrownBy(first::get).hasCauseInstanceOf(IOException.class);
    assertThat(cached("k")).isNull();
    assertThat(app.cache("failures").get(App.key("k"))).isInstanceOf(IOException.class);
    var second = store.findLater("k", UNREACHED);
    assertThatThrownBy(second::get).hasCauseInstanceOf(IOException.class);
  }

  @Test
  void aCancelledRunIsNotCachedAsAFailure() throws Exception {
    var first = store.findLater("k", () -> work);
    work.cancel(true);
    assertThat(first).isCancelled();
    assertThat(store.findLater("k", () -> completedFuture("v"))).isCompletedWithValue("v");
  }

  @Test
  void aMethodThatThrowsInsteadOfReturningAStageThrowsToItsCaller() {
    var failure = new IOException();
    assertThatThrownBy(() -> store.findLater("k", Store.throwing(failure)).get()).isSameAs(failure);
  }

  @Test
  void nullStagesNullValuesAndUnstorableValuesPassThrough() throws Exception {
    var unstorable = new Object();
    assertThat(store.findLater("k", () -> null)).isNull();
    assertThat(store.findLater("k", () -> completedFuture(null))).isCompletedWithValue(null);
    assertThat(store.findLater("k", () -> completedFuture(unstorable)))
        .isCompletedWithValue(unstorable);
    assertThat(app.cache("store")).isEmpty();
    assertThat(app.cache("failures")).isEmpty();
  }

  @Test
  void aStageFromAMethodThatDoesNotDeclareOneIsNeverCached() throws Exception {
    assertThat(store.find("k", () -> work)).isSameAs(work);
    assertThat(app.warnings).singleElement().asString().contains("is a stage");
  }

  @Test
  void aRemovalBeforeCompletionKeepsTheValueOut() throws Exception {
    var stage = store.findLater("k", () -> work);
    store.remove("k");
    work.complete("stale");
    assertThat(stage).isCompletedWithValue("stale");
    assertThat(cached("k")).isNull();
  }

  @Test
  void changesWaitForTheirStageEvenIfTheCallerCancels() {
    store.put("a", "v");
    var removed = store.removeLater("a", work).thenApply(done -> cached("a"));
    store.putLater("b", "v", work).toCompletableFuture().cancel(true);
    assertThat(cached("a")).isEqualTo("v");
    assertThat(cached("b")).isNull();
    work.complete("done");
    assertThat(removed).isCompletedWithValue(null);
    assertThat(cached("b")).isEqualTo("v");
  }

  @Test
  void aFailedStageChangesTheCacheOnlyForListedExceptions() {
    store.put("a", "v");
    store.put("b", "v");
    var all = store.removeAllLater(work);
    var one = store.removeLater("a", work.thenApply(value -> value));
    work.completeExceptionally(new IllegalStateException());
    assertThat(all).isCompletedExceptionally();
    assertThat(one).isCompletedExceptionally();
    assertThat(cached("a")).isNull();
    assertThat(cached("b")).isEqualTo("v");
  }

  @Test
  void twoRunsWhoseStagesNeedEachOtherBothComplete() throws Exception {
    var barrier = new CyclicBarrier(2);
    var one = Call.start(() -> needing("a", "b", barrier));
    var other = Call.start(() -> needing("b", "a", barrier));
    assertThat(one.result().get(20, SECONDS)).isEqualTo("end");
    assertThat(other.result().get(20, SECONDS)).isEqualTo("end");
  }

  private static CompletableFuture<Object> needing(String own, String other, CyclicBarrier barrier)
      throws Exception {
    return store.findLater(
        own,
        () -> {
          barrier.await();
          return store.findLater(other, () -> completedFuture("end"));
        });
  }
}
