package dev.satsuma.redis;

import static dev.satsuma.redis.Nodes.eventually;
import static dev.satsuma.redis.Nodes.inBackground;
import static dev.satsuma.redis.Nodes.increment;
import static dev.satsuma.redis.Nodes.satsuma;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import javax.cache.Cache;
import javax.cache.CacheException;

/** Threads that write and read a few keys on some nodes until stopped, whatever fails. */
final class Workload implements AutoCloseable {
  static final int KEYS = 32;

  private final List<Cache<String, Long>> caches;
  private final List<Future<?>> threads = new ArrayList<>();
  private final AtomicLong successes = new AtomicLong();
  private volatile boolean stopped;

  final AtomicLong failures = new AtomicLong();

  Workload(List<Cache<String, Long>> caches) {
    this.caches = caches;
    for (Cache<String, Long> cache : caches) {
      for (int i = 0; i < 2; i++) {
        var random = new Random(threads.size() + ProcessHandle.current().pid());
        threads.add(inBackground(() -> rage(cache, random)));
      }
    }
  }

  private Object rage(Cache<String, Long> cache, Random random) throws InterruptedException {
    while (!stopped) {
      String key = "k" + random.nextInt(KEYS);
      try {
        switch (random.nextInt(10)) {
          case 0, 1 -> cache.put(key, random.nextLong(1L << 60));
          case 2 -> cache.remove(key);
          case 3 -> increment(cache, key);
          default -> cache.get(key);
        }
        successes.incrementAndGet();
      } catch (CacheException e) {
        failures.incrementAndGet();
        Thread.sleep(5);
      }
    }
    return null;
  }

  void awaitCalls(int count) {
    long target = successes.get() + count;
    eventually(() -> assertThat(successes.get()).isGreaterThan(target));
  }

  @Override
  public void close() throws java.util.concurrent.ExecutionException {
    stopped = true;
    try {
      for (Future<?> thread : threads) {
        thread.get(Nodes.TIMEOUT_SECONDS, TimeUnit.SECONDS);
      }
    } catch (InterruptedException | java.util.concurrent.TimeoutException e) {
      throw new AssertionError("a call hangs", e);
    }
  }

  /** Returns what a node reads, near copies first. */
  static Map<String, Long> view(Cache<String, Long> cache) {
    return new TreeMap<>(
        cache.getAll(IntStream.range(0, KEYS).mapToObj(i -> "k" + i).collect(Collectors.toSet())));
  }

  /** Returns what Redis has: iteration uses no near copy. */
  static Map<String, Long> truth(Cache<String, Long> cache) {
    Map<String, Long> truth = new TreeMap<>();
    cache.forEach(entry -> truth.put(entry.getKey(), entry.getValue()));
    return truth;
  }

  /** Stops, and checks that every node agrees with Redis, now and after more writes. */
  void stopAndCheck() throws Exception {
    close();
    for (Cache<String, Long> cache : caches) {
      eventually(() -> assertThat(view(cache)).isEqualTo(truth(caches.get(0))));
    }
    Map<String, Long> fresh =
        IntStream.range(0, KEYS).boxed().collect(Collectors.toMap(i -> "k" + i, i -> -1L));
    eventually(() -> caches.get(0).putAll(fresh));
    for (Cache<String, Long> cache : caches) {
      eventually(() -> assertThat(view(cache)).isEqualTo(fresh));
      eventually(
          () -> {
            view(cache);
            assertThat(satsuma(cache).size()).isEqualTo(KEYS);
          });
    }
  }
}
