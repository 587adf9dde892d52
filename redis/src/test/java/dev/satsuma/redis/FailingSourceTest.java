package dev.satsuma.redis;

import static dev.satsuma.redis.Nodes.eventually;
import static dev.satsuma.redis.Nodes.inBackground;
import static dev.satsuma.redis.Nodes.warm;
import static java.util.concurrent.TimeUnit.SECONDS;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.satsuma.jcache.AsyncCacheLoader;
import dev.satsuma.jcache.SatsumaCache;
import dev.satsuma.jcache.SatsumaConfiguration;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import javax.cache.Cache;
import javax.cache.integration.CacheLoaderException;
import javax.cache.integration.CompletionListenerFuture;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The options for a source that is slow or down, across nodes. */
class FailingSourceTest extends OnOneServer {
  private final Database database = new Database();
  private final Pause pause = new Pause();
  private final AtomicLong nanos = new AtomicLong();

  @SuppressWarnings("unchecked")
  private SatsumaCache<String, String> loading(
      Consumer<SatsumaConfiguration<String, String>> settings) {
    return node(settings.andThen(
            c ->
                database.readThrough(
                    c.setSharedOption("lease", "1h").setTickerFactory(() -> nanos::get))))
        .unwrap(SatsumaCache.class);
  }

  private static void keepStale(SatsumaConfiguration<String, String> configuration) {
    configuration.setExpireAfterWrite(Duration.ofHours(1)).setStaleIfError(Duration.ofHours(1));
  }

  /** Does what Redis does when an entry's time is up. */
  private static void expire(String... keys) {
    for (String key : keys) {
      assertThat(redis.call("DEL", "satsuma:c:{s:" + key + "}")).isEqualTo(1L);
    }
  }

  @Test
  void aStaleValueAnswersOnlyALoadingReadThatFailsOnAnyNode() {
    loading(FailingSourceTest::keepStale).put("k", "stale");
    assertThat((Long) redis.call("TTL", "satsuma:c:{s:k}:stale")).isBetween(7000L, 7200L);
    expire("k");
    database.goDown();
    SatsumaCache<String, String> other =
        loading(
            c -> {
              keepStale(c);
              c.setStatisticsEnabled(true);
            });

    assertThat(other.get("k")).isEqualTo("stale");
    assertThat(other.getAll(Set.of("k"))).containsEntry("k", "stale");
    assertThat(other.<String>invoke("k", (entry, none) -> entry.getValue())).isEqualTo("stale");
    assertThat(
            other.getAsyncFrom("k", () -> CompletableFuture.failedFuture(new IOException())).join())
        .isEqualTo("stale");
    assertThat(other.stats().staleHitCount()).isEqualTo(4);

    assertThat(other.containsKey("k")).isFalse();
    assertThat(other).isEmpty();
    assertThat(other.replace("k", "v")).isFalse();
    assertThat(node().get("k")).isNull();
    assertThatThrownBy(() -> other.getAll(Set.of("k", "never cached")))
        .isInstanceOf(CacheLoaderException.class);
  }

  @Test
  void readsBackOffWhileTheSourceIsDownAndThenFindItAgain() {
    SatsumaCache<String, String> cache = loading(FailingSourceTest::keepStale);
    cache.put("k", "stale");
    expire("k");
    database.goDown();

    IntStream.range(0, 10).forEach(i -> assertThat(cache.get("k")).isEqualTo("stale"));
    assertThat(database.loads).hasValue(1);
    nanos.addAndGet(SECONDS.toNanos(20));
    IntStream.range(0, 10).forEach(i -> assertThat(cache.get("k")).isEqualTo("stale"));
    assertThat(database.loads).hasValue(2);

    database.onLoad = () -> {};
    database.rows.put("k", "fresh");
    nanos.addAndGet(SECONDS.toNanos(20));
    assertThat(cache.get("k")).isEqualTo("fresh");
  }

  @ParameterizedTest
  @ValueSource(strings = {"put", "remove", "removeAll", "clear", "invoke", "invalidateIf", "gone"})
  void anyChangeOnAnotherNodeEndsAStaleValue(String change) {
    SatsumaCache<String, String> cache = loading(FailingSourceTest::keepStale);
    SatsumaCache<String, String> other = loading(c -> {});
    cache.put("k", "stale");
    expire("k");
    switch (change) {
      case "put" -> {
        other.put("k", "v");
        expire("k");
      }
      case "remove" -> other.remove("k");
      case "removeAll" -> other.removeAll();
      case "clear" -> other.clear();
      case "invoke" -> Operation.change(other, entry -> entry.remove());
      case "invalidateIf" -> other.invalidateIf((key, value) -> value.equals("stale"));
      default -> assertThat(other.get("k")).isNull();
    }
    database.goDown();

    assertThatThrownBy(() -> cache.get("k")).isInstanceOf(CacheLoaderException.class);
    assertThat(redis.keys("*:stale")).isEmpty();
  }

  @Test
  void aReadThatMovesADeadlineMovesTheStaleCopysToo() {
    loading(FailingSourceTest::keepStale).put("k", "v");
    loading(c -> c.setExpireAfterAccess(Duration.ofHours(5)).setStaleIfError(Duration.ofHours(1)))
        .get("k");

    assertThat(redis.keys("*}:*"))
        .hasSize(2)
        .allSatisfy(name -> assertThat((Long) redis.call("TTL", name)).isGreaterThan(21_000));
  }

  @Test
  void aLoadThatTimesOutIsInterruptedGivesUpItsLeaseAndIsNotStored() {
    var interrupted = new CountDownLatch(1);
    SatsumaCache<String, String> cache = loading(c -> c.setLoadTimeout(Duration.ofSeconds(1)));
    Callable<String> slow =
        () -> {
          assertThatThrownBy(new CountDownLatch(1)::await).isInstanceOf(InterruptedException.class);
          interrupted.countDown();
          return "late";
        };

    assertThatThrownBy(() -> cache.get("k", slow)).hasRootCauseInstanceOf(TimeoutException.class);

    Nodes.await(interrupted);
    assertThat(loading(c -> {}).get("k", () -> "fresh")).isEqualTo("fresh");
    assertThat(cache.get("k")).isEqualTo("fresh");
  }

  @Test
  void aStageThatTimesOutIsCancelledAndAStaleValueStandsIn() {
    SatsumaCache<String, String> cache =
        loading(c -> keepStale(c.setLoadTimeout(Duration.ofSeconds(1))));
    cache.put("k", "stale");
    expire("k");
    var source = new CompletableFuture<String>();

    assertThat(cache.getAsyncFrom("k", () -> source).join()).isEqualTo("stale");

    eventually(() -> assertThat(source).isCancelled());
    eventually(() -> assertThat(redis.call("GET", "satsuma:c:{s:k}:lease")).isEqualTo("R+"));
  }

  @Test
  void theTimeLimitCoversTheWaitForAnotherNodesLoad() {
    SatsumaCache<String, String> cache = loading(c -> c.setLoadTimeout(Duration.ofMillis(50)));
    redis.call("SET", "satsuma:c:{s:k}:lease", "Lother");

    assertThatThrownBy(() -> cache.get("k")).hasRootCauseInstanceOf(TimeoutException.class);
    assertThatThrownBy(() -> cache.getAll(Set.of("k")))
        .hasRootCauseInstanceOf(TimeoutException.class);
    assertThatThrownBy(() -> cache.getAsyncFrom("k", CompletableFuture::new).join())
        .hasRootCauseInstanceOf(TimeoutException.class);
    assertThat(database.loads).hasValue(0);
  }

  @Test
  void aStageIsOneLoadForAllNodesAndHoldsNoThread() {
    SatsumaCache<String, String> one = loading(c -> {});
    SatsumaCache<String, String> two = loading(c -> {});
    var source = new CompletableFuture<String>();
    List<CompletableFuture<String>> answers = new ArrayList<>();
    answers.add(one.getAsyncFrom("k", () -> source));
    for (SatsumaCache<String, String> cache : List.of(one, two, two)) {
      answers.add(cache.getAsyncFrom("k", () -> CompletableFuture.completedFuture("second load")));
      answers.add(cache.getAsync("k", () -> "second load"));
    }
    assertThat(answers).noneMatch(CompletableFuture::isDone);

    source.complete("v");

    assertThat(answers).map(CompletableFuture::join).containsOnly("v");
  }

  @Test
  void aBulkStageLoadsTheFreeKeysAndThenTheOnesThatAnotherNodeGivesUp() throws Exception {
    List<Set<String>> calls = new CopyOnWriteArrayList<>();
    AsyncCacheLoader<String, String> loader =
        new AsyncCacheLoader<>() {
          @Override
          public CompletionStage<String> loadAsync(String key) {
            throw new AssertionError();
          }

          @Override
          public CompletionStage<Map<String, String>> loadAllAsync(
              Iterable<? extends String> asked) {
            Set<String> keys = new HashSet<>();
            asked.forEach(keys::add);
            calls.add(keys);
            return CompletableFuture.supplyAsync(
                () -> keys.stream().collect(Collectors.toMap(key -> key, key -> "v")));
          }
        };
    Cache<String, String> cache = node(c -> c.setCacheLoaderFactory(() -> loader));
    redis.call("SET", "satsuma:c:{s:busy}:lease", "Lother");
    var done = new CompletionListenerFuture();
    cache.loadAll(Set.of("a", "b", "busy"), false, done);
    eventually(() -> assertThat(redis.keys("*}")).hasSize(2));
    redis.call("DEL", "satsuma:c:{s:busy}:lease");
    done.get();

    assertThat(calls).containsExactly(Set.of("a", "b"), Set.of("busy"));
    assertThat(cache).hasSize(3);
  }

  @Test
  void aRemovalOnAnotherNodeOverrulesAStageAndDoesNotWaitForIt() {
    var source = new CompletableFuture<String>();
    CompletableFuture<String> answer = loading(c -> {}).getAsyncFrom("k", () -> source);
    node().remove("k");
    source.complete("old");

    assertThat(answer.join()).isEqualTo("old");
    assertThat(redis.keys("*")).isEmpty();
  }

  @Test
  void dueKeysAreRefreshedTogetherAndAWriteDuringTheBatchWins() {
    SatsumaCache<String, String> cache =
        loading(c -> c.setRefreshAfterWrite(Duration.ofHours(1)).setRefreshBatch(100));
    Map<String, String> old =
        IntStream.range(0, 100).boxed().collect(Collectors.toMap(i -> "k" + i, i -> "old"));
    cache.putAll(old);
    old.keySet().forEach(key -> database.rows.put(key, "fresh"));
    database.onLoad = pause::block;
    cache.getAll(old.keySet());
    nanos.addAndGet(TimeUnit.HOURS.toNanos(1));

    assertThat(cache.getAll(old.keySet())).isEqualTo(old);
    eventually(() -> assertThat(database.loads).hasValue(100));
    node().put("k0", "written");
    pause.resume();

    eventually(() -> assertThat(redis.keys("*:lease")).isEmpty());
    // The leases end in Redis a moment before this node has dropped its near copies.
    eventually(
        () -> {
          assertThat(cache.getAll(old.keySet()).values()).filteredOn("fresh"::equals).hasSize(99);
          assertThat(cache.get("k0")).isEqualTo("written");
        });
    assertThat(database.bulkLoads).anyMatch(keys -> keys.size() > 1);
  }

  @Test
  void jitterSpreadsLifetimesAndNeitherItNorAReadLengthensOne() {
    SatsumaCache<String, String> cache =
        loading(
            c ->
                c.setExpireAfterWrite(Duration.ofHours(10))
                    .setExpireAfterAccess(Duration.ofHours(20))
                    .setExpiryJitter(0.5));
    Map<String, String> all =
        IntStream.range(0, 50).boxed().collect(Collectors.toMap(i -> "k" + i, i -> "v"));
    cache.putAll(all);
    List<String> names = redis.keys("*");
    Supplier<List<Long>> ttls =
        () -> names.stream().map(name -> (Long) redis.call("TTL", name)).toList();
    List<Long> before = ttls.get();
    cache.getAll(all.keySet());

    assertThat(before)
        .allMatch(ttl -> ttl > 17_000 && ttl <= 36_000)
        .anyMatch(ttl -> ttl < 27_000)
        .anyMatch(ttl -> ttl > 27_000);
    assertThat(ttls.get())
        .zipSatisfy(before, (now, then) -> assertThat(now).isBetween(then - 300, then + 1));
  }

  @Test
  void invalidateIfReachesEveryNodesCopiesLoadsAndListeners() throws Exception {
    SatsumaCache<String, String> cache = loading(c -> keepStale(c));
    SatsumaCache<String, String> other = loading(c -> keepStale(c));
    cache.putAll(Map.of("a", "bad", "b", "good", "expired", "good"));
    expire("expired");
    warm(other, "a", "b");
    redis.call("SET", "satsuma:c:{s:unreadable}", "?");
    var listener = new RecordingListener();
    listener.listenTo(other);
    database.rows.put("loading", "bad");
    database.onLoad = pause::block;
    Future<String> inFlight = inBackground(() -> other.get("loading"));
    pause.awaitArrival();

    cache.invalidateIf((key, value) -> value.equals("bad"));
    pause.resume();

    assertThat(inFlight.get()).isEqualTo("bad");
    assertThat(redis.keys("*}")).containsExactly("satsuma:c:{s:b}");
    eventually(() -> assertThat(listener.events).containsExactly("REMOVED a bad bad"));
    assertThat(other.containsKey("a")).isFalse();
    database.goDown();
    assertThat(other.get("expired")).isEqualTo("good");
  }
}
