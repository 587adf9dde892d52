package dev.satsuma.redis;

import static dev.satsuma.redis.Nodes.eventually;
import static dev.satsuma.redis.Nodes.inBackground;
import static dev.satsuma.redis.Nodes.warm;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.Future;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import javax.cache.Cache;
import javax.cache.CacheException;
import javax.cache.expiry.AccessedExpiryPolicy;
import javax.cache.integration.CompletionListenerFuture;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A server that has reached its {@code maxmemory}. */
class FullServerTest extends OnOneServer {
  private final Database database = new Database();

  @AfterEach
  void makeRoom() {
    redis.call("CONFIG", "SET", "maxmemory", 0);
    redis.call("CONFIG", "SET", "maxmemory-policy", "noeviction");
  }

  private static void fill() {
    redis.call("CONFIG", "SET", "maxmemory", 1);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "noeviction",
        "volatile-lru",
        "volatile-lfu",
        "volatile-random",
        "volatile-ttl",
        "allkeys-lru",
        "allkeys-lfu",
        "allkeys-random"
      })
  void whateverAnOperationReportsIsWhatHappened(String policy) {
    Cache<String, String> admin = node(c -> c.setMaximumSize(0));
    Cache<String, String> plain = node(c -> c.setSharedOption("timeout", "1m"));
    Cache<String, String> heard = node(c -> c.setSharedOption("timeout", "1m"));
    new RecordingListener().listenTo(heard);
    Cache<String, String> through =
        node(c -> database.readAndWriteThrough(c.setSharedOption("timeout", "1m")));

    for (Cache<String, String> cache : List.of(plain, heard, through)) {
      for (Operation operation : Operation.values()) {
        makeRoom();
        admin.put("k", "old");
        database.rows.put("k", "old");
        cache.containsKey("other"); // Its reply follows the invalidation.
        redis.call("CONFIG", "SET", "maxmemory-policy", policy);
        fill();
        boolean evicted = redis.keys("*}").isEmpty();
        assertThat(evicted).isEqualTo(policy.startsWith("allkeys"));
        if (evicted) {
          checkWithoutTheEntry(operation, cache, admin);
          continue;
        }

        CacheException failure = operation.tryOn(cache);

        String as = operation + " gave " + failure;
        String stored = admin.get("k");
        if (failure != null && failure.toString().contains("CacheWriter has made")) {
          assertThat(policy).as(as).isNotEqualTo("noeviction");
          assertThat(database.rows.get("k")).as(as).isEqualTo(operation.row());
          assertThat(stored).as(as).isNull();
        } else if (failure != null) {
          assertThat(
                  operation.kind == Operation.Kind.STORE
                      || (operation.isAtomic() && !policy.equals("noeviction")))
              .as(as)
              .isTrue();
          assertThat(stored).as(as).isEqualTo("old");
          assertThat(database.rows).as(as).containsEntry("k", "old");
        } else if (cache.equals(through)) {
          assertThat(database.rows.get("k")).as(as).isEqualTo(operation.row());
          assertThat(stored)
              .as(as)
              .isEqualTo(operation.kind == Operation.Kind.STORE ? null : operation.result);
        } else {
          assertThat(stored).as(as).isEqualTo(operation.result);
        }
      }
    }
  }

  /** The policy has taken everything, and there is still no room. */
  private void checkWithoutTheEntry(
      Operation operation, Cache<String, String> cache, Cache<String, String> admin) {
    CacheException failure = operation.tryIgnoringAnswer(cache);
    String as = operation + " gave " + failure;
    assertThat(admin.get("k")).as(as).isNull();
    if (failure != null && !operation.isAtomic()) {
      assertThat(operation.kind).as(as).isEqualTo(Operation.Kind.STORE);
      assertThat(database.rows).as(as).containsEntry("k", "old");
    }
  }

  @Test
  void missesAreLoadedAndHitsMoveTheirDeadlines() {
    Cache<String, String> cache =
        node(
            c -> {
              database.readThrough(c);
              c.setExpiryPolicyFactory(
                  AccessedExpiryPolicy.factoryOf(javax.cache.expiry.Duration.ONE_HOUR));
            });
    node(c -> c.setExpireAfterWrite(Duration.ofMinutes(10))).put("k", "v");
    database.rows.putAll(Map.of("a", "1", "b", "2"));
    fill();

    assertThat(cache.get("k")).isEqualTo("v");
    assertThat((Long) redis.call("TTL", "satsuma:c:{s:k}")).isGreaterThan(3000);
    assertThat(cache.get("a")).isEqualTo("1");
    assertThat(cache.getAll(Set.of("a", "b", "c", "k")))
        .isEqualTo(Map.of("a", "1", "b", "2", "k", "v"));
    assertThat(cache.<String>invoke("a", (entry, none) -> entry.getValue())).isEqualTo("1");
    eventually(() -> assertThat(redis.keys("*")).hasSize(1));
    assertThat(logs.containing("OOM")).hasSize(1);
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aProcessorMayLoadAValueButNotSetIt(boolean storeByValue) {
    Cache<String, String> cache =
        node(
            c -> {
              database.readThrough(c);
              c.setStoreByValue(storeByValue);
            });
    database.rows.put("k", "v");
    fill();

    assertThat(cache.<String>invoke("k", (entry, none) -> entry.getValue())).isEqualTo("v");
    assertThat(cache.invokeAll(Set.of("k"), (entry, none) -> entry.getValue()).get("k").get())
        .isEqualTo("v");
    assertThatThrownBy(() -> Operation.change(cache, entry -> entry.setValue(entry.getValue())))
        .hasMessageContaining("OOM");
    eventually(() -> assertThat(redis.keys("*")).isEmpty());
  }

  @Test
  void aReloadThatFindsNoRoomLeavesNoOldValue() throws Exception {
    Cache<String, String> cache = node(database::readThrough);
    cache.put("k", "old");
    database.rows.put("k", "new");
    fill();
    var done = new CompletionListenerFuture();
    cache.loadAll(Set.of("k"), true, done);
    done.get();

    assertThat(cache.get("k")).isEqualTo("new");
  }

  @Test
  void aValueWithoutRoomBehindAWriterTakesTheOldEntryWithIt() {
    Cache<String, String> cache = node(database::readAndWriteThrough);
    Cache<String, String> other = node();
    cache.put("k", "old");
    warm(other, "k");
    redis.call("CONFIG", "SET", "maxmemory", redis.statistic("used_memory") + 1_000_000);
    String large = "x".repeat(3_000_000);

    cache.put("k", large);

    assertThat(database.rows.get("k")).hasSameSizeAs(large);
    eventually(() -> assertThat(other.get("k")).isNull());
    assertThat(cache.get("k")).hasSameSizeAs(large);
  }

  @Test
  void aLeaseLostBehindAWriterTakesTheOldEntryWithIt() {
    Cache<String, String> cache = node(database::writeThrough);
    Cache<String, String> plain = node();
    database.onWrite = () -> redis.call("DEL", "satsuma:c:{s:k}:lease");

    plain.put("k", "old");
    cache.put("k", "new");
    assertThat(redis.keys("*")).isEmpty();

    plain.put("k", "old");
    assertThatThrownBy(() -> Operation.change(cache, entry -> entry.setValue("new")))
        .hasMessageContaining("The CacheWriter has made the change");
    assertThat(redis.keys("*")).isEmpty();
  }

  @Test
  void withBypassAPutThatFindsNoRoomRemovesTheEntry() {
    Cache<String, String> cache = node(c -> c.setSharedOption("onFailure", "bypass"));
    cache.put("k", "old");
    fill();
    cache.put("k", "new");
    assertThat(redis.keys("*")).isEmpty();
  }

  @Test
  void missesAndWaitsLeaveNothingInTheTrackingTable() throws Exception {
    Cache<String, String> cache = node();
    Cache<String, String> loading = node(database::readThrough);
    long tracked = redis.statistic("tracking_total_keys");
    Set<String> keys = IntStream.range(0, 1000).mapToObj(i -> "k" + i).collect(Collectors.toSet());

    assertThat(cache.get("k")).isNull();
    assertThat(cache.getAll(keys)).isEmpty();
    assertThat(loading.getAll(keys)).isEmpty();
    redis.call("SET", "satsuma:c:{s:k}:lease", "Lother");
    Future<String> waiter = inBackground(() -> loading.get("k"));
    eventually(() -> assertThat(redis.statistic("tracking_total_keys")).isEqualTo(tracked + 1));
    redis.call("DEL", "satsuma:c:{s:k}:lease");
    assertThat(waiter.get()).isNull();

    eventually(() -> assertThat(redis.keys("*")).isEmpty());
    assertThat(redis.statistic("tracking_total_keys")).isEqualTo(tracked);
  }
}
