package dev.satsuma.jcache;

import static dev.satsuma.jcache.Feature.LOADER;
import static dev.satsuma.jcache.Feature.REFRESH;
import static dev.satsuma.jcache.Feature.TEN_SECONDS;
import static dev.satsuma.jcache.Feature.WRITER;
import static org.assertj.core.api.Assertions.assertThat;

import dev.satsuma.testing.Await;
import dev.satsuma.testing.Task;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import javax.cache.Cache;
import javax.cache.CacheException;
import javax.cache.event.EventType;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

class StressTest extends JCacheFixture {
  private static final int THREADS = 6;
  private static final int OPERATIONS = Integer.getInteger("satsuma.stress.operations", 8000);

  private final ExecutorService pool = Executors.newFixedThreadPool(3);
  private final AtomicInteger unfinished = new AtomicInteger();

  private void execute(Runnable task) {
    unfinished.incrementAndGet();
    pool.execute(
        () -> {
          try {
            task.run();
          } finally {
            unfinished.decrementAndGet();
          }
        });
  }

  private void awaitQuiet() {
    Await.until("the background work is done", () -> unfinished.get() == 0);
  }

  @AfterEach
  void endThreads() throws InterruptedException {
    pool.shutdown();
    assertThat(pool.awaitTermination(30, TimeUnit.SECONDS)).isTrue();
  }

  @Test
  void eventsWriterAndCacheAgreeAfterManyThreadsHaveMixedEveryOperation() {
    Mirror now = new Mirror();
    Mirror later = new Mirror();
    var cache =
        create(
            with(LOADER, WRITER, REFRESH, TEN_SECONDS)
                .setExecutorFactory(() -> this::execute)
                .addCacheEntryListenerConfiguration(now.synchronous())
                .addCacheEntryListenerConfiguration(later.asynchronous()));
    backend.hook =
        call -> {
          backend.calls.poll();
          int luck = ThreadLocalRandom.current().nextInt(50);
          if (luck == 0) {
            throw new ArithmeticException();
          } else if (luck < 3) {
            LockSupport.parkNanos(1);
          }
        };
    IntStream.range(0, THREADS)
        .mapToObj(id -> Task.run(() -> work(cache, id)))
        .toList()
        .forEach(Task::join);

    awaitQuiet();
    cache.cleanUp();
    Map<String, Object> entries = contents(cache);
    awaitQuiet();

    assertThat(backend.data.entrySet()).containsAll(entries.entrySet());
    for (Mirror mirror : List.of(now, later)) {
      assertThat(mirror.faults).isEmpty();
      assertThat(mirror.entries).isEqualTo(entries);
      assertThat(mirror.counts.values()).allMatch(count -> count.sum() > 0);
      assertThat(mirror.counts.get(EventType.REMOVED).sum())
          .isEqualTo(statistics(cache).getCacheRemovals());
    }
  }

  /** While a key is held no write to it is under way, so a cached value must be the source's. */
  private void assertAgrees(Cache<String, Object> cache, String key) {
    cache.invoke(
        key,
        (entry, arguments) -> {
          if (entry.exists()) {
            assertThat(entry.getValue()).isEqualTo(backend.data.get(key));
          }
          return null;
        });
  }

  private void work(SatsumaCache<String, Object> cache, int id) {
    SplittableRandom random = new SplittableRandom(id);
    for (int i = 0; i < OPERATIONS; i++) {
      String key = "k" + random.nextInt(12);
      Set<String> keys =
          new HashSet<>(List.of(key, "k" + random.nextInt(12), "k" + random.nextInt(12)));
      Object value = id + ":" + i;
      try {
        switch (random.nextInt(16)) {
          case 0 -> cache.put(key, value);
          case 1 -> cache.getAndPut(key, value);
          case 2 -> cache.putIfAbsent(key, value);
          case 3 -> cache.replace(key, Objects.requireNonNullElse(cache.get(key), value), value);
          case 4 -> cache.remove(key);
          case 5 ->
              cache.putAll(keys.stream().collect(Collectors.toMap(each -> each, each -> value)));
          case 6 -> cache.removeAll(keys);
          case 7 -> cache.getAll(keys);
          case 8 -> cache.loadAll(keys, random.nextBoolean(), new Completion());
          case 9 -> cache.computeIfAbsent(key, same -> value);
          case 10 ->
              cache.invoke(
                  key,
                  (entry, arguments) -> {
                    if (entry.getValue() != null) {
                      entry.setValue(value);
                    }
                    return null;
                  });
          case 11 -> {
            advance(1);
            assertAgrees(cache, key);
          }
          case 12 -> {
            if (random.nextInt(20) == 0) {
              cache.removeAll();
            }
          }
          default -> cache.get(key);
        }
      } catch (CacheException e) {
        assertThat(e).hasRootCauseInstanceOf(ArithmeticException.class);
      }
    }
  }
}
