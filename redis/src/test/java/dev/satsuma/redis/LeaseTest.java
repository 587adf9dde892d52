package dev.satsuma.redis;

import static dev.satsuma.redis.Nodes.eventually;
import static dev.satsuma.redis.Nodes.inBackground;
import static dev.satsuma.redis.Nodes.warm;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.satsuma.jcache.SatsumaConfiguration;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Consumer;
import java.util.function.Function;
import javax.cache.Cache;
import javax.cache.expiry.ExpiryPolicy;
import javax.cache.integration.CacheLoader;
import javax.cache.integration.CacheLoaderException;
import javax.cache.processor.EntryProcessorException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Processors and loads across nodes. */
class LeaseTest extends OnOneServer {
  private final Pause pause = new Pause();
  private final AtomicInteger loads = new AtomicInteger();
  private final List<Set<String>> bulkLoads = new CopyOnWriteArrayList<>();

  private Consumer<SatsumaConfiguration<String, String>> loading(
      Function<String, String> function) {
    CacheLoader<String, String> loader =
        new CacheLoader<>() {
          @Override
          public String load(String key) {
            loads.incrementAndGet();
            return function.apply(key);
          }

          @Override
          public Map<String, String> loadAll(Iterable<? extends String> keys) {
            Map<String, String> values = new HashMap<>();
            keys.forEach(key -> values.put(key, load(key)));
            bulkLoads.add(values.keySet());
            return values;
          }
        };
    return c -> c.setReadThrough(true).setCacheLoaderFactory(() -> loader);
  }

  private String slowly(String value) {
    pause.block();
    return value;
  }

  private Future<Object> holdAndSet(Cache<String, String> cache, String value) {
    Future<Object> holder =
        inBackground(
            () ->
                cache.invoke(
                    "k",
                    (entry, arguments) -> {
                      entry.setValue(slowly(value));
                      return null;
                    }));
    pause.awaitArrival();
    return holder;
  }

  @Test
  void aWriteWaitsForAnotherNodesProcessorAndAReadDoesNot() throws Exception {
    Cache<String, String> other = node();
    other.put("k", "first");
    Future<Object> holder = holdAndSet(node(), "processed");

    Future<String> writer = inBackground(() -> other.getAndPut("k", "last"));
    eventually(() -> assertThat(redis.keys("*:turn")).hasSize(1));
    assertThat(other.get("k")).isEqualTo("first");
    pause.resume();

    holder.get();
    assertThat(writer.get()).isEqualTo("processed");
    eventually(() -> assertThat(redis.keys("*")).containsExactly("satsuma:c:{s:k}"));
  }

  @Test
  void aSlowProcessorsLeaseIsRenewed() throws Exception {
    Future<Object> holder = holdAndSet(node(c -> c.setSharedOption("lease", "4s")), "v");
    redis.call("PERSIST", "satsuma:c:{s:k}:lease");
    eventually(() -> assertThat((Long) redis.call("PTTL", "satsuma:c:{s:k}:lease")).isPositive());
    pause.resume();
    holder.get();
  }

  @Test
  void aProcessorThatThrowsLeavesNoLease() {
    Cache<String, String> cache = node(c -> c.setSharedOption("lease", "1h"));
    assertThatThrownBy(
            () ->
                cache.invoke(
                    "k",
                    (entry, arguments) -> {
                      entry.setValue("v");
                      throw new ArithmeticException();
                    }))
        .isInstanceOf(EntryProcessorException.class);
    eventually(() -> assertThat(redis.keys("*")).isEmpty());
  }

  @Test
  void waitingForOneselfFailsAtOnce() {
    var self = new AtomicReference<Cache<String, String>>();
    Cache<String, String> cache = node(loading(key -> self.get().get(key)));
    self.set(cache);
    assertThatThrownBy(() -> cache.invoke("k", (entry, arguments) -> cache.remove("k")))
        .hasRootCauseInstanceOf(IllegalStateException.class);
    assertThatThrownBy(() -> cache.get("k")).hasRootCauseInstanceOf(IllegalStateException.class);
    assertThatThrownBy(() -> cache.getAll(Set.of("k")))
        .hasRootCauseInstanceOf(IllegalStateException.class);
  }

  @Test
  void bulkWritesUnderLeasesDoNotDeadlock() throws Exception {
    List<Future<?>> writers = new ArrayList<>();
    for (int seed = 0; seed < 2; seed++) {
      Cache<Integer, Integer> cache = node();
      new RecordingListener().listenTo(cache); // So that the writes take leases.
      var random = new Random(seed);
      writers.add(
          inBackground(
              () -> {
                for (int round = 0; round < 30; round++) {
                  Map<Integer, Integer> batch = new LinkedHashMap<>();
                  random.ints(8, 0, 10).forEach(key -> batch.put(key, key));
                  cache.putAll(batch);
                }
                return null;
              }));
    }
    for (Future<?> writer : writers) {
      writer.get();
    }
    eventually(() -> assertThat(redis.keys("*")).hasSize(10));
  }

  @Test
  void aBulkWriteWithListenersTakesItsLeasesTogether() {
    Cache<String, String> cache = node();
    List<Integer> leasesSeen = new ArrayList<>();
    Cache<String, String> watched =
        node(
            c ->
                c.setExpiryPolicyFactory(
                    () -> new Watcher(() -> leasesSeen.add(redis.keys("*:lease").size()))));
    new RecordingListener().listenTo(watched);
    watched.putAll(Map.of("a", "1", "b", "2", "c", "3"));
    assertThat(leasesSeen).containsExactly(3, 3, 3);
    assertThat(cache).hasSize(3);
  }

  /** An expiry policy that sets no deadline, and runs a task for each creation. */
  private record Watcher(Runnable task) implements ExpiryPolicy {
    @Override
    public javax.cache.expiry.Duration getExpiryForCreation() {
      task.run();
      return javax.cache.expiry.Duration.ETERNAL;
    }

    @Override
    public javax.cache.expiry.Duration getExpiryForAccess() {
      return null;
    }

    @Override
    public javax.cache.expiry.Duration getExpiryForUpdate() {
      return null;
    }
  }

  @Test
  void aReaderAfterItsOwnNodesProcessorDoesNotWaitForTheOldLoad() throws Exception {
    Cache<String, String> cache =
        node(loading(key -> loads.get() == 1 ? slowly("stale") : "fresh"));
    Future<String> early = inBackground(() -> cache.get("k"));
    pause.awaitArrival();
    cache.invoke(
        "k",
        (entry, arguments) -> {
          entry.remove();
          return null;
        });
    assertThat(cache.get("k")).isEqualTo("fresh");
    pause.resume();
    assertThat(early.get()).isEqualTo("stale");
    assertThat(cache.get("k")).isEqualTo("fresh");
  }

  @Test
  void concurrentMissesLoadOnceAcrossTheNodes() throws Exception {
    List<Future<String>> readers = new ArrayList<>();
    List<Cache<String, String>> caches = new ArrayList<>();
    for (int i = 0; i < 3; i++) {
      caches.add(node(loading(key -> slowly("loaded"))));
    }
    long misses = redis.statistic("keyspace_misses");
    for (Cache<String, String> cache : caches) {
      readers.add(inBackground(() -> cache.get("k")));
      readers.add(inBackground(() -> cache.get("k")));
      readers.add(inBackground(() -> cache.getAll(Set.of("k")).get("k")));
    }
    pause.awaitArrival();
    eventually(() -> assertThat(redis.statistic("keyspace_misses")).isGreaterThan(misses + 40));
    pause.resume();

    for (Future<String> reader : readers) {
      assertThat(reader.get()).isEqualTo("loaded");
    }
    assertThat(loads).hasValue(1);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "put",
        "putIfAbsent",
        "invoke",
        "remove",
        "removeKeys",
        "removeAll",
        "clear",
        "flush"
      })
  void aLoadNeverOverwritesAnotherNodesLaterWrite(String write) throws Exception {
    Cache<String, String> loader = node(loading(key -> slowly("stale")));
    Cache<String, String> other = node();
    Future<String> single = inBackground(() -> loader.get("k"));
    pause.awaitArrival();
    switch (write) {
      case "put" -> other.put("k", "fresh");
      case "putIfAbsent" -> other.putIfAbsent("k", "fresh");
      case "invoke" ->
          other.invoke(
              "k",
              (entry, arguments) -> {
                entry.setValue("fresh");
                return null;
              });
      case "remove" -> other.remove("k");
      case "removeKeys" -> other.removeAll(Set.of("k"));
      case "removeAll" -> other.removeAll();
      case "clear" -> other.clear();
      default -> redis.call("FLUSHALL");
    }
    String written = other.get("k");
    pause.resume();

    assertThat(single.get()).isEqualTo("stale");
    assertThat(other.get("k")).isEqualTo(written).isNotEqualTo("stale");
  }

  @Test
  void aReaderAfterAnotherNodesRemoveDoesNotTakeTheOldLoadsResult() throws Exception {
    Cache<String, String> cache =
        node(loading(key -> loads.get() == 1 ? slowly("stale") : "fresh"));
    Future<String> early = inBackground(() -> cache.get("k"));
    pause.awaitArrival();
    node().remove("k");
    long misses = redis.statistic("keyspace_misses");
    Future<String> late = inBackground(() -> cache.get("k"));
    eventually(() -> assertThat(redis.statistic("keyspace_misses")).isGreaterThan(misses));
    pause.resume();

    assertThat(early.get()).isEqualTo("stale");
    assertThat(late.get()).isEqualTo("fresh");
  }

  @Test
  void aBulkLoadTakesTheFreeKeysInOneCallAndWaitsForTheRest() throws Exception {
    Cache<String, String> slow = node(loading(key -> slowly("theirs")));
    Cache<String, String> bulk = node(loading(key -> "ours"));
    var listener = new RecordingListener();
    listener.listenTo(bulk);
    Future<String> single = inBackground(() -> slow.get("b"));
    pause.awaitArrival();
    Future<Map<String, String>> all = inBackground(() -> bulk.getAll(Set.of("a", "b", "c")));
    eventually(() -> assertThat(bulkLoads).containsExactly(Set.of("a", "c")));
    pause.resume();

    assertThat(all.get()).isEqualTo(Map.of("a", "ours", "b", single.get(), "c", "ours"));
    eventually(
        () ->
            assertThat(listener.events)
                .containsExactlyInAnyOrder(
                    "CREATED a null ours", "CREATED b null theirs", "CREATED c null ours"));
  }

  @Test
  void aFailedLoadLetsAnotherNodeLoad() {
    Cache<String, String> failing =
        node(loading(key -> "x".substring(2)).andThen(c -> c.setSharedOption("lease", "1h")));
    assertThatThrownBy(() -> failing.get("k")).isInstanceOf(CacheLoaderException.class);
    assertThat(node(loading(key -> "v")).get("k")).isEqualTo("v");
  }

  @Test
  void anOldEntryIsRefreshedOnceAcrossTheNodesWhileBothReadIt() {
    var nanos = new AtomicLong();
    var refreshing =
        loading(key -> slowly("new"))
            .andThen(
                c ->
                    c.setRefreshAfterWrite(Duration.ofHours(1)).setTickerFactory(() -> nanos::get));
    Cache<String, String> one = node(refreshing);
    Cache<String, String> two = node(refreshing);
    one.put("k", "old");
    warm(one, "k");
    warm(two, "k");
    assertThat(loads).hasValue(0);

    nanos.addAndGet(TimeUnit.HOURS.toNanos(1));
    assertThat(one.get("k")).isEqualTo("old");
    pause.awaitArrival();
    assertThat(two.get("k")).isEqualTo("old");
    pause.resume();

    eventually(() -> assertThat(two.get("k")).isEqualTo("new"));
    assertThat(loads).hasValue(1);
  }
}
