package dev.satsuma.regression;

import static org.assertj.core.api.Assertions.assertThat;

import dev.satsuma.cache.Cache;
import dev.satsuma.cache.CacheLoader;
import dev.satsuma.cache.LoadingCache;
import dev.satsuma.testing.Task;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicReference;
import java.util.stream.IntStream;
import javax.cache.configuration.MutableCacheEntryListenerConfiguration;
import javax.cache.event.CacheEntryRemovedListener;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A result or failure is shared with just those callers whose question it answers. */
class SharedResultTest extends RuleFixture {
  private static final class HttpTimeout extends InterruptedIOException {
    private static final long serialVersionUID = 1;
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void anIoTimeoutIsSharedAndNotTakenForAnInterrupt(boolean subclass) {
    IOException failure = subclass ? new HttpTimeout() : new InterruptedIOException("timeout");
    LoadingCache<String, String> cache =
        builder()
            .build(
                key -> {
                  loads.incrementAndGet();
                  throw parking.parkThen(failure);
                });
    List<Task<String>> callers = new ArrayList<>(List.of(parking.start(() -> cache.get("k"))));
    while (callers.size() < 20) {
      callers.add(Task.start(() -> cache.get("k")).awaitBlocked());
    }
    parking.release();
    callers.forEach(caller -> assertThat(caller.failure()).cause().isSameAs(failure));
    assertThat(loads).hasValue(1);
  }

  @Test
  void aCallerThatJoinedABulkLoadWhichLeftItsKeyOutLoadsItAlone() {
    LoadingCache<String, String> cache =
        builder().build(loader(key -> "single", keys -> parking.parkThen(Map.of("a", "A"))));
    var bulk = parking.start(() -> cache.getAll(List.of("a", "b", "c")));
    var blocking = Task.start(() -> cache.get("b")).awaitBlocked();
    var future = cache.getAsync("c");
    parking.release();
    assertThat(bulk.failure()).isInstanceOf(CacheLoader.InvalidCacheLoadException.class);
    assertThat(List.of(blocking.join(), await(future))).containsOnly("single");
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void aReloadThatOutlastsItsEntryIsStored(boolean cleanedUpMeanwhile) throws Exception {
    AtomicReference<Cache<?, ?>> self = new AtomicReference<>();
    List<String> notices = new ArrayList<>();
    LoadingCache<String, String> cache =
        builder()
            .refreshAfterWrite(Duration.ofSeconds(50))
            .expireAfterWrite(MINUTE)
            .removalListener(notice -> notices.add(notice + " " + notice.getCause()))
            .build(
                key -> {
                  ticker.advance(Duration.ofSeconds(5));
                  if (cleanedUpMeanwhile) {
                    self.get().cleanUp();
                  }
                  return "fresh";
                });
    self.set(cache);
    cache.put("k", "old");
    ticker.advance(Duration.ofSeconds(57));
    cache.get("k");
    assertThat(cache.asMap()).isEqualTo(Map.of("k", "fresh"));
    assertThat(notices).containsExactly("k=old EXPIRED");
    ticker.advance(MINUTE);
    assertThat(cache.asMap()).doesNotContainKey("k");
  }

  @Test
  void anInvalidationStillDiscardsAReloadWhoseEntryHasExpired() {
    LoadingCache<String, String> cache =
        builder().expireAfterWrite(MINUTE).build(key -> parking.parkThen("reloaded"));
    cache.put("k", "old");
    Task<Void> reload = parking.run(() -> cache.refresh("k"));
    ticker.advance(MINUTE);
    cache.cleanUp();
    cache.invalidate("k");
    parking.release();
    reload.join();
    assertThat(cache.asMap()).isEmpty();
  }

  @Test
  void aJCacheRefreshThatFindsNothingRemovesTheEntry() {
    javax.cache.Cache<String, String> cache =
        manager.createCache(
            "c", this.<String, String>readThrough(key -> null).setRefreshAfterWrite(SECOND));
    List<String> removed = new ArrayList<>();
    CacheEntryRemovedListener<String, String> listener =
        events -> events.forEach(event -> removed.add(event.getKey() + "=" + event.getOldValue()));
    cache.registerCacheEntryListener(
        new MutableCacheEntryListenerConfiguration<>(() -> listener, null, true, true));
    cache.put("k", "old");
    ticker.advance(MINUTE);
    assertThat(cache.get("k")).isEqualTo("old");
    executor.runAll();
    assertThat(cache.containsKey("k")).isFalse();
    assertThat(removed).containsExactly("k=old");
  }

  @Test
  void everyExtraEntryIsKeptWhileOtherKeysAreWritten() {
    Map<Integer, String> result = new HashMap<>();
    IntStream.rangeClosed(0, 1000).forEach(key -> result.put(key, "loaded"));
    LoadingCache<Integer, String> cache =
        builder().build(loader(key -> "never", keys -> parking.parkThen(result)));
    var bulk = parking.start(() -> cache.getAll(List.of(0)));
    IntStream.range(1000, 21_000).forEach(key -> cache.put(key, "written"));
    parking.release();
    bulk.join();
    assertThat(cache.asMap().values()).filteredOn("loaded"::equals).hasSize(1000);
    assertThat(cache.getIfPresent(1000)).isEqualTo("written");
  }
}
