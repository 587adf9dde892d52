package dev.satsuma.redis;

import static dev.satsuma.redis.Nodes.eventually;
import static dev.satsuma.redis.Nodes.inBackground;
import static dev.satsuma.redis.Nodes.warm;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.satsuma.jcache.SatsumaConfiguration;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.Set;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import javax.cache.Cache;
import javax.cache.configuration.MutableCacheEntryListenerConfiguration;
import javax.cache.event.CacheEntryCreatedListener;
import javax.cache.expiry.CreatedExpiryPolicy;
import org.junit.jupiter.api.Test;

/** What runs while keys are held, which waits end, and whose result is shared. */
class LoadRulesTest extends OnOneServer {
  private final Database database = new Database();
  private final Pause pause = new Pause();
  private final AtomicLong nanos = new AtomicLong();

  private Cache<String, String> refreshing(Consumer<SatsumaConfiguration<String, String>> more) {
    Cache<String, String> cache =
        node(
            more.andThen(
                c ->
                    database.readThrough(
                        c.setRefreshAfterWrite(Duration.ofMinutes(50))
                            .setTickerFactory(() -> nanos::get))));
    cache.put("k", "old");
    warm(cache, "k");
    nanos.addAndGet(TimeUnit.MINUTES.toNanos(57));
    return cache;
  }

  private static void onCreated(Cache<String, String> cache, Consumer<String> action) {
    CacheEntryCreatedListener<String, String> listener =
        events -> events.forEach(event -> action.accept(event.getKey()));
    cache.registerCacheEntryListener(
        new MutableCacheEntryListenerConfiguration<>(() -> listener, null, false, true));
  }

  @Test
  void listenersRunAfterEveryLeaseOfABulkCallHasEnded() {
    Cache<String, String> cache = node(database::readAndWriteThrough);
    List<List<String>> leases = new ArrayList<>();
    onCreated(cache, key -> leases.add(redis.keys("*:lease")));
    database.rows.putAll(Map.of("a", "1", "b", "2"));

    cache.getAll(Set.of("a", "b", "omitted"));
    cache.putAll(Map.of("c", "3", "d", "4"));

    assertThat(leases).hasSize(4).allMatch(List::isEmpty);
  }

  @Test
  void oneCallersListenerDoesNotDelayAnotherWhoJoinedItsLoad() throws Exception {
    Cache<String, String> cache = node(database::readThrough);
    var listening = new Pause();
    onCreated(cache, key -> listening.block());
    database.rows.put("k", "v");
    database.onLoad = pause::block;
    Future<String> first = inBackground(() -> cache.get("k"));
    pause.awaitArrival();
    Future<String> second = Nodes.waitingIn("KeyLoader", () -> cache.get("k"));
    pause.resume();

    assertThat(second.get()).isEqualTo("v");
    listening.resume();
    assertThat(first.get()).isEqualTo("v");
  }

  @Test
  void aProcessorMayClearItsCache() {
    Cache<String, String> cache = node();
    cache.put("other", "v");
    Operation.change(cache, entry -> cache.clear());
    assertThat(cache).isEmpty();
  }

  @Test
  void closingACacheEndsItsWaitsForOtherNodes() {
    Cache<String, String> cache =
        node(c -> database.readThrough(c.setSharedOption("leaseWait", "1h")));
    redis.call("SET", "satsuma:c:{s:put}:lease", "Hother");
    redis.call("SET", "satsuma:c:{s:load}:lease", "Lother");
    long tracked = redis.statistic("tracking_total_keys");
    List<Future<?>> waiters =
        List.of(
            inBackground(() -> cache.getAndPut("put", "v")), inBackground(() -> cache.get("load")));
    eventually(() -> assertThat(redis.statistic("tracking_total_keys")).isEqualTo(tracked + 2));

    cache.close();

    assertThat(waiters)
        .allSatisfy(each -> assertThatThrownBy(each::get).hasMessageContaining("is closed"));
  }

  @Test
  void aRefreshThatAWriteOvertakesInTheQueueIsNotRun() {
    Queue<Runnable> queued = new ConcurrentLinkedQueue<>();
    Cache<String, String> cache = refreshing(c -> c.setExecutorFactory(() -> queued::add));
    IntStream.range(0, 10).forEach(i -> cache.get("k"));
    assertThat(queued).hasSize(1);
    node().put("k", "written");

    queued.remove().run();

    assertThat(database.loads).hasValue(0);
  }

  @Test
  void refreshesThatKeepFailingAreSpacedOut() {
    database.goDown();
    Cache<String, String> cache = refreshing(c -> c.setExecutorFactory(() -> Runnable::run));

    IntStream.range(0, 10).forEach(i -> assertThat(cache.get("k")).isEqualTo("old"));
    assertThat(database.loads).hasValue(2);
    nanos.addAndGet(TimeUnit.HOURS.toNanos(1));
    IntStream.range(0, 10).forEach(i -> cache.get("k"));
    assertThat(database.loads).hasValue(3);
  }

  @Test
  void aRefreshThatFindsNothingRemovesTheEntry() {
    Cache<String, String> cache = refreshing(c -> {});
    var listener = new RecordingListener();
    listener.listenTo(cache);

    assertThat(cache.get("k")).isEqualTo("old");

    eventually(() -> assertThat(listener.events).containsExactly("REMOVED k old old"));
    assertThat(redis.keys("*")).isEmpty();
  }

  @Test
  void aRefreshThatOutlastsItsEntryIsStoredAsANewOne() {
    database.rows.put("k", "fresh");
    database.onLoad = pause::block;
    Cache<String, String> cache =
        refreshing(
            c ->
                c.setExpiryPolicyFactory(
                    CreatedExpiryPolicy.factoryOf(javax.cache.expiry.Duration.ONE_HOUR)));
    // The entry's deadline is in the past by the time that the refresh has seen it.
    redis.call("SETRANGE", "satsuma:c:{s:k}", 10, "\0\0\0\0\0\0\0\1");
    eventually(
        () -> {
          cache.get("k");
          nanos.addAndGet(TimeUnit.MINUTES.toNanos(57));
          cache.get("k");
          assertThat(database.loads).hasValue(1);
        });
    redis.call("DEL", "satsuma:c:{s:k}");
    pause.resume();

    eventually(() -> assertThat((Long) redis.call("TTL", "satsuma:c:{s:k}")).isGreaterThan(3000));
    assertThat(cache.get("k")).isEqualTo("fresh");
    assertThat(database.loads).hasValue(1);
  }

  @Test
  void aKeyThatAnotherNodesBulkLoadLeavesOutIsLoadedSingly() throws Exception {
    Cache<String, String> bulk = node(database::readThrough);
    Cache<String, String> single = node(database::readThrough);
    database.onLoad = pause::block;
    Future<Map<String, String>> all = inBackground(() -> bulk.getAll(Set.of("k")));
    pause.awaitArrival();
    database.rows.put("k", "v");
    Future<String> one = inBackground(() -> single.get("k"));
    pause.resume();

    assertThat(all.get()).isEmpty();
    assertThat(one.get()).isEqualTo("v");
  }

  /** Stays in its first decoding until the test ends. */
  public static final class StuckCodec implements Codec<String> {
    static final Pause PAUSE = new Pause();
    static volatile ClassLoader context;

    @Override
    public byte[] encode(String value) {
      return value.getBytes(UTF_8);
    }

    @Override
    public String decode(byte[] bytes, ClassLoader classLoader) {
      context = Thread.currentThread().getContextClassLoader();
      PAUSE.block();
      return "";
    }
  }

  @Test
  void oneCachesEventsAreDecodedWithItsClassLoaderAndHoldUpNoOthers() {
    Cache<String, String> stuck =
        node(
            c ->
                c.setSharedOption("timeout", "1m")
                    .setSharedOption("codec", StuckCodec.class.getName()));
    new RecordingListener().listenTo(stuck);
    var listener = new RecordingListener();
    listener.listenTo(nodes.open(redis.uri(), "d", c -> c.setSharedOption("timeout", "1m")));

    node(c -> c.setSharedOption("codec", TextCodec.class.getName())).put("k", "v");
    StuckCodec.PAUSE.awaitArrival();
    nodes.open(redis.uri(), "d", c -> {}).put("k", "v");

    eventually(() -> assertThat(listener.events).hasSize(1));
    StuckCodec.PAUSE.resume();
    assertThat(StuckCodec.context).isSameAs(stuck.getCacheManager().getClassLoader());
  }
}
