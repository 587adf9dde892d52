package dev.satsuma.cache;

import static java.util.Objects.requireNonNullElse;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Future;
import java.util.concurrent.TimeoutException;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * Holds a cache with a time limit and stale values to a plain model, through random reads, writes
 * and invalidations. Loads stay pending for as long as the seed says, behind a stalled executor or
 * on a stage, and end by succeeding, failing or timing out. Some use the cache as they end.
 */
class LoadingModelTest extends CacheFixture {
  private static final int KEYS = 4;

  // Times are in seconds.
  private static final int LIFETIME = 10;
  private static final int GRACE = 100;
  private static final int LIMIT = 7;

  private record Entry(int value, long expiry) {}

  /** A load that has begun, and the callers that share it. */
  private static final class Load {
    final int key;
    final long deadline;
    final CompletableFuture<Integer> source = new CompletableFuture<>();
    final List<CompletableFuture<Integer>> callers = new ArrayList<>();
    final List<Predicate<Integer>> tests = new ArrayList<>();
    Runnable task = () -> {};

    /** The oldest load whose place this one has taken, which may still store its value. */
    Load overtaken;

    Load(int key, long deadline) {
      this.key = key;
      this.deadline = deadline;
    }
  }

  private final Map<Integer, Entry> entries = new HashMap<>();
  private final Map<Integer, Integer> failures = new HashMap<>();
  private final Map<Integer, Long> retryAt = new HashMap<>();
  private final Map<Integer, Load> standing = new HashMap<>();
  private final List<Load> pending = new ArrayList<>();
  private final Queue<Runnable> submitted = new ArrayDeque<>();
  private Cache<Integer, Integer> cache;
  private Random random;
  private long now;
  private int serial;
  private long staleAnswers;

  @ParameterizedTest
  @ValueSource(longs = {1, 2, 3, 4})
  void everyAnswerIsTheModels(long seed) {
    random = new Random(seed);
    cache =
        checked(
            CacheBuilder.newBuilder()
                .ticker(ticker)
                .timer(timer)
                .executor(submitted::add)
                .recordStats()
                .expireAfterWrite(Duration.ofSeconds(LIFETIME))
                .staleIfError(Duration.ofSeconds(GRACE))
                .loadTimeout(Duration.ofSeconds(LIMIT))
                .build());
    for (int step = 0; step < 4000; step++) {
      int key = random.nextInt(KEYS);
      switch (random.nextInt(12)) {
        case 0, 1, 2, 3 -> read(key);
        case 4, 5, 6 -> endALoad();
        case 7 -> change(key);
        case 8 -> cache.cleanUp();
        default -> passASecond();
      }
      assertThat(cache.getIfPresent(key)).as("step %d", step).isEqualTo(live(key));
      pending.forEach(load -> assertThat(load.callers).noneMatch(Future::isDone));
    }
    IntStream.range(0, LIMIT).forEach(i -> passASecond());
    assertThat(cache.stats().staleHitCount()).isEqualTo(staleAnswers).isGreaterThan(50);
  }

  private Integer live(int key) {
    Entry entry = entries.get(key);
    return entry != null && now < entry.expiry ? entry.value : null;
  }

  private Integer stale(int key) {
    Entry entry = entries.get(key);
    return entry != null && now >= entry.expiry && now < entry.expiry + GRACE ? entry.value : null;
  }

  private void read(int key) {
    Load shared = standing.get(key);
    Load load = new Load(key, now + LIMIT);
    CompletableFuture<Integer> answer =
        random.nextBoolean()
            ? cache.getAsyncFrom(key, () -> load.source)
            : cache.getAsync(key, load.source::join);
    boolean failing =
        shared != null ? failures.containsKey(key) : now < retryAt.getOrDefault(key, 0L);
    if (live(key) != null) {
      assertThat(answer).isCompletedWithValue(live(key));
    } else if (failing && stale(key) != null) {
      assertThat(answer).isCompletedWithValue(stale(key));
      staleAnswers++;
    } else if (shared != null && shared.tests.isEmpty()) {
      shared.callers.add(answer);
    } else {
      load.task = requireNonNullElse(submitted.poll(), load.task);
      load.callers.add(answer);
      if (shared != null) {
        load.overtaken = pending.contains(shared.overtaken) ? shared.overtaken : shared;
      }
      standing.put(key, load);
      pending.add(load);
    }
    assertThat(submitted).isEmpty();
  }

  private void endALoad() {
    if (pending.isEmpty()) {
      return;
    }
    Load load = pending.remove(random.nextInt(pending.size()));
    if (random.nextInt(3) > 0) {
      load.source.completeExceptionally(new IOException());
      load.task.run();
      expectFailure(load, IOException.class);
      return;
    }
    int value = ++serial;
    if (withdraw(load) && load.tests.stream().noneMatch(test -> test.test(value))) {
      overrule(load.key, value);
    }
    // A caller's stage uses the cache, and must find every key free.
    var reentry =
        load.callers.get(0).thenAccept(loaded -> cache.asMap().computeIfPresent(KEYS, (k, v) -> v));
    load.source.complete(value);
    load.task.run();
    await(reentry);
    assertThat(load.callers).map(CacheFixture::await).containsOnly(value);
  }

  /** Ends a load, and returns whether nothing had overruled it. */
  private boolean withdraw(Load load) {
    Load latest = standing.get(load.key);
    return standing.remove(load.key, load) || (latest != null && latest.overtaken == load);
  }

  private void expectFailure(Load load, Class<?> type) {
    int key = load.key;
    if (withdraw(load) && stale(key) != null && now >= retryAt.getOrDefault(key, 0L)) {
      retryAt.put(key, now + (1L << Math.min(4, failures.merge(key, 1, Integer::sum) - 1)));
    }
    for (CompletableFuture<Integer> caller : load.callers) {
      if (stale(key) == null) {
        assertThat(failureOf(caller)).isInstanceOf(type);
      } else {
        assertThat(await(caller)).isEqualTo(stale(key));
        staleAnswers++;
      }
    }
  }

  private void passASecond() {
    now++;
    timer.advance(SECOND);
    for (Load load : List.copyOf(pending)) {
      if (load.deadline <= now) {
        pending.remove(load);
        expectFailure(load, TimeoutException.class);
        load.source.complete(-1);
        load.task.run();
      }
    }
  }

  private void change(int key) {
    int value = ++serial;
    switch (random.nextInt(6)) {
      case 0 -> {
        cache.invalidate(key);
        overrule(key, null);
      }
      case 1 -> {
        Predicate<Integer> test = each -> each % 2 == value % 2;
        cache.invalidateIf((k, each) -> test.test(each));
        pending.forEach(load -> load.tests.add(test));
        for (int each : List.copyOf(entries.keySet())) {
          if (test.test(entries.get(each).value)) {
            set(each, null);
          }
        }
      }
      case 2 -> {
        cache
            .asMap()
            .compute(
                key,
                (k, old) -> {
                  assertThat(old).isEqualTo(live(key));
                  cache.invalidateAll();
                  return value;
                });
        IntStream.range(0, KEYS).forEach(each -> overrule(each, each == key ? value : null));
      }
      default -> {
        assertThat(cache.asMap().put(key, value)).isEqualTo(live(key));
        overrule(key, value);
      }
    }
  }

  private void overrule(int key, Integer value) {
    standing.remove(key);
    set(key, value);
  }

  private void set(int key, Integer value) {
    entries.compute(key, (k, old) -> value == null ? null : new Entry(value, now + LIFETIME));
    failures.remove(key);
    retryAt.remove(key);
  }
}
