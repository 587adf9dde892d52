package dev.satsuma.cache;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.satsuma.cache.internal.segment.Structure;
import dev.satsuma.testing.Await;
import dev.satsuma.testing.Task;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

class StaleIfErrorTest extends CacheFixture {
  private static final Duration HOUR = Duration.ofHours(1);

  private final IOException outage = new IOException("down");
  private volatile boolean down = true;

  private String fetch() throws IOException {
    String value = next();
    if (down) {
      throw outage;
    }
    return value;
  }

  /** Returns a cache in which "k" has just expired with the value "old". */
  private LoadingCache<String, String> expired(
      CacheBuilder<Object, Object> builder, CacheLoader<String, String> loader) {
    var cache = loading(builder.expireAfterWrite(MINUTE).staleIfError(HOUR), loader);
    cache.put("k", "old");
    ticker.advance(MINUTE);
    return cache;
  }

  @ParameterizedTest
  @ValueSource(strings = {"get", "callable", "getAll", "getAsync", "getAllAsync"})
  void aLoadingReadWhoseLoadFailsGetsTheExpiredValue(String read) throws Exception {
    var cache = expired(builder(), key -> fetch());
    CompletableFuture<String> answer =
        switch (read) {
          case "get" -> CompletableFuture.completedFuture(cache.get("k"));
          case "callable" -> CompletableFuture.completedFuture(cache.get("k", this::fetch));
          case "getAll" -> CompletableFuture.completedFuture(cache.getAll(List.of("k")).get("k"));
          case "getAsync" -> cache.getAsync("k");
          default -> cache.getAllAsync(List.of("k")).thenApply(all -> all.get("k"));
        };
    executor.runAll();
    assertThat(answer).isCompletedWithValue("old");
    CacheStats stats = cache.stats();
    assertThat(stats).isEqualTo(new CacheStats(0, 1, 0, 1, stats.totalLoadTime(), 1, 1));
  }

  @Test
  void nothingElseSeesItAndItsNoticeComesOnceAtItsExpiry() throws Exception {
    var cache = expired(listening(), key -> fetch());
    cache.cleanUp();
    assertThat(notices).containsExactly("k=old EXPIRED");
    assertThat(cache.get("k")).isEqualTo("old");
    assertThat(cache.getIfPresent("k")).isNull();
    assertThat(cache.getAllPresent(List.of("k"))).isEmpty();
    assertThat(cache.asMap().entrySet().iterator()).isExhausted();
    assertThat(cache.size()).isZero();
    assertThat(cache.asMap().replace("k", "never")).isNull();
    assertThat(cache.asMap().computeIfPresent("k", (key, old) -> "never")).isNull();
    assertThat(cache.asMap().remove("k", "old")).isFalse();
    assertThat(cache.get("k")).isEqualTo("old");
    assertThat(cache.asMap().put("k", "new")).isNull();
    assertThat(notices).hasSize(1);
  }

  @Test
  void aLoadThatSucceedsIsPreferred() throws Exception {
    down = false;
    var cache = expired(builder(), key -> fetch());
    assertThat(cache.get("k")).isEqualTo("v1");
    assertThat(Structure.staleValuesOf(cache)).isZero();
  }

  @Test
  void itEndsWithItsGraceWhichNoAnswerExtends() throws Exception {
    var cache = expired(builder(), key -> fetch());
    ticker.advance(HOUR.minusNanos(1));
    assertThat(cache.get("k")).isEqualTo("old");
    ticker.advance(Duration.ofNanos(1));
    assertThatThrownBy(() -> cache.get("k")).hasCause(outage);
    cache.cleanUp();
    assertThat(Structure.staleValuesOf(cache)).isZero();
  }

  @ParameterizedTest
  @EnumSource
  void anyWriteOrInvalidationEndsIt(Mutation mutation) {
    for (boolean noticed : List.of(true, false)) {
      var cache = expired(builder(), key -> fetch());
      if (noticed) {
        cache.cleanUp();
      }
      String written = mutation.apply(cache);
      assertThat(Structure.staleValuesOf(cache)).isZero();
      if (written == null) {
        assertThatThrownBy(() -> cache.get("k")).hasCause(outage);
      }
    }
  }

  @Test
  void anInvalidationDuringTheFailingLoadEndsIt() {
    var cache = expired(builder(), key -> raise(parking.parkThen(outage)));
    Task<String> reader = parking.start(() -> cache.get("k"));
    cache.invalidate("k");
    parking.release();
    assertThat(reader.failure()).hasCause(outage);
  }

  @Test
  void everyWaiterOfALoadThatTimesOutGetsIt() {
    var cache = expired(builder().loadTimeout(SECOND), key -> parking.parkThen("late"));
    Task<String> first = parking.start(() -> cache.get("k"));
    Task<String> second = Task.start(() -> cache.get("k")).awaitBlocked();
    var third = cache.getAsync("k");
    timer.advance(SECOND);
    assertThat(List.of(first.join(), second.join(), await(third))).containsOnly("old");
    assertThat(cache.stats().staleHitCount()).isEqualTo(3);
    parking.release();
  }

  @Test
  void readsBackOffWhileTheSourceIsDownAndFindItWhenItIsBack() throws Exception {
    List<Integer> attempts = new ArrayList<>();
    AtomicInteger second = new AtomicInteger();
    var cache =
        expired(
            builder(),
            key -> {
              attempts.add(second.get());
              return fetch();
            });
    for (; second.get() < 60; second.incrementAndGet()) {
      assertThat(List.of(cache.get("k"), cache.get("k"))).containsOnly("old");
      ticker.advance(SECOND);
    }
    assertThat(attempts).containsExactly(0, 1, 3, 7, 15, 31, 47);
    assertThat(cache.stats().staleHitCount()).isEqualTo(120);
    down = false;
    ticker.advance(Duration.ofSeconds(3));
    assertThat(cache.get("k")).isEqualTo("v8");
  }

  @Test
  void whileOneReadTriesTheSourceAgainTheOthersDoNotWait() throws Exception {
    var cache =
        expired(builder(), key -> next().equals("v1") ? raise(outage) : parking.parkThen("back"));
    cache.get("k");
    ticker.advance(MINUTE);
    Task<String> probe = parking.start(() -> cache.get("k"));
    assertThat(cache.get("k")).isEqualTo("old");
    assertThat(cache.getAsync("k")).isCompletedWithValue("old");
    parking.release();
    assertThat(probe.join()).isEqualTo("back");
  }

  @Test
  void refreshDoesNotWaitForThePauseToEnd() throws Exception {
    var cache = expired(builder(), key -> fetch());
    cache.get("k");
    down = false;
    cache.refresh("k");
    assertThat(cache.getIfPresent("k")).isEqualTo("v2");
  }

  @Test
  void aBulkReadFailsIfOneOfItsKeysHasNoStaleValue() throws Exception {
    var cache = expired(builder(), bulk(keys -> raise(outage)));
    assertThatThrownBy(() -> cache.getAll(List.of("k", "other"))).hasCause(outage);
    assertThat(cache.stats().staleHitCount()).isZero();
    cache.put("other", "live");
    assertThat(cache.getAll(List.of("k", "other")).values()).containsExactly("old", "live");
  }

  @Test
  void itHidesNeitherAnErrorNorAnInterruptNorAnAnswerOfNoValue() throws Exception {
    var cache = expired(builder(), key -> fetch());
    assertThatThrownBy(() -> cache.get("k", () -> raise(new LinkageError())))
        .isInstanceOf(ExecutionError.class);
    assertThatThrownBy(() -> cache.get("k", () -> raise(new InterruptedException())))
        .hasCauseInstanceOf(InterruptedException.class);
    assertThat(Thread.interrupted()).isTrue();
    assertThatThrownBy(() -> cache.get("k", () -> null))
        .isInstanceOf(CacheLoader.InvalidCacheLoadException.class);
    assertThatThrownBy(() -> cache.get("k")).hasCause(outage);
  }

  @ParameterizedTest
  @EnumSource
  void staleValuesCountTowardsTheBoundAndLeaveBeforeLiveEntries(Eviction eviction) {
    var cache =
        expired(
            listening().maximumSize(100).concurrencyLevel(8).eviction(eviction), key -> fetch());
    IntStream.range(0, 99).forEach(i -> cache.put("brief" + i, "v", SECOND));
    ticker.advance(SECOND);
    cache.cleanUp();
    assertThat(Structure.staleValuesOf(cache)).isEqualTo(100);
    IntStream.range(0, 60).forEach(i -> cache.put("live" + i, "v"));
    assertThat(Structure.staleValuesOf(cache)).isEqualTo(40);
    assertThat(cache.size()).isEqualTo(60);
    assertThat(notices).hasSize(100).allMatch(notice -> notice.endsWith("EXPIRED"));
  }

  @Test
  void anEvictedValueIsNotKept() {
    var cache =
        loading(
            builder().maximumSize(1).expireAfterWrite(MINUTE).staleIfError(HOUR), key -> fetch());
    cache.put("k", "old");
    cache.put("other", "v");
    assertThatThrownBy(() -> cache.get("k")).hasCause(outage);
  }

  @Test
  void aStaleValueIsHeldNoMoreFirmlyThanALiveOne() {
    Cache<Object, Object> cache =
        checked(builder().weakKeys().expireAfterWrite(MINUTE).staleIfError(HOUR).build());
    List<Object> keys = new ArrayList<>(List.of(new Object()));
    cache.put(keys.get(0), "old");
    ticker.advance(MINUTE);
    cache.cleanUp();
    assertThat(Structure.staleValuesOf(cache)).isEqualTo(1);
    keys.clear();
    Await.collecting(
        "it is dropped",
        () -> cache.getIfPresent("k") == null && Structure.staleValuesOf(cache) == 0);
  }
}
