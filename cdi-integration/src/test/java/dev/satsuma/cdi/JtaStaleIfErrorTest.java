package dev.satsuma.cdi;

import static dev.satsuma.cdi.Store.UNREACHED;
import static java.util.concurrent.TimeUnit.SECONDS;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.satsuma.cdi.Call.Pause;
import dev.satsuma.jcache.SatsumaCache;
import dev.satsuma.jcache.SatsumaConfiguration;
import jakarta.transaction.TransactionManager;
import java.io.IOException;
import java.time.Duration;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicLong;
import javax.cache.CacheManager;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** {@code @CacheResult} on a Satsuma cache with {@code staleIfError}. */
class JtaStaleIfErrorTest {
  private static final Callable<Object> DOWN = Store.throwing(new IOException("down"));
  private static final Duration LOAD_TIMEOUT = Duration.ofMillis(200);
  private static final AtomicLong now = new AtomicLong();

  private final App app = JtaFixture.startWithNarayana(Store.class);
  private final Store store = app.get(Store.class);
  private final TransactionManager jta = app.get(TransactionManager.class);
  private SatsumaCache<Object, Object> cache;

  @BeforeEach
  void cacheAValueAndLetItExpire() throws Exception {
    cacheAValueAndLetItExpire(new SatsumaConfiguration<>());
  }

  private void useALoadTimeout() throws Exception {
    app.get(CacheManager.class).destroyCache("store");
    cacheAValueAndLetItExpire(new SatsumaConfiguration<>().setLoadTimeout(LOAD_TIMEOUT));
  }

  @SuppressWarnings("unchecked") // The API offers no typed way to unwrap.
  private void cacheAValueAndLetItExpire(SatsumaConfiguration<Object, Object> base)
      throws Exception {
    var configuration =
        base.setExpireAfterWrite(Duration.ofMinutes(1))
            .setStaleIfError(Duration.ofHours(1))
            .setTickerFactory(() -> now::get)
            .setStatisticsEnabled(true);
    cache =
        app.get(CacheManager.class).createCache("store", configuration).unwrap(SatsumaCache.class);
    store.put("k", "stale");
    pass(Duration.ofMinutes(2));
    app.warnings.clear();
  }

  @AfterEach
  void stop() {
    app.close();
  }

  private static void pass(Duration time) {
    now.addAndGet(time.toNanos());
  }

  @Test
  void theStaleValueStandsInUntilTheSourceIsBack() throws Exception {
    assertThat(store.find("k", DOWN)).isEqualTo("stale");
    assertThat(store.find("k", UNREACHED)).isEqualTo("stale");
    pass(Duration.ofMinutes(10));
    Thread caller = Thread.currentThread();
    assertThat(store.find("k", () -> Thread.currentThread().equals(caller))).isEqualTo(true);
    assertThat(store.find("k", UNREACHED)).isEqualTo(true);
    assertThat(cache.stats().missCount()).isEqualTo(3);
    assertThat(app.warnings).isEmpty();
  }

  @Test
  void withoutAStaleValueTheCallerGetsTheMethodsOwnException() {
    assertThatThrownBy(() -> store.find("other", DOWN)).isInstanceOf(IOException.class);
    pass(Duration.ofHours(1));
    assertThatThrownBy(() -> store.find("k", DOWN)).isInstanceOf(IOException.class);
  }

  @Test
  void aRemovalEndsTheStaleValueEvenDuringTheRun() {
    assertThatThrownBy(() -> store.find("k", () -> store.removeFirst("k", DOWN)))
        .isInstanceOf(IOException.class);
  }

  @Test
  void callersThatShareTheRunShareTheStaleValue() throws Exception {
    var pause = new Pause();
    var leader = pause.park(() -> store.find("k", () -> pause.pass(DOWN).call()));
    var waiter = Call.waiting(() -> store.find("k", UNREACHED));
    pause.open();
    assertThat(leader.result()).isEqualTo("stale");
    assertThat(waiter.result()).isEqualTo("stale");
  }

  @Test
  void aFailureThatAStaleValueAnswersIsNotCached() throws Exception {
    assertThat(store.findOrFail("k", DOWN)).isEqualTo("stale");
    assertThat(app.cache("failures")).isEmpty();
  }

  @Test
  void aFailedStageGetsTheStaleValue() throws Exception {
    var work = new CompletableFuture<Object>();
    var stage = store.findLater("k", () -> work);
    work.completeExceptionally(new IOException("down"));
    assertThat(stage).isCompletedWithValue("stale");
  }

  @Test
  void aRecursiveCallDoesNotWaitForItsOwnLoad() throws Exception {
    var call = Call.start(() -> store.find("k", () -> store.find("k", () -> "inner")));
    assertThat(call.result()).isEqualTo("inner");
  }

  @Test
  void aTransactionGetsTheStaleValueUnlessItHasChangedTheKey() throws Exception {
    jta.begin();
    try {
      assertThat(store.find("k", DOWN)).isEqualTo("stale");
      store.remove("k");
      assertThatThrownBy(() -> store.find("k", DOWN)).isInstanceOf(IOException.class);
    } finally {
      jta.rollback();
    }
  }

  @Test
  void aResultStillWaitsForItsCommit() throws Exception {
    jta.begin();
    store.find("a", () -> "rolled back");
    jta.rollback();
    jta.begin();
    store.find("b", () -> "committed");
    assertThat(Call.start(() -> store.find("b", () -> null)).result()).isNull();
    jta.commit();
    assertThat(store.find("a", () -> null)).isNull();
    assertThat(store.find("b", UNREACHED)).isEqualTo("committed");
  }

  @Test
  void aRunThatStoresNothingLeavesTheStaleValue() throws Exception {
    jta.begin();
    store.find("k", () -> "rolled back");
    jta.rollback();
    assertThat(Thread.interrupted()).isFalse();
    assertThatThrownBy(() -> store.find("k", Store.throwing(new InterruptedException())))
        .isInstanceOf(InterruptedException.class);
    assertThat(store.find("k", DOWN)).isEqualTo("stale");
  }

  @Test
  void aRunThatAChangeOvertookDoesNotKeepTheKeyFromTheNext() throws Exception {
    var pause = new Pause();
    var overtaken = new CompletableFuture<Call<Object>>();
    Callable<Object> read = () -> store.find("k", () -> pause.pass("old"));
    store.removeFirst("k", () -> overtaken.complete(pause.park(read)));
    assertThat(Call.start(() -> store.find("k", () -> "new")).result()).isEqualTo("new");
    pause.open();
    assertThat(overtaken.get().result()).isEqualTo("old");
    assertThat(store.find("k", UNREACHED)).isEqualTo("new");
  }

  @Test
  void aNullResultEndsTheStaleValue() throws Exception {
    assertThat(store.find("k", () -> null)).isNull();
    assertThatThrownBy(() -> store.find("k", DOWN)).isInstanceOf(IOException.class);
  }

  @Test
  void aDirectLoadTakesOverFromARunThatRollsBack() throws Exception {
    jta.begin();
    store.find("k", () -> "rolled back");
    var direct = cache.getAsync(App.key("k"), () -> "loaded");
    jta.rollback();
    assertThat(direct.get(25, SECONDS)).isEqualTo("loaded");
  }

  @Test
  void aRunThatFailsBesideAnotherGetsTheStaleValueToo() throws Exception {
    var slow = new CompletableFuture<Object>();
    jta.begin();
    var first = store.findLater("k", () -> slow);
    jta.commit();
    var second = store.findLater("k", () -> CompletableFuture.failedFuture(new IOException()));
    assertThat(second).isCompletedWithValue("stale");
    slow.complete("fresh");
    assertThat(first).isCompletedWithValue("fresh");
    assertThat(store.find("k", UNREACHED)).isEqualTo("fresh");
  }

  @Test
  void atTheLoadTimeoutThoseWhoWaitGetTheStaleValue() throws Exception {
    useALoadTimeout();
    var work = new CompletableFuture<Object>();
    var leader = store.findLater("k", () -> work);
    var waiter = store.findLater("k", () -> CompletableFuture.failedFuture(new IOException()));
    assertThat(waiter.get(25, SECONDS)).isEqualTo("stale");
    store.remove("k");
    work.completeExceptionally(new IOException("down"));
    assertThat(leader).isCompletedExceptionally();
  }

  @Test
  void theWaitForTheCommitDoesNotCountAgainstTheLoadTimeout() throws Exception {
    useALoadTimeout();
    jta.begin();
    long start = System.nanoTime();
    store.find("k", () -> "fresh");
    // The timeout goes by the system's clock, so a stalled machine makes the method itself late.
    assumeTrue(System.nanoTime() - start < LOAD_TIMEOUT.toNanos());
    var direct = cache.getAsync(App.key("k"), () -> "stale");
    assertThat(direct.get(25, SECONDS)).isEqualTo("stale");
    // The cache answers its callers before it cancels the load, and a commit between the two would
    // store nothing. So the commit waits until a later load has timed out as well.
    var later = cache.getAsyncFrom(App.key("later"), CompletableFuture::new);
    assertThat(later).failsWithin(25, SECONDS);
    jta.commit();
    assertThat(store.find("k", UNREACHED)).isEqualTo("fresh");
  }
}
