package dev.satsuma.jcache;

import static dev.satsuma.jcache.Feature.LOADER;
import static dev.satsuma.jcache.Feature.REFRESH;
import static dev.satsuma.jcache.Feature.WRITER;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

import dev.satsuma.testing.Task;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import javax.cache.configuration.MutableCacheEntryListenerConfiguration;
import javax.cache.expiry.ExpiryPolicy;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * Throws an {@code Error} at each point where an operation runs user code, one point at a time.
 * Afterwards another thread can use the keys, and no claim, event or task is left.
 */
class UserCodeErrorTest extends JCacheFixture {
  private final Error error = new LinkageError("planted");
  private final AtomicInteger callsLeft = new AtomicInteger(-1);
  private final Set<String> failedIn = new TreeSet<>();

  /** Stands in each piece of user code, and throws in the call that finds the count at zero. */
  private <T> T userCode(String role, T result) {
    if (callsLeft.getAndDecrement() == 0) {
      failedIn.add(role);
      throw error;
    }
    return result;
  }

  private final class Policy implements ExpiryPolicy {
    @Override
    public javax.cache.expiry.Duration getExpiryForCreation() {
      return userCode("policy", seconds(10));
    }

    @Override
    public javax.cache.expiry.Duration getExpiryForAccess() {
      return userCode("policy", null);
    }

    @Override
    public javax.cache.expiry.Duration getExpiryForUpdate() {
      return userCode("policy", seconds(10));
    }
  }

  private SatsumaCache<String, Object> newCache() {
    backend.hook = call -> userCode(call.startsWith("load") ? "loader" : "writer", null);
    events.hook = event -> userCode("listener", null);
    Copier copier =
        new Copier() {
          @Override
          public <T> T copy(T object) {
            return userCode("copier", object);
          }
        };
    var cache =
        create(
            with(LOADER, WRITER, REFRESH)
                .setMaximumWeight(3)
                .setWeigherFactory(() -> (key, value) -> userCode("weigher", 1))
                .setCopierFactory(() -> copier)
                .setExpiryPolicyFactory(Policy::new)
                .addCacheEntryListenerConfiguration(events.asynchronous())
                .addCacheEntryListenerConfiguration(
                    new MutableCacheEntryListenerConfiguration<>(
                        () -> events, () -> event -> userCode("filter", true), true, true)));
    cache.addEvictionListener(notice -> userCode("eviction listener", null));
    return cache;
  }

  private void failEachCallOf(Consumer<SatsumaCache<String, Object>> operation) {
    for (int call = 0; ; call++) {
      var cache = newCache();
      cache.putAll(Map.of("k", "old", "j", "old"));
      backend.data.putAll(Map.of("a", 1, "b", 2));
      executor.runAll();
      callsLeft.set(call);
      Throwable thrown = catchThrowable(() -> operation.accept(cache));
      executor.runAll();
      boolean failed = callsLeft.getAndSet(-1) < 0;

      if (thrown != null) {
        assertThat(thrown).as("call %d", call).isSameAs(error);
      }
      validate(cache);
      Task.run(() -> cache.removeAll(Set.of("k", "j", "a", "b"))).join();
      assertThat(cache.size()).isZero();
      int closes = backend.closes.get() + events.closes.get();
      cache.close();
      assertThat(backend.closes.get() + events.closes.get()).isEqualTo(closes + 2);
      if (!failed) {
        return;
      }
    }
  }

  @ParameterizedTest
  @EnumSource(names = "CLEAR", mode = EnumSource.Mode.EXCLUDE)
  void aWriteLeavesNothingBehind(Mutator mutator) {
    failEachCallOf(
        cache -> {
          if (!mutator.actsOn(true)) {
            cache.remove("k");
          }
          mutator.apply(cache, "new");
        });
    assertThat(failedIn).contains("copier", "writer", "filter", "listener");
  }

  @Test
  void bulkWritesLeaveNothingBehind() {
    failEachCallOf(cache -> cache.putAll(Map.of("k", 1, "a", 2, "b", 3)));
    failEachCallOf(cache -> cache.removeAll(Set.of("k", "j", "a")));
    assertThat(failedIn).contains("weigher", "policy", "writer", "eviction listener");
  }

  @Test
  void loadsLeaveNothingBehind() {
    failEachCallOf(cache -> cache.get("a"));
    failEachCallOf(cache -> cache.getAll(Set.of("k", "a", "b")));
    failEachCallOf(cache -> cache.loadAll(Set.of("k", "a", "b"), true, new Completion()));
    failEachCallOf(
        cache -> cache.invoke("a", (entry, arguments) -> userCode("processor", entry.getValue())));
    assertThat(failedIn).contains("loader", "weigher", "policy", "processor", "listener");
  }

  @Test
  void callersLoadersAndTestsLeaveNothingBehind() {
    failEachCallOf(cache -> cache.get("a", () -> userCode("own loader", 1)));
    failEachCallOf(cache -> await(cache.getAsync("a")));
    failEachCallOf(
        cache ->
            await(
                cache.getAsyncFrom(
                    "a", () -> userCode("stage", CompletableFuture.completedFuture(1)))));
    failEachCallOf(cache -> cache.invalidateIf((key, value) -> userCode("test", true)));
    assertThat(failedIn).contains("own loader", "loader", "stage", "test", "writer", "listener");
  }

  @ParameterizedTest
  @ValueSource(ints = {3, 10})
  void aRefreshOrAnExpiryLeavesNothingBehind(int age) {
    failEachCallOf(
        cache -> {
          advance(age);
          cache.get("k");
        });
    assertThat(failedIn).contains("loader", "weigher", "policy", "listener");
  }
}
