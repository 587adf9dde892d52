package dev.satsuma.redis;

import static dev.satsuma.redis.Nodes.bean;
import static dev.satsuma.redis.Nodes.eventually;
import static dev.satsuma.redis.Nodes.inBackground;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.satsuma.jcache.SatsumaCacheMXBean;
import dev.satsuma.jcache.SatsumaConfiguration;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.Future;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import javax.cache.Cache;
import javax.cache.CacheException;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** {@code shared.onFailure=bypass}. Redis comes back with what it had, as after a partition. */
class BypassTest extends OnOneServer {
  private final Database database = new Database();
  private boolean down;

  private Cache<String, String> bypassing(Consumer<SatsumaConfiguration<String, String>> settings) {
    return node(
        settings.andThen(c -> c.setSharedOption("onFailure", "bypass").setStatisticsEnabled(true)));
  }

  private void stop() {
    redis.call("SAVE");
    redis.kill();
    down = true;
  }

  @AfterEach
  void restart() throws IOException {
    if (down) {
      redis.restart();
      down = false;
    }
  }

  private static void awaitState(Cache<?, ?> cache, String state) {
    eventually(() -> assertThat(bean(cache).getSharedState()).isEqualTo(state));
  }

  @Test
  void aNodeStartsWhileRedisIsAwayAndJoinsLater() throws Exception {
    node().put("k", "old");
    stop();
    Cache<String, String> cache = bypassing(database::readAndWriteThrough);
    var listener = new RecordingListener();
    listener.listenTo(cache);
    assertThat(bean(cache).getSharedState()).isEqualTo("BYPASSING");
    cache.put("k", "new");
    assertThat(cache.get("k")).isEqualTo("new");

    restart();
    awaitState(cache, "CONNECTED");

    assertThat(redis.keys("*")).isEmpty();
    node().put("other", "v");
    eventually(
        () ->
            assertThat(listener.events)
                .containsExactly("CREATED k null new", "CREATED other null v"));
  }

  @Test
  void aWrongPasswordStillFailsTheStart() {
    assertThatThrownBy(
            () ->
                nodes.open(
                    "redis://nobody:x@127.0.0.1:" + redis.port(),
                    c -> c.setSharedOption("onFailure", "bypass")))
        .hasMessageContaining("WRONGPASS");
  }

  @Test
  void aHandshakeThatEndsWithoutAReasonDoesNotMakeAWrongPasswordAnOutage() throws Exception {
    try (var proxy = new Proxy(redis)) {
      proxy.hangUpOnce();
      String uri = proxy.uri().replace("//", "//nobody:x@");
      assertThatThrownBy(() -> nodes.open(uri, c -> c.setSharedOption("onFailure", "bypass")))
          .hasMessageContaining("WRONGPASS");
    }
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void onlyAtomicCallsThrowAndNothingOldComesBack(boolean writesThrough) throws Exception {
    Cache<String, String> cache = bypassing(writesThrough ? database::writeThrough : c -> {});
    List<String> keys = List.of("put", "putAll", "remove", "removeAll", "untouched");
    keys.forEach(key -> cache.put(key, "old"));
    keys.forEach(cache::get);
    stop();
    awaitState(cache, "BYPASSING");

    assertThat(cache.get("untouched")).isNull();
    assertThat(cache.getAll(Set.copyOf(keys))).isEmpty();
    assertThat(cache.containsKey("untouched")).isFalse();
    assertThat(cache).isEmpty();
    cache.put("put", "new");
    cache.putAll(Map.of("putAll", "new"));
    cache.remove("remove");
    cache.removeAll(Set.of("removeAll"));
    for (Operation operation : Operation.values()) {
      if (operation.isAtomic()) {
        assertThat(operation.tryIgnoringAnswer(cache)).as(operation.name()).isNotNull();
      }
    }
    assertThat(database.rows)
        .isEqualTo(
            writesThrough ? Map.of("put", "new", "putAll", "new", "untouched", "old") : Map.of());

    restart();
    var first = new AtomicReference<Map<String, String>>();
    eventually(
        () -> {
          first.set(cache.getAll(Set.copyOf(keys)));
          assertThat(first.get()).isNotEmpty();
        });

    assertThat(first.get()).isEqualTo(Map.of("untouched", "old"));
    assertThat(redis.keys("*")).hasSize(1);
    eventually(() -> assertThat(logs.lines).hasSize(2));
    assertThat(logs.lines.get(0)).contains("is bypassing Redis");
    assertThat(logs.lines.get(1)).contains("is using Redis again");
  }

  @ParameterizedTest
  @ValueSource(strings = {"clear", "removeAll", "many"})
  void theWholeCacheGoesIfItsKeysAreNotKnown(String change) throws Exception {
    Cache<String, String> cache = bypassing(c -> {});
    cache.put("k", "old");
    redis.call("SET", "another:application", "v");
    stop();
    switch (change) {
      case "clear" -> cache.clear();
      case "removeAll" -> cache.removeAll();
      default -> IntStream.rangeClosed(0, 10_000).forEach(i -> cache.put("k" + i, "v"));
    }

    restart();
    awaitState(cache, "CONNECTED");

    assertThat(redis.keys("*")).containsExactly("another:application");
    cache.put("k", "new");
    assertThat(cache.get("k")).isEqualTo("new");
  }

  @Test
  void aNodeThatNeverStopsWritingRecovers() throws Exception {
    Cache<String, String> cache = bypassing(c -> {});
    cache.put("k", "old");
    // Other applications' keys make the clearing slow.
    redis.call("EVAL", "for i = 1, 300000 do redis.call('SET', i, '') end", 0);
    stop();
    cache.clear();
    var writing = new AtomicBoolean(true);
    Future<?> writer =
        inBackground(
            () -> {
              for (long i = 0; writing.get(); i++) {
                cache.remove("k" + i);
              }
              return null;
            });

    try {
      restart();
      awaitState(cache, "CONNECTED");
    } finally {
      writing.set(false);
    }
    writer.get();
    assertThat(cache.get("k")).isNull();
  }

  @Test
  void aKeyIsLoadedOnceOnEachNode() throws Exception {
    Cache<String, String> cache = bypassing(database::readThrough);
    var pause = new Pause();
    database.rows.put("k", "v");
    database.onLoad = pause::block;
    stop();
    List<Thread> threads = new CopyOnWriteArrayList<>();
    List<Future<String>> readers = new ArrayList<>();
    for (int i = 0; i < 6; i++) {
      Supplier<String> read =
          i % 2 == 0 ? () -> cache.get("k") : () -> cache.getAll(Set.of("k")).get("k");
      awaitState(cache, "BYPASSING");
      readers.add(
          inBackground(
              () -> {
                threads.add(Thread.currentThread());
                return read.get();
              }));
    }
    pause.awaitArrival();
    eventually(() -> assertThat(threads).hasSize(6).allMatch(Nodes::isParked));
    pause.resume();

    for (Future<String> reader : readers) {
      assertThat(reader.get()).isEqualTo("v");
    }
    assertThat(database.loads).hasValue(1);
  }

  @Test
  void afterOneTimeoutCallersSendNothingToASilentServer() throws Exception {
    try (var network = new Proxy(redis)) {
      Cache<String, String> cache =
          nodes.open(
              network.uri(),
              c ->
                  c.setSharedOption("onFailure", "bypass")
                      .setSharedOption("timeout", "1s")
                      .setStatisticsEnabled(true));
      eventually(
          () -> {
            cache.put("k", "old");
            assertThat(cache.get("k")).isEqualTo("old");
          });
      network.loseReplies();
      assertThat(cache.get("absent")).isNull();
      assertThat(bean(cache).getSharedState()).isEqualTo("BYPASSING");

      // At a second each, these would outlast the test's time limit.
      for (int i = 0; i < 1000; i++) {
        assertThat(cache.get("k")).isNull();
        cache.put("k", "new");
      }
      assertThat((String) redis.call("GET", "satsuma:c:{s:k}")).endsWith("old");

      // A plain close would leave the system trying to deliver what the node has given up on.
      eventually(() -> assertThat(network.resets()).isPositive());

      network.cut();
      awaitState(cache, "CONNECTED");
      assertThat(redis.keys("*")).isEmpty();
    }
  }

  @Test
  void aLoadThatAMissedWriteHasOvertakenIsNotStored() throws Exception {
    Cache<String, String> cache =
        bypassing(c -> database.readAndWriteThrough(c.setSharedOption("lease", "1h")));
    var pause = new Pause();
    database.rows.put("k", "old");
    database.onLoad = pause::block;
    Future<String> early = inBackground(() -> cache.get("k"));
    pause.awaitArrival();
    stop();
    cache.put("k", "new");
    restart();
    awaitState(cache, "CONNECTED");
    pause.resume();

    assertThat(early.get()).isEqualTo("old");
    assertThat(cache.get("k")).isEqualTo("new");
  }

  @Test
  void theBeanCountsHitsAndFailuresAndShowsTheState() {
    Cache<String, String> cache =
        node(c -> c.setSharedOption("timeout", "2s").setStatisticsEnabled(true));
    eventually(() -> cache.put("k", "v"));
    SatsumaCacheMXBean bean = bean(cache);
    cache.get("k");
    cache.get("k");
    cache.getAll(Set.of("k", "absent"));
    assertThat(List.of(bean.getFarHitCount(), bean.getNearHitCount())).containsExactly(1L, 2L);
    assertThat(bean.getSharedState()).isEqualTo("CONNECTED");

    long failures = bean.getSharedFailureCount();
    stop();
    awaitState(cache, "DISCONNECTED");
    assertThatThrownBy(() -> cache.get("absent")).isInstanceOf(CacheException.class);
    assertThat(bean.getSharedFailureCount()).isEqualTo(failures + 1);
  }
}
