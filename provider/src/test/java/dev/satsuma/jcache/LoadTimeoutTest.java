package dev.satsuma.jcache;

import static dev.satsuma.jcache.Feature.BY_REFERENCE;
import static dev.satsuma.jcache.Feature.LISTENER;
import static dev.satsuma.jcache.Feature.LOADER;
import static dev.satsuma.jcache.Feature.TEN_SECONDS;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import dev.satsuma.testing.Await;
import dev.satsuma.testing.Parking;
import dev.satsuma.testing.Task;
import java.time.Duration;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeoutException;
import java.util.function.BooleanSupplier;
import javax.cache.integration.CacheLoaderException;
import javax.cache.integration.CompletionListenerFuture;
import javax.cache.processor.EntryProcessorException;
import org.assertj.core.api.ThrowableAssert.ThrowingCallable;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

/**
 * A time limit keeps real time. Each load here hangs until the test releases it, so the outcome
 * does not depend on when the limit expires.
 */
class LoadTimeoutTest extends JCacheFixture {
  private final Parking hang = new Parking();

  private SatsumaConfiguration<String, Object> limited(Feature... features) {
    backend.hook = call -> hang.park();
    return with(features).setLoadTimeout(Duration.ofMillis(20)).setExecutorFactory(null);
  }

  @AfterEach
  void releaseTheLoads() {
    hang.release();
  }

  private static void assertTimesOut(ThrowingCallable call) {
    Throwable thrown = catchThrowable(call);
    boolean wrapped =
        thrown instanceof ExecutionException || thrown instanceof EntryProcessorException;
    assertThat(wrapped ? thrown.getCause() : thrown)
        .isInstanceOf(CacheLoaderException.class)
        .hasCauseInstanceOf(TimeoutException.class);
  }

  /** Repeats a call until its load has reached the source, as a slow thread may start too late. */
  private static void timeOutUntil(BooleanSupplier reached, ThrowingCallable call) {
    Await.until(
        "a load has started",
        () -> {
          assertTimesOut(call);
          return reached.getAsBoolean();
        });
  }

  @Test
  void everyKindOfCallerLeavesAHungLoad() {
    var cache = create(limited(LOADER));
    assertTimesOut(() -> cache.get("k"));
    assertTimesOut(() -> cache.getAll(Set.of("a", "b")));
    assertTimesOut(() -> cache.get("k", () -> hang.parkThen("v")));
    assertTimesOut(() -> cache.invoke("k", (entry, arguments) -> entry.getValue()));
    assertTimesOut(() -> cache.getAsync("c").get());
    assertTimesOut(() -> cache.getAsyncFrom("d", CompletableFuture::new).get());
    var loaded = new CompletionListenerFuture();
    cache.loadAll(Set.of("e"), true, loaded);
    assertTimesOut(loaded::get);
    assertThat(cache.stats().loadSuccessCount()).isZero();
    cache.close();
  }

  @Test
  void aReaderBehindAProcessorLeavesToo() {
    var cache = create(limited(LOADER));
    var processor = hang.start(() -> cache.invoke("k", (entry, arguments) -> hang.parkThen(null)));
    assertTimesOut(() -> cache.get("k"));
    hang.release();
    processor.join();
  }

  @Test
  void theLoadIsInterruptedAndItsLateResultIsNeitherStoredNorCounted() {
    var cache = create(limited(LOADER, LISTENER));
    backend.data.put("k", "late");
    CountDownLatch interrupted = new CountDownLatch(1);
    backend.hook =
        call -> {
          Await.until("the load is interrupted", Thread::interrupted);
          interrupted.countDown();
          hang.park();
        };
    timeOutUntil(() -> !backend.calls.isEmpty(), () -> cache.get("k"));
    Await.open(interrupted);
    hang.release();
    assertThat(contents(cache)).isEmpty();
    cache.close();
    Await.until("the loads have returned", () -> backend.closes.get() == 1);

    assertThat(events.heard).isEmpty();
    assertThat(cache.stats().loadSuccessCount()).isZero();
    assertThat(cache.stats().loadExceptionCount()).isPositive();
  }

  @Test
  void aStageIsCancelledAndTheNextCallerStartsAfresh() {
    StagedBackend source = new StagedBackend();
    var cache = create(limited(LOADER).setCacheLoaderFactory(() -> source));
    timeOutUntil(() -> source.calls.get() >= 2, () -> cache.get("k"));
    timeOutUntil(() -> source.stages.containsKey("bulk"), () -> cache.getAll(Set.of("bulk")));
    Await.until(
        "the stages are cancelled",
        () -> source.stages.values().stream().allMatch(CompletableFuture::isCancelled));
  }

  @Test
  void aStaleValueStandsInForALoadThatTimesOut() {
    var cache = create(limited(LOADER, TEN_SECONDS).setStaleIfError(Duration.ofMinutes(1)));
    cache.put("k", "old");
    advance(10);
    assertThat(cache.get("k")).isEqualTo("old");
  }

  @Test
  void aLoadWithinItsLimitIsAnOrdinaryLoadWithTheCallersClassLoader() {
    var cache = create(with(LISTENER, BY_REFERENCE).setLoadTimeout(Duration.ofDays(1)));
    ClassLoader application = new ClassLoader() {};
    var caller =
        Task.start(
            () -> {
              Thread.currentThread().setContextClassLoader(application);
              return cache.get("k", () -> Thread.currentThread().getContextClassLoader());
            });
    assertThat(caller.join()).isSameAs(application);
    assertThat(events.heard).hasSize(1);
    // The refusal goes to whichever of the two threads begins its wait last.
    assertThatThrownBy(() -> cache.get("own", () -> cache.get("own", () -> "inner")))
        .hasStackTraceContaining("its own loader");
  }
}
