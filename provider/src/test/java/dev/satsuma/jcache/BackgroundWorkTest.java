package dev.satsuma.jcache;

import static dev.satsuma.jcache.Feature.BY_REFERENCE;
import static dev.satsuma.jcache.Feature.LOADER;
import static dev.satsuma.jcache.Feature.REFRESH;
import static dev.satsuma.jcache.Feature.TEN_SECONDS;
import static org.assertj.core.api.Assertions.assertThat;

import dev.satsuma.testing.Await;
import dev.satsuma.testing.Parking;
import java.lang.ref.WeakReference;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.Executor;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.stream.IntStream;
import javax.cache.Cache;
import javax.cache.integration.CompletionListener;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The threads and queues behind {@code loadAll}, refresh and asynchronous listeners. */
class BackgroundWorkTest extends JCacheFixture {
  /** More than a cache runs at once on any machine that builds this. */
  private static final int MANY = 64 + 2 * Runtime.getRuntime().availableProcessors();

  private SatsumaCache<String, Object> onOwnThreads(Backend source, Feature... features) {
    return create(
        with(features)
            .setExecutorFactory(null)
            .setCacheLoaderFactory(() -> source)
            .setReadThrough(true));
  }

  private static CompletableFuture<Void> startLoadAll(Cache<String, ?> cache, String key) {
    CompletableFuture<Void> done = new CompletableFuture<>();
    cache.loadAll(
        Set.of(key),
        true,
        new CompletionListener() {
          @Override
          public void onCompletion() {
            done.complete(null);
          }

          @Override
          public void onException(Exception e) {
            done.completeExceptionally(e);
          }
        });
    return done.orTimeout(30, TimeUnit.SECONDS);
  }

  private static List<CompletableFuture<Void>> startMany(Cache<String, ?> cache) {
    return IntStream.range(0, MANY).mapToObj(i -> startLoadAll(cache, "outer" + i)).toList();
  }

  @ParameterizedTest
  @ValueSource(strings = {"another cache", "the same cache"})
  void loadAllsWhoseLoadersWaitForAnotherLoadAllFinish(String nestedIn) {
    var outer = onOwnThreads(backend);
    var inner = nestedIn.equals("the same cache") ? outer : onOwnThreads(new Backend());
    CountDownLatch allSubmitted = new CountDownLatch(1);
    backend.hook =
        call -> {
          if (call.startsWith("loadAll [outer")) {
            Await.open(allSubmitted);
            startLoadAll(inner, "inner of " + call).join();
          }
        };
    var loads = startMany(outer);
    allSubmitted.countDown();
    loads.forEach(CompletableFuture::join);
    assertThat(backend.calls).filteredOn(call -> call.startsWith("loadAll [outer")).hasSize(MANY);
  }

  @Test
  void aCacheWhoseSourceHasStalledDoesNotStarveAnother() {
    Parking stall = new Parking();
    backend.hook = call -> stall.park();
    var stalled = startMany(onOwnThreads(backend));

    startLoadAll(onOwnThreads(new Backend()), "k").join();

    assertThat(stalled).noneMatch(CompletableFuture::isDone);
    assertThat(backend.calls).as("calls at once").hasSizeLessThan(MANY);
    stall.release();
    stalled.forEach(CompletableFuture::join);
  }

  @Test
  void stalledRefreshesDoNotDelayALoadAllOfTheSameCache() {
    var cache = onOwnThreads(backend, REFRESH);
    Parking stall = new Parking();
    backend.hook =
        call -> {
          if (!call.startsWith("loadAll")) {
            stall.park();
          }
        };
    IntStream.range(0, MANY).forEach(i -> cache.put("k" + i, i));
    advance(3);
    IntStream.range(0, MANY).forEach(i -> cache.get("k" + i));
    backend.data.put("other", "v");

    startLoadAll(cache, "other").join();

    assertThat(cache.containsKey("other")).isTrue();
    cache.close();
    stall.release();
  }

  @Test
  void refreshesBehindAStalledExecutorHoldNoValuesAndDieWithTheirEntries() {
    var cache = create(with(LOADER, REFRESH, TEN_SECONDS, BY_REFERENCE).setMaximumSize(100));
    List<WeakReference<Object>> values = new ArrayList<>();
    for (int round = 0; round < 50; round++) {
      advance(10);
      for (int i = 0; i < 100; i++) {
        values.add(putNewValue(cache, "k" + i));
      }
      advance(3);
      IntStream.range(0, 100).forEach(i -> cache.get("k" + i));
    }
    assertThat(executor.pending()).as("tasks for 5,000 refreshes").isLessThan(200);
    Await.collecting(
        "only the cached values are left",
        () -> values.stream().filter(value -> !value.refersTo(null)).count() <= 100);
    executor.runAll();
    assertThat(backend.calls).hasSize(100);
  }

  private static WeakReference<Object> putNewValue(Cache<String, Object> cache, String key) {
    Object value = new Object();
    cache.put(key, value);
    return new WeakReference<>(value);
  }

  @ParameterizedTest
  @EnumSource(names = {"PUT", "REMOVE", "INVOKE_SET", "CLEAR"})
  void aRefreshThatWasOverruledWhileQueuedNeverReachesTheSource(Mutator mutator) {
    var cache = cache(LOADER, REFRESH);
    cache.put("k", "old");
    advance(3);
    cache.get("k");
    mutator.apply(cache, "new");
    executor.runAll();
    assertThat(backend.calls).isEmpty();
  }

  @Test
  void tasksOnTheUsersExecutorRunWithTheManagersClassLoaderAndGiveTheThreadsBack() {
    ClassLoader own = Thread.currentThread().getContextClassLoader();
    ClassLoader application = new ClassLoader(own) {};
    List<ClassLoader> seen = new ArrayList<>();
    backend.hook = call -> seen.add(Thread.currentThread().getContextClassLoader());
    events.hook = event -> seen.add(Thread.currentThread().getContextClassLoader());
    backend.data.put("k", "v");
    var cache =
        provider
            .getCacheManager(newUri(), application)
            .createCache(
                "c",
                with(LOADER, REFRESH).addCacheEntryListenerConfiguration(events.asynchronous()));

    loadAll(cache, Set.of("k"), true);
    advance(3);
    cache.get("k");
    executor.runAll();

    assertThat(seen).as("two loads and their events").hasSize(4).containsOnly(application);
    assertThat(Thread.currentThread().getContextClassLoader()).isSameAs(own);
  }

  @Test
  void aLoaderThatChangesItsClassLoaderDoesNotAffectTheNext() {
    Set<ClassLoader> seen = ConcurrentHashMap.newKeySet();
    backend.hook =
        call -> {
          seen.add(Thread.currentThread().getContextClassLoader());
          Thread.currentThread().setContextClassLoader(ClassLoader.getPlatformClassLoader());
        };
    var cache = onOwnThreads(backend);
    for (int i = 0; i < MANY; i++) {
      startLoadAll(cache, "k").join();
    }
    assertThat(seen).containsExactly(manager.getClassLoader());
  }

  @Test
  void aWorkerIsNotInTheThreadGroupOfTheCallerThatStartedIt() throws Exception {
    var cache = onOwnThreads(backend);
    CompletableFuture<ThreadGroup> workers = new CompletableFuture<>();
    backend.hook = call -> workers.complete(Thread.currentThread().getThreadGroup());
    ThreadGroup callers = new ThreadGroup("application");
    Thread caller = new Thread(callers, () -> startLoadAll(cache, "k").join());
    caller.start();
    caller.join();
    assertThat(workers.join()).isNotSameAs(callers);
  }

  @Test
  void anExecutorThatRefusesInItsOwnWayIsReportedToTheCompletionListener() {
    var refusal = new IllegalStateException("the application is stopping");
    Executor stopped =
        task -> {
          throw refusal;
        };
    var cache = create(with(LOADER).setExecutorFactory(() -> stopped));
    assertThat(loadAll(cache, Set.of("k"), true).calls)
        .singleElement()
        .satisfies(failure -> assertThat((Throwable) failure).hasCause(refusal));
  }

  /** The manager's timer also retires the readings of {@code clock=coarse}. */
  @Test
  void anExecutorThatBlocksWhenGivenASweepDoesNotStopTheManagersTimer() {
    CountDownLatch offered = new CountDownLatch(1);
    Semaphore room = new Semaphore(0);
    Executor full =
        task -> {
          offered.countDown();
          room.acquireUninterruptibly();
        };
    create(with(TEN_SECONDS).setExecutorFactory(() -> full)).addEvictionListener(notice -> {});
    Await.open(offered);
    try {
      cache(TEN_SECONDS).addEvictionListener(notice -> {});
      Await.until("the other cache is swept", () -> executor.pending() > 0);
    } finally {
      room.release();
    }
  }

  @Test
  void aWriterDeliversOnlyAFewOfTheEventsThatAStalledExecutorLeft() {
    var cache = cache();
    cache.registerCacheEntryListener(events.asynchronous());
    for (int i = 0; events.heard.isEmpty(); i++) {
      cache.put("k", i);
    }
    assertThat(events.heard).hasSizeLessThanOrEqualTo(16);
  }
}
