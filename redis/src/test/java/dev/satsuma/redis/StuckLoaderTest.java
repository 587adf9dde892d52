package dev.satsuma.redis;

import static dev.satsuma.redis.Nodes.eventually;
import static java.util.concurrent.TimeUnit.HOURS;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.Semaphore;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import javax.cache.Cache;
import javax.cache.integration.CacheLoader;
import javax.cache.integration.CacheLoaderException;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

/** Calls of a loader that ignore their interrupt and never return, for one key of many. */
class StuckLoaderTest extends OnOneServer {
  /** After 32 stuck calls, a key that has one already gets 8 more threads. */
  private static final int MOST_FOR_ONE_KEY = 40;

  private final Semaphore release = new Semaphore(0);
  private final AtomicInteger stuck = new AtomicInteger();
  private final AtomicLong nanos = new AtomicLong();

  private final class Source implements CacheLoader<String, String> {
    @Override
    public String load(String key) {
      if (key.equals("hangs")) {
        stuck.incrementAndGet();
        release.acquireUninterruptibly();
        release.release();
      }
      return "fresh";
    }

    @Override
    public Map<String, String> loadAll(Iterable<? extends String> keys) {
      Map<String, String> values = new HashMap<>();
      keys.forEach(key -> values.put(key, load(key)));
      return values;
    }
  }

  @AfterEach
  void releaseTheThreads() {
    release.release();
  }

  private Cache<String, String> timed() {
    return node(
        c ->
            c.setLoadTimeout(Duration.ofMillis(25))
                .setRefreshAfterWrite(Duration.ofMinutes(1))
                .setRefreshBatch(2)
                .setTickerFactory(() -> nanos::get)
                .setReadThrough(true)
                .setCacheLoaderFactory(Source::new));
  }

  @Test
  void aKeyThatHangsInBulkLoadsAndProcessorsLeavesThreadsForTheOthers() {
    Cache<String, String> cache = timed();
    while (stuck.get() < MOST_FOR_ONE_KEY) {
      Runnable read =
          stuck.get() % 2 == 0
              ? () -> cache.getAll(Set.of("hangs"))
              : () -> cache.invoke("hangs", (entry, none) -> entry.getValue());
      assertThatThrownBy(read::run).hasStackTraceContaining("loadTimeout");
    }

    // The limit is short, so on a busy machine even a load that has a thread can exceed it.
    eventually(() -> assertThat(cache.getAll(Set.of("a"))).containsEntry("a", "fresh"));
    eventually(() -> assertThat(cache.<String>invoke("b", (e, none) -> e.getValue())).isNotNull());
    eventually(() -> assertThat(cache.get("c")).isEqualTo("fresh"));
    assertThatThrownBy(() -> cache.get("hangs")).isInstanceOf(CacheLoaderException.class);
    assertThat(stuck).hasValue(MOST_FOR_ONE_KEY);
  }

  @Test
  void aKeyWhoseRefreshesHangIsLeftOutOfLaterBatchesUntilOneEnds() {
    Cache<String, String> cache = timed();
    cache.put("hangs", "old");
    eventually(
        () -> {
          readAnHourLater(cache, "hangs");
          assertThat(stuck).hasValueGreaterThanOrEqualTo(3);
        });
    eventually(() -> assertThat(redis.keys("*:lease")).isEmpty());

    cache.put("a", "old");
    eventually(() -> assertThat(readAnHourLater(cache, "hangs", "a")).containsEntry("a", "fresh"));
    assertThat(stuck).hasValue(3);

    release.release();
    eventually(() -> assertThat(readAnHourLater(cache, "hangs")).containsValue("fresh"));
  }

  private Map<String, String> readAnHourLater(Cache<String, String> cache, String... keys) {
    nanos.addAndGet(HOURS.toNanos(1));
    return cache.getAll(Set.of(keys));
  }
}
