package dev.satsuma.cache;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import dev.satsuma.cache.internal.segment.Structure;
import dev.satsuma.testing.Await;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/**
 * Throws an {@code Error} at each point in turn where an operation runs user code. The cache must
 * stay whole, with no claim, waiter or queued task left, and every future must complete.
 */
class ErrorInjectionTest extends CacheFixture {
  private static final class Injected extends Error {
    private static final long serialVersionUID = 1;
  }

  /** The calls of user code that are still to pass before one throws. */
  private final AtomicInteger countdown = new AtomicInteger(-1);

  @CanIgnoreReturnValue
  private <T> T visit(T result) {
    if (countdown.getAndDecrement() == 0) {
      throw new Injected();
    }
    return result;
  }

  private final class Key {
    private final String name;

    Key(String name) {
      this.name = name;
    }

    @Override
    public int hashCode() {
      return visit(name.hashCode());
    }

    @Override
    public boolean equals(Object other) {
      return visit(other instanceof Key key && key.name.equals(name));
    }
  }

  enum Operation {
    GET,
    GET_ALL,
    GET_ASYNC,
    GET_ALL_ASYNC,
    GET_ASYNC_FROM,
    REFRESH,
    PUT,
    COMPUTE,
    COMPUTE_IF_ABSENT,
    INVALIDATE,
    INVALIDATE_IF,
    INVALIDATE_ALL,
    CLEAN_UP
  }

  @ParameterizedTest
  @EnumSource
  void theCacheIsWholeAfterAnErrorAnywhere(Operation operation) throws Exception {
    for (String name : List.of("absent", "live", "due", "expired")) {
      for (boolean options : List.of(false, true)) {
        int point = 0;
        while (throwsAt(point, operation, name, options)) {
          point++;
        }
        assertThat(point).isPositive();
      }
    }
  }

  /** Returns false if the operation has fewer points than that. */
  private boolean throwsAt(int point, Operation operation, String name, boolean options)
      throws Exception {
    LoadingCache<Key, String> cache = filled(options);
    List<CompletableFuture<?>> futures = new ArrayList<>();
    countdown.set(point);
    Throwable thrown = catchThrowable(() -> apply(operation, cache, name, futures));
    Throwable thrownByTask = catchThrowable(executor::runAll);
    Await.until(
        "every future is done",
        () -> {
          executor.runAll();
          return futures.stream().allMatch(Future::isDone);
        });
    boolean reached = countdown.getAndSet(-1) < 0;
    String where = operation + " of " + name + " at point " + point + ", options " + options;
    assertThat(thrownByTask).as(where).isNull();
    if (thrown != null) {
      assertThat(thrown instanceof Injected ? thrown : thrown.getCause())
          .as(where)
          .isInstanceOf(Injected.class);
    }
    assertThat(catchThrowable(() -> Structure.validateOnceIdle(cache))).as(where).isNull();
    cache.invalidate(new Key(name));
    assertThat(cache.get(new Key(name))).as(where).isEqualTo("loaded");
    return reached;
  }

  private LoadingCache<Key, String> filled(boolean options) {
    var builder =
        CacheBuilder.newBuilder()
            .ticker(() -> visit(ticker.read()))
            .timer(timer)
            .executor(task -> executor.execute(visit(task)))
            .maximumWeight(3)
            .weigher((key, value) -> visit(1))
            .expireAfter((key, value) -> visit(value.equals("brief") ? MINUTE : Duration.ofDays(1)))
            .refreshAfterWrite(SECOND)
            .blockingRemovalListener(notice -> visit(notice));
    if (options) {
      builder.loadTimeout(MINUTE).staleIfError(MINUTE).refreshBatch(1).expiryJitter(0.1);
    }
    LoadingCache<Key, String> cache = builder.build(new Source());
    cache.put(new Key("due"), "old");
    cache.put(new Key("expired"), "brief");
    ticker.advance(MINUTE.multipliedBy(4).dividedBy(5));
    cache.put(new Key("live"), "old", Duration.ofDays(1));
    ticker.advance(MINUTE.dividedBy(5));
    return cache;
  }

  private final class Source implements CacheLoader<Key, String> {
    @Override
    public String load(Key key) {
      return visit("loaded");
    }

    @Override
    public Map<Key, String> loadAll(Iterable<? extends Key> keys) {
      Map<Key, String> values = new HashMap<>(Map.of(new Key("extra"), visit("loaded")));
      keys.forEach(key -> values.put(key, "loaded"));
      return values;
    }
  }

  private void apply(
      Operation operation,
      LoadingCache<Key, String> cache,
      String name,
      List<CompletableFuture<?>> futures)
      throws ExecutionException {
    Key key = new Key(name);
    List<Key> keys = List.of(new Key("first"), key, new Key("last"));
    switch (operation) {
      case GET -> cache.get(key);
      case GET_ALL -> cache.getAll(keys);
      case GET_ASYNC -> {
        futures.add(cache.getAsync(key));
        futures.add(cache.getAsync(new Key(name)));
      }
      case GET_ALL_ASYNC -> futures.add(cache.getAllAsync(keys));
      case GET_ASYNC_FROM ->
          futures.add(
              cache.getAsyncFrom(
                  key,
                  () -> visit(CompletableFuture.supplyAsync(() -> visit("loaded"), executor))));
      case REFRESH -> cache.refresh(key);
      case PUT -> cache.put(key, "new");
      case COMPUTE -> cache.asMap().compute(key, (k, old) -> visit("new"));
      case COMPUTE_IF_ABSENT -> cache.asMap().computeIfAbsent(key, k -> visit("new"));
      case INVALIDATE -> cache.invalidate(key);
      case INVALIDATE_IF -> cache.invalidateIf((k, value) -> visit(true));
      case INVALIDATE_ALL -> cache.invalidateAll();
      case CLEAN_UP -> cache.cleanUp();
    }
  }
}
