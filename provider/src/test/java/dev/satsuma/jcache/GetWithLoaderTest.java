package dev.satsuma.jcache;

import static dev.satsuma.jcache.Feature.BY_REFERENCE;
import static dev.satsuma.jcache.Feature.LISTENER;
import static dev.satsuma.jcache.Feature.LOADER;
import static dev.satsuma.jcache.Feature.TEN_SECONDS;
import static dev.satsuma.jcache.Feature.WRITER;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import dev.satsuma.testing.Parking;
import dev.satsuma.testing.Task;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;
import javax.cache.integration.CacheLoaderException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** {@code get}, {@code getAsync} and {@code getAsyncFrom} with the caller's own loader. */
class GetWithLoaderTest extends JCacheFixture {
  private final Parking parking = new Parking();

  private static Object notCalled() {
    throw new AssertionError("a second loader was called");
  }

  private static Throwable failureOf(CompletableFuture<?> future) {
    return catchThrowable(() -> future.get(30, TimeUnit.SECONDS)).getCause();
  }

  @Test
  void itIsAMissALoadAndACreationButNoPutAndNoWrite() {
    var cache = cache(LOADER, WRITER, LISTENER);
    assertThat(cache.get("k", () -> "v")).isEqualTo("v");
    assertThat(cache.get("k", GetWithLoaderTest::notCalled)).isEqualTo("v");
    assertThat(backend.calls).isEmpty();
    assertThat(events.heard).containsExactly("CREATED k=v");
    assertThat(statistics(cache).getCachePuts()).isZero();
    assertThat(cache.stats().hitCount()).isOne();
    assertThat(cache.stats().missCount()).isOne();
    assertThat(cache.stats().loadSuccessCount()).isOne();
  }

  @Test
  void everyFormSharesOneResultAndGetsItsOwnCopy() {
    var cache = cache();
    List<String> loaded = new ArrayList<>(List.of("v"));
    var first = parking.start(() -> cache.get("k", () -> parking.parkThen(loaded)));
    var second = Task.start(() -> cache.get("k", GetWithLoaderTest::notCalled)).awaitBlocked();
    var third = cache.getAsync("k", GetWithLoaderTest::notCalled);
    var fourth = cache.getAsyncFrom("k", () -> CompletableFuture.completedFuture(notCalled()));
    parking.release();

    List<Object> results = List.of(first.join(), second.join(), third.join(), fourth.join());
    assertThat(results).containsOnly(loaded);
    loaded.clear();
    results.forEach(result -> ((List<?>) result).clear());
    assertThat(cache.get("k")).isEqualTo(List.of("v"));
  }

  @Test
  void everyFormSharesOneFailureAndTheNextCallerStartsAfresh() {
    var cache = cache();
    CompletableFuture<Object> stage = new CompletableFuture<>();
    var first = cache.getAsyncFrom("k", () -> stage);
    var second = Task.start(() -> cache.get("k", GetWithLoaderTest::notCalled)).awaitBlocked();
    var third = cache.getAsync("k", GetWithLoaderTest::notCalled);
    var failure = new IOException();
    stage.completeExceptionally(failure);

    assertThat(List.of(failureOf(first), second.failure(), failureOf(third)))
        .allSatisfy(
            thrown ->
                assertThat(thrown).isInstanceOf(CacheLoaderException.class).hasCause(failure));
    assertThat(cache.stats().loadExceptionCount()).isOne();
    assertThat(cache.get("k", () -> "v")).isEqualTo("v");
  }

  @Test
  void theCauseOfAFailureIsWhatTheLoaderThrewThoughThatIsACacheLoaderException() {
    var nested = new CacheLoaderException("of another cache");
    Callable<Object> loader =
        () -> {
          throw nested;
        };
    assertThatThrownBy(() -> cache().get("k", loader)).cause().isSameAs(nested);
  }

  @ParameterizedTest
  @MethodSource("overrulers")
  void aChangeOverrulesTheLoadAndDoesNotWaitForIt(Mutator mutator) {
    var cache = cache(LISTENER);
    var load = parking.start(() -> cache.get("k", () -> parking.parkThen("loaded")));
    mutator.apply(cache, "new");
    parking.release();
    assertThat(load.join()).isEqualTo("loaded");
    assertThat(contents(cache)).isEqualTo(mutator.result());
  }

  @ParameterizedTest
  @MethodSource("overrulers")
  void aChangeOverrulesAStageAndNoLaterReaderJoinsIt(Mutator mutator) {
    var cache = cache();
    CompletableFuture<Object> stage = new CompletableFuture<>();
    var load = cache.getAsyncFrom("k", () -> stage);
    mutator.apply(cache, "new");
    assertThat(cache.get("k", () -> "new")).isEqualTo("new");
    stage.complete("loaded");
    assertThat(load.join()).isEqualTo("loaded");
    assertThat(cache.get("k")).isEqualTo("new");
  }

  static Stream<Mutator> overrulers() {
    return Mutator.all().filter(each -> each.actsOn(false) && each != Mutator.COMPUTE_IF_ABSENT);
  }

  @Test
  void nullIsReturnedAndNotStored() {
    var cache = cache(LISTENER);
    assertThat(cache.get("k", () -> null)).isNull();
    assertThat(cache.getAsyncFrom("k", () -> CompletableFuture.completedFuture(null)).join())
        .isNull();
    assertThat(cache.getAsync("k")).isCompletedWithValue(null);
    assertThat(cache.size()).isZero();
    assertThat(events.heard).isEmpty();
  }

  @Test
  void aValueOfTheWrongTypeOrAMissingStageIsTheLoadersFailure() {
    @SuppressWarnings("unchecked")
    var cache =
        (SatsumaCache<String, Object>)
            (SatsumaCache<?, ?>)
                create(this.<String, String>bare().setTypes(String.class, String.class));
    assertThatThrownBy(() -> cache.get("k", () -> 1)).hasCauseInstanceOf(ClassCastException.class);
    assertThat(failureOf(cache.getAsyncFrom("k", () -> CompletableFuture.completedFuture(1))))
        .hasCauseInstanceOf(ClassCastException.class);
    assertThat(failureOf(cache.getAsyncFrom("k", () -> null)))
        .hasMessageContaining("null instead of a stage");
    assertThat(cache.size()).isZero();
  }

  @Test
  void aLoaderThatAsksForItsOwnKeyFailsInsteadOfHanging() {
    var cache = cache();
    assertThatThrownBy(() -> cache.get("k", () -> cache.get("k", () -> "inner")))
        .hasCauseInstanceOf(IllegalStateException.class);
  }

  @Test
  void anInterruptedLoaderKeepsItsFlagAndAWaiterTakesOver() {
    var cache = cache();
    Callable<Object> interruptible =
        () -> {
          parking.parkInterruptibly();
          return "first";
        };
    var first =
        parking.start(
            () ->
                catchThrowable(() -> cache.get("k", interruptible)) != null
                    && Thread.interrupted());
    var second = Task.start(() -> cache.get("k", () -> "second")).awaitBlocked();
    first.interrupt();
    assertThat(first.join()).isTrue();
    assertThat(second.join()).isEqualTo("second");
  }

  @Test
  void getAsyncLoadsOnTheExecutorAndCancellingOneFutureDisturbsNoOther() {
    var cache = cache();
    var cancelled = cache.getAsync("k", () -> "v");
    var kept = cache.getAsync("k", GetWithLoaderTest::notCalled);
    cancelled.cancel(true);
    assertThat(kept).isNotDone();
    executor.runAll();
    assertThat(kept.join()).isEqualTo("v");
    assertThat(cache.getAsync("k", GetWithLoaderTest::notCalled)).isCompletedWithValue("v");
  }

  @Test
  void getAsyncWithoutALoaderReadsThrough() {
    var cache = cache(LOADER);
    backend.data.put("k", "v");
    var future = cache.getAsync("k");
    assertThat(backend.calls).isEmpty();
    executor.runAll();
    assertThat(future.join()).isEqualTo("v");
  }

  @Test
  void getAsyncLeavesExpiryListenersToAnotherThread() {
    var cache = cache(TEN_SECONDS, LISTENER);
    cache.put("k", "old");
    advance(10);
    events.hook = event -> parking.park();
    var future = cache.getAsyncFrom("k", () -> CompletableFuture.completedFuture("new"));
    assertThat(future).isNotDone();
    parking.release();
    assertThat(await(future)).isEqualTo("new");
    assertThat(events.heard)
        .containsExactly("CREATED k=old", "EXPIRED k=old was old", "CREATED k=new");
  }

  @Test
  void getAsyncRunsWithTheCallersContextClassLoaderAsGetDoes() {
    var cache = cache(BY_REFERENCE);
    ClassLoader own = Thread.currentThread().getContextClassLoader();
    ClassLoader application = new ClassLoader(own) {};
    var caller =
        Task.start(
            () -> {
              Thread.currentThread().setContextClassLoader(application);
              return cache.getAsync("k", () -> Thread.currentThread().getContextClassLoader());
            });
    var future = caller.join();
    executor.runAll();
    assertThat(future.join()).isSameAs(application);
  }

  @Test
  void aCloseFailsTheFuturesAndTheQueuedLoaderNeverRuns() {
    var cache = cache();
    AtomicInteger calls = new AtomicInteger();
    var queued = cache.getAsync("a", calls::incrementAndGet);
    var staged = cache.getAsyncFrom("b", CompletableFuture::new);
    cache.close();
    assertThat(failureOf(queued)).hasMessageContaining("is closed");
    assertThat(failureOf(staged)).hasMessageContaining("is closed");
    executor.runAll();
    assertThat(calls).hasValue(0);
  }
}
