package dev.satsuma.redis;

import static dev.satsuma.redis.Nodes.eventually;
import static dev.satsuma.redis.Nodes.inBackground;
import static dev.satsuma.redis.Nodes.increment;
import static dev.satsuma.redis.Nodes.satsuma;
import static dev.satsuma.redis.Nodes.signal;
import static dev.satsuma.redis.Nodes.warm;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.List;
import java.util.concurrent.Future;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.AtomicReference;
import javax.cache.Cache;
import javax.cache.CacheException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

@SuppressWarnings("try") // A workload is stopped early, and again if the test fails.
class OutageTest extends OnOneServer {
  private <V> Cache<String, V> impatient(String uri, String timeout) {
    return nodes.open(
        uri, c -> c.setSharedOption("timeout", timeout).setSharedOption("lease", "1s"));
  }

  @Test
  void whileRedisIsDeadCallsFailAndAfterItsRestartNothingOldIsRead() throws Exception {
    Cache<String, String> cache = impatient(redis.uri(), "1s");
    var listener = new RecordingListener();
    listener.listenTo(cache);
    eventually(() -> cache.put("k", "v"));
    warm(cache, "k");

    redis.kill();
    try {
      eventually(() -> assertThat(satsuma(cache).size()).isZero());
      assertThatThrownBy(() -> cache.get("k")).isInstanceOf(CacheException.class);
      assertThatThrownBy(() -> cache.put("k", "w")).isInstanceOf(CacheException.class);
    } finally {
      redis.restart();
    }

    eventually(() -> assertThat(cache.get("k")).isNull());
    Cache<String, Integer> other = node();
    var attempt = new AtomicInteger();
    eventually(
        () -> {
          other.put("after", attempt.incrementAndGet());
          assertThat(listener.events).anyMatch(event -> event.contains("after"));
        });
  }

  @Test
  void aSilentConnectionDropsTheNearCacheThoughNobodyCalls() throws Exception {
    try (var network = new Proxy(redis)) {
      Cache<String, String> cache = impatient(network.uri(), "1s");
      Cache<String, String> other = node();
      other.put("k", "old");
      warm(cache, "k");

      network.loseReplies();
      other.put("k", "new");
      eventually(() -> assertThat(satsuma(cache).size()).isZero());
      assertThatThrownBy(() -> cache.get("k")).isInstanceOf(CacheException.class);

      network.cut();
      eventually(() -> assertThat(cache.get("k")).isEqualTo("new"));
    }
  }

  @Test
  void aWriteWhoseReplyIsLostFailsAndIsNotSentAgain() throws Exception {
    try (var network = new Proxy(redis)) {
      Cache<String, String> cache = nodes.open(network.uri());
      Cache<String, String> other = node();
      cache.put("k", "first");
      network.loseReplies();
      Future<String> lost = inBackground(() -> cache.getAndPut("k", "lost"));
      eventually(() -> assertThat(other.get("k")).isEqualTo("lost"));
      other.put("k", "later");

      network.cut();

      assertThatThrownBy(lost::get).hasMessageContaining("may or may not");
      assertThat(cache.get("k")).isEqualTo("later");
    }
  }

  @Test
  void cutsUnderLoadApplyNoIncrementTwice() throws Exception {
    try (var network = new Proxy(redis)) {
      Cache<String, Long> cache = impatient(network.uri(), "10s");
      var runs = new AtomicLong();
      var acknowledged = new AtomicLong();
      var done = new AtomicBoolean();
      Future<?> counter =
          inBackground(
              () -> {
                while (!done.get()) {
                  try {
                    runs.incrementAndGet();
                    increment(cache, "n");
                    acknowledged.incrementAndGet();
                  } catch (CacheException e) {
                    Thread.sleep(5);
                  }
                }
                return null;
              });
      try (var workload = new Workload(List.of(cache, impatient(redis.uri(), "11s")))) {
        for (int cut = 0; cut < 4; cut++) {
          long target = acknowledged.get() + 10;
          eventually(() -> assertThat(acknowledged.get()).isGreaterThan(target));
          network.cut();
        }
        done.set(true);
        counter.get();
        Cache<String, Long> uncut = node();
        assertThat(uncut.getAndRemove("n")).isBetween(acknowledged.get(), runs.get());
        workload.stopAndCheck();
      } finally {
        done.set(true);
      }
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"killed", "paused", "flushed"})
  void underLoadNothingHangsAndNothingStaysStaleWhenRedisIs(String fault) throws Exception {
    Cache<String, Long> one = impatient(redis.uri(), "1000ms");
    try (var workload = new Workload(List.of(one, impatient(redis.uri(), "1001ms")))) {
      workload.awaitCalls(500);
      long failures = workload.failures.get();
      switch (fault) {
        case "killed" -> {
          redis.kill();
          redis.restart();
        }
        case "paused" -> {
          signal("STOP", redis.pid());
          try {
            eventually(() -> assertThat(workload.failures.get()).isGreaterThan(failures));
            eventually(() -> assertThat(satsuma(one).size()).isZero());
          } finally {
            signal("CONT", redis.pid());
          }
        }
        default -> redis.call("FLUSHALL");
      }
      workload.awaitCalls(500);
      workload.stopAndCheck();
    }
  }

  @Test
  void aFlushOfDataOrScriptsIsNoticed() {
    Cache<String, String> cache = node();
    cache.put("k", "v");
    warm(cache, "k");
    redis.call("SCRIPT", "FLUSH");
    redis.call("FLUSHDB");
    eventually(() -> assertThat(cache.get("k")).isNull());
  }

  @Test
  void aCommitThatRedisMissesBehindAWriterRemovesTheEntryLater() throws Exception {
    var database = new Database();
    Cache<String, String> cache =
        nodes.open(redis.uri(), c -> database.writeThrough(c.setSharedOption("timeout", "1s")));
    eventually(() -> cache.put("k", "old"));
    redis.call("SAVE");
    database.onWrite = redis::kill;
    try {
      assertThatThrownBy(() -> cache.put("k", "new"))
          .hasMessageContaining("The CacheWriter has made the change");
    } finally {
      redis.restart();
    }

    var read = new AtomicReference<>("nothing");
    eventually(() -> read.set(cache.get("k")));
    assertThat(read.get()).isNull();
    assertThat(redis.keys("*")).isEmpty();
  }
}
