package dev.satsuma.cache;

import static org.assertj.core.api.Assertions.catchThrowable;

import dev.satsuma.cache.internal.Failures;
import dev.satsuma.cache.internal.segment.Structure;
import dev.satsuma.testing.Await;
import dev.satsuma.testing.FakeScheduler;
import dev.satsuma.testing.FakeTicker;
import dev.satsuma.testing.Logs;
import dev.satsuma.testing.ManualExecutor;
import dev.satsuma.testing.Parking;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Function;
import java.util.stream.Collectors;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Timeout;

/** Builds caches on a fake clock and executor, and validates each of them after the test. */
@Timeout(value = 120, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
abstract class CacheFixture {
  static final Duration SECOND = Duration.ofSeconds(1);
  static final Duration MINUTE = Duration.ofMinutes(1);

  final FakeTicker ticker = new FakeTicker();
  final FakeScheduler timer = new FakeScheduler(ticker);
  final ManualExecutor executor = new ManualExecutor();
  final Parking parking = new Parking();
  final AtomicInteger loads = new AtomicInteger();
  final Logs logs = Logs.capture();

  /** What {@link #listening} caches have reported, each as "key=value CAUSE". */
  final List<String> notices = Collections.synchronizedList(new ArrayList<>());

  private final List<Cache<?, ?>> caches = new ArrayList<>();

  final CacheBuilder<Object, Object> builder() {
    return CacheBuilder.newBuilder().ticker(ticker).timer(timer).executor(executor).recordStats();
  }

  final CacheBuilder<Object, Object> listening() {
    return builder().removalListener(notice -> notices.add(notice + " " + notice.getCause()));
  }

  final <C extends Cache<?, ?>> C checked(C cache) {
    caches.add(cache);
    return cache;
  }

  final Cache<String, String> manual(CacheBuilder<? super String, ? super String> builder) {
    Cache<String, String> cache = builder.build();
    return checked(cache);
  }

  final LoadingCache<String, String> loading(
      CacheBuilder<? super String, ? super String> builder, CacheLoader<String, String> loader) {
    LoadingCache<String, String> cache = builder.build(loader);
    return checked(cache);
  }

  /** Returns "v1", "v2" and so on. */
  final String next() {
    return "v" + loads.incrementAndGet();
  }

  /** Returns a loader of {@link #next} values whose {@code n}th load parks. */
  final CacheLoader<String, String> parkingAt(int n) {
    return key -> {
      int load = loads.incrementAndGet();
      return load == n ? parking.parkThen("v" + load) : "v" + load;
    };
  }

  /** Returns a loader that has only a bulk form. */
  static CacheLoader<String, String> bulk(Function<List<String>, Map<String, String>> function) {
    return new CacheLoader<>() {
      @Override
      public String load(String key) {
        throw new AssertionError("a single load of " + key);
      }

      @Override
      public Map<String, String> loadAll(Iterable<? extends String> keys) {
        List<String> list = new ArrayList<>();
        keys.forEach(list::add);
        return function.apply(list);
      }
    };
  }

  static Map<String, String> upperCased(List<String> keys) {
    return keys.stream().collect(Collectors.toMap(key -> key, key -> key.toUpperCase(Locale.ROOT)));
  }

  @SuppressWarnings("TypeParameterUnusedInFormals") // It never returns.
  static <T> T raise(Throwable failure) {
    Failures.throwIfAny(failure);
    throw new AssertionError();
  }

  /** Returns a future's value, and fails rather than waits for ever. */
  static <T> T await(CompletableFuture<T> future) {
    Await.until("the future is done", future::isDone);
    return future.join();
  }

  /** Returns what a future fails with. */
  static Throwable failureOf(CompletableFuture<?> future) {
    return catchThrowable(() -> await(future)).getCause();
  }

  @AfterEach
  final void validate() {
    logs.close();
    caches.forEach(Structure::validateOnceIdle);
    Await.until("no timer is left", () -> timer.pending() == 0);
  }
}
