package dev.satsuma.jcache;

import static dev.satsuma.jcache.Feature.LOADER;
import static dev.satsuma.jcache.Feature.REFRESH;
import static dev.satsuma.jcache.Feature.TEN_SECONDS;
import static dev.satsuma.jcache.Feature.WRITER;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

import dev.satsuma.jcache.internal.operation.Operations;
import dev.satsuma.testing.Await;
import dev.satsuma.testing.Task;
import java.time.Duration;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Queue;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import javax.cache.Cache;
import javax.cache.CacheException;
import javax.cache.event.EventType;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class StressTest extends JCacheFixture {
  private static final int THREADS = 6;
  private static final int OPERATIONS = Integer.getInteger("satsuma.stress.operations", 4000);

  private final ExecutorService pool = Executors.newFixedThreadPool(3);
  private final AtomicInteger unfinished = new AtomicInteger();
  private final Queue<Completion> completions = new ConcurrentLinkedQueue<>();
  private final Queue<CompletableFuture<?>> futures = new ConcurrentLinkedQueue<>();
  private volatile boolean reentering = true;

  /** Background tasks wait for it before they start. */
  private volatile CountDownLatch unstalled = new CountDownLatch(0);

  private void execute(Runnable task) {
    unfinished.incrementAndGet();
    pool.execute(
        () -> {
          try {
            Await.open(unstalled);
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

  /** What goes on besides the operations. */
  enum Trouble {
    NONE,
    ERRORS,
    REENTRANT_LISTENER,
    STALLED_EXECUTOR,
    /** Every option for loading, with a time limit that some loads exceed. */
    LOADING_OPTIONS
  }

  private SatsumaConfiguration<String, Object> configuration(Trouble trouble) {
    var configuration =
        with(LOADER, WRITER, REFRESH, TEN_SECONDS).setExecutorFactory(() -> this::execute);
    return trouble != Trouble.LOADING_OPTIONS
        ? configuration
        : configuration
            .setLoadTimeout(Duration.ofMillis(2))
            .setStaleIfError(Duration.ofSeconds(5))
            .setRefreshBatch(4)
            .setExpiryJitter(0.5);
  }

  /** Batches, timeouts and futures also use the manager's own threads, which no test can count. */
  private void awaitIdle(Cache<?, ?> cache) {
    Await.until(
        "the cache is idle",
        () ->
            unfinished.get() == 0
                && futures.stream().allMatch(CompletableFuture::isDone)
                && catchThrowable(() -> validate(cache)) == null);
    awaitQuiet();
  }

  /** Makes one call of the source in 50 fail, and two yield the processor. */
  private void disturbTheSource(Runnable failure) {
    backend.hook =
        call -> {
          backend.calls.poll();
          int luck = ThreadLocalRandom.current().nextInt(50);
          if (luck == 0) {
            failure.run();
          } else if (luck < 3) {
            LockSupport.parkNanos(1);
          }
        };
  }

  private static void throwException() {
    throw new ArithmeticException();
  }

  private static void throwError() {
    throw new PlantedError();
  }

  private static final class PlantedError extends Error {
    private static final long serialVersionUID = 1;
  }

  /** Adds a synchronous listener that now and then uses other keys, alone and in bulk. */
  private void reenter(SatsumaCache<String, Object> cache) {
    Events listener = new Events();
    listener.hook =
        event -> {
          listener.heard.poll();
          ThreadLocalRandom random = ThreadLocalRandom.current();
          String key = "k" + random.nextInt(12);
          switch (reentering ? random.nextInt(40) : -1) {
            case 0 -> cache.remove(key);
            case 1 -> cache.put(key, "from a listener");
            case 2 -> cache.getAll(Set.of(key, "k12"));
            case 3 -> cache.putAll(Map.of(key, "from a listener", "k12", "from a listener"));
            default -> {}
          }
        };
    cache.registerCacheEntryListener(listener.synchronous());
  }

  @ParameterizedTest
  @EnumSource
  void eventsWriterAndCacheAgreeAfterManyThreadsHaveMixedEveryOperation(Trouble trouble) {
    Mirror now = new Mirror();
    Mirror later = new Mirror();
    var cache =
        create(
            configuration(trouble)
                .addCacheEntryListenerConfiguration(now.synchronous())
                .addCacheEntryListenerConfiguration(later.asynchronous()));
    disturbTheSource(
        trouble == Trouble.ERRORS ? StressTest::throwError : StressTest::throwException);
    if (trouble == Trouble.REENTRANT_LISTENER) {
      reenter(cache);
    } else if (trouble == Trouble.STALLED_EXECUTOR) {
      unstalled = new CountDownLatch(1);
    }
    IntStream.range(0, THREADS)
        .mapToObj(id -> Task.run(() -> work(cache, id, OPERATIONS)))
        .toList()
        .forEach(Task::join);

    unstalled.countDown();
    awaitIdle(cache);
    reentering = false;
    cache.cleanUp();
    awaitIdle(cache);
    // Unlike an iterator, this starts no refresh.
    Map<String, Object> entries = new HashMap<>();
    ((Operations<String, Object>) cache)
        .pipeline()
        .store()
        .entries()
        .forEachRemaining(entry -> entries.put(entry.getKey(), entry.getValue()));

    assertThat(backend.data.entrySet()).containsAll(entries.entrySet());
    for (Mirror mirror : List.of(now, later)) {
      assertThat(mirror.faults).isEmpty();
      assertThat(mirror.entries).isEqualTo(entries);
      assertThat(mirror.counts.values()).allMatch(count -> count.sum() > 0);
      assertThat(mirror.counts.get(EventType.REMOVED).sum())
          .isEqualTo(statistics(cache).getCacheRemovals());
    }
    assertThat(completions).isNotEmpty().allMatch(completion -> completion.calls.size() == 1);
  }

  @Test
  void aCloseInMidFlightEndsEveryCallAndClosesEverythingOnce() {
    disturbTheSource(StressTest::throwException);
    for (int round = 1; round <= 20; round++) {
      var cache =
          create(
              configuration(round % 2 == 0 ? Trouble.NONE : Trouble.LOADING_OPTIONS)
                  .addCacheEntryListenerConfiguration(events.asynchronous()));
      reenter(cache);
      List<Task<Void>> workers =
          IntStream.range(0, THREADS)
              .mapToObj(id -> Task.run(() -> work(cache, id, Integer.MAX_VALUE)))
              .toList();
      Await.until("the work is under way", () -> cache.stats().requestCount() > 200);
      cache.close();
      workers.forEach(worker -> assertThat(worker.failure()).hasStackTraceContaining("is closed"));
      awaitIdle(cache);

      int closed = round;
      Await.until(
          "all is closed", () -> backend.closes.get() >= closed && events.closes.get() >= closed);
      assertThat(List.of(backend.closes.get(), events.closes.get())).containsOnly(round);
      assertThat(completions).allMatch(completion -> completion.calls.size() == 1);
    }
  }

  private static boolean isExpected(Throwable failure) {
    return failure.getCause() != null
        ? isExpected(failure.getCause())
        : failure instanceof ArithmeticException
            || failure instanceof PlantedError
            || failure instanceof TimeoutException;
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

  private void work(SatsumaCache<String, Object> cache, int id, int operations) {
    SplittableRandom random = new SplittableRandom(id);
    for (int i = 0; i < operations; i++) {
      String key = "k" + random.nextInt(12);
      Set<String> keys =
          new HashSet<>(List.of(key, "k" + random.nextInt(12), "k" + random.nextInt(12)));
      Object value = id + ":" + i;
      try {
        switch (random.nextInt(20)) {
          case 0 -> cache.put(key, value);
          case 1 -> cache.getAndPut(key, value);
          case 2 -> cache.putIfAbsent(key, value);
          case 3 -> cache.replace(key, Objects.requireNonNullElse(cache.get(key), value), value);
          case 4 -> cache.remove(key);
          case 5 ->
              cache.putAll(keys.stream().collect(Collectors.toMap(each -> each, each -> value)));
          case 6 -> cache.removeAll(keys);
          case 7 -> cache.getAll(keys);
          case 8 -> {
            Completion completion = new Completion();
            cache.loadAll(keys, random.nextBoolean(), completion);
            completions.add(completion);
          }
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
          case 13 -> cache.get(key, () -> backend.load(key));
          case 14 -> futures.add(cache.getAsync(key));
          case 15 ->
              futures.add(
                  cache.getAsyncFrom(
                      key, () -> CompletableFuture.supplyAsync(() -> backend.load(key))));
          case 16 -> cache.invalidateIf((any, held) -> held.hashCode() % 8 == 0);
          default -> cache.get(key);
        }
      } catch (CacheException | PlantedError e) {
        if (!isExpected(e)) {
          throw e;
        }
      }
    }
  }
}
