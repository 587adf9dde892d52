package dev.satsuma.tiers;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.satsuma.jcache.SatsumaCache;
import dev.satsuma.jcache.SatsumaConfiguration;
import dev.satsuma.testing.Await;
import dev.satsuma.testing.ManualExecutor;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeoutException;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import javax.cache.expiry.CreatedExpiryPolicy;
import javax.cache.integration.CacheLoader;
import javax.cache.integration.CacheLoaderException;
import javax.cache.integration.CompletionListenerFuture;
import org.junit.jupiter.api.Test;

/** Loading means the same whichever tier an entry is in, and wherever it moves meanwhile. */
class LoadingTest extends TieredFixture {
  private final ManualExecutor executor = new ManualExecutor();
  private final List<Set<String>> loads = new CopyOnWriteArrayList<>();
  private volatile Runnable duringLoad = () -> {};

  private final class Source implements CacheLoader<String, String> {
    @Override
    public String load(String key) {
      return loadAll(Set.of(key)).get(key);
    }

    @Override
    public Map<String, String> loadAll(Iterable<? extends String> keys) {
      List<String> asked = new ArrayList<>();
      keys.forEach(asked::add);
      loads.add(Set.copyOf(asked));
      duringLoad.run();
      return asked.stream().collect(Collectors.toMap(key -> key, key -> "loaded"));
    }
  }

  private SatsumaConfiguration<String, String> loading() {
    SatsumaConfiguration<String, String> configuration = persistent();
    configuration.setExecutorFactory(() -> executor);
    configuration.setCacheLoaderFactory(Source::new).setReadThrough(true);
    return configuration;
  }

  private SatsumaConfiguration<String, String> staleForAnHour() {
    return loading()
        .setExpireAfterWrite(Duration.ofMinutes(1))
        .setStaleIfError(Duration.ofHours(1));
  }

  private void sourceIsDown() {
    duringLoad =
        () -> {
          throw new ArithmeticException();
        };
  }

  /** Returns a cache whose keys 0 to 9 are stale, and below the heap. */
  private SatsumaCache<String, String> withStaleValues() {
    SatsumaCache<String, String> cache = open(staleForAnHour());
    IntStream.range(0, 10).forEach(key -> cache.put("" + key, "old " + key));
    ticker.advance(Duration.ofMinutes(2));
    cache.cleanUp();
    demoteAll(cache);
    sourceIsDown();
    return cache;
  }

  @Test
  void aStaleValueBelowTheHeapStandsInForAFailedLoadAndNothingElseSeesIt() {
    SatsumaCache<String, String> cache = withStaleValues();
    duringLoad =
        () -> {
          demoteAll(cache);
          throw new ArithmeticException();
        };

    assertThat(cache.size()).isZero();
    assertThat(cache).isEmpty();
    assertThat(cache.containsKey("1")).isFalse();
    assertThat(cache.get("1")).isEqualTo("old 1");
    assertThat(cache.getAll(Set.of("2", "3"))).isEqualTo(Map.of("2", "old 2", "3", "old 3"));
    assertThat(cache.<String>invoke("4", (entry, arguments) -> entry.getValue()))
        .isEqualTo("old 4");
    ticker.advance(Duration.ofHours(1));
    assertThatThrownBy(() -> cache.get("1")).isInstanceOf(CacheLoaderException.class);
  }

  @Test
  void readsGoOnBackingOffAfterAStaleValueHasBeenDownAndUp() {
    SatsumaCache<String, String> cache = withStaleValues();
    for (int i = 0; i < 20; i++) {
      assertThat(cache.get("1")).isEqualTo("old 1");
      demoteAll(cache);
    }

    assertThat(loads).hasSizeBetween(1, 2);
  }

  @Test
  void everyKindOfRemovalEndsAStaleValueBelowTheHeap() {
    List<Consumer<SatsumaCache<String, String>>> removals =
        List.of(
            cache -> cache.remove("1"),
            cache -> cache.removeAll(Set.of("1")),
            cache -> cache.removeAll(),
            cache -> cache.clear(),
            cache -> cache.invalidateIf((key, value) -> value.equals("old 1")),
            cache ->
                cache.invoke(
                    "1",
                    (entry, arguments) -> {
                      demoteAll(cache);
                      entry.setValue("new");
                      return null;
                    }));
    for (var removal : removals) {
      SatsumaCache<String, String> cache = withStaleValues();
      removal.accept(cache);
      if (cache.containsKey("1")) {
        demoteAll(cache);
        cache.remove("1");
      }

      assertThatThrownBy(() -> cache.get("1")).isInstanceOf(CacheLoaderException.class);
      manager.destroyCache("cache");
    }
  }

  @Test
  void theGraceOfAStaleValueRunsOnWhileTheCacheIsClosed() {
    try (var cache = open(staleForAnHour())) {
      cache.put("early", "old");
      ticker.advance(Duration.ofMinutes(30));
      cache.put("late", "old");
    }
    ticker.advance(Duration.ofMinutes(45));
    sourceIsDown();

    var cache = open(staleForAnHour());
    assertThatThrownBy(() -> cache.get("early")).isInstanceOf(CacheLoaderException.class);
    assertThat(cache.get("late")).isEqualTo("old");
    ticker.advance(Duration.ofMinutes(20));
    assertThatThrownBy(() -> cache.get("late")).isInstanceOf(CacheLoaderException.class);
  }

  @Test
  void aShorterGraceInTheSettingsAppliesToWhatWasSaved() {
    sourceIsDown();
    try (var cache = open(staleForAnHour())) {
      cache.put("key", "old");
      ticker.advance(Duration.ofMinutes(2));
      assertThat(cache.get("key")).isEqualTo("old");
    }
    ticker.advance(Duration.ofMinutes(10));

    var cache = open(staleForAnHour().setStaleIfError(Duration.ofMinutes(5)));
    assertThatThrownBy(() -> cache.get("key")).isInstanceOf(CacheLoaderException.class);
  }

  @Test
  void invalidateIfReachesEveryTierAndSparesTheRest() {
    SatsumaCache<String, String> cache = withStaleValues();
    IntStream.range(10, 20).forEach(key -> cache.put("" + key, "new " + key));
    cache.invalidateIf((key, value) -> !key.endsWith("7"));

    assertThat(contents(cache)).containsOnlyKeys("17");
    assertThat(cache.get("7")).isEqualTo("old 7");
  }

  @Test
  void aWriteThatHasGoneDownStillOverrulesAnAsynchronousLoad() {
    SatsumaCache<String, String> cache = open(loading());
    CompletableFuture<String> source = new CompletableFuture<>();
    cache.getAsyncFrom("key", () -> source).cancel(/* mayInterruptIfRunning= */ false);
    cache.put("key", "written");
    demoteAll(cache);
    source.complete("loaded");
    executor.runAll();

    assertThat(cache.getAsync("key").join()).isEqualTo("written");
    assertThat(cache.size()).isEqualTo(1);
  }

  @Test
  void aReloadReplacesAnEntryThatLeftTheHeapMeanwhileAndKeepsItsDeadline() throws Exception {
    SatsumaConfiguration<String, String> configuration = loading();
    configuration.setExpiryPolicyFactory(
        CreatedExpiryPolicy.factoryOf(javax.cache.expiry.Duration.ONE_MINUTE));
    SatsumaCache<String, String> cache = open(configuration);
    cache.put("key", "old");
    ticker.advance(Duration.ofSeconds(40));
    duringLoad = () -> demoteAll(cache);
    CompletionListenerFuture done = new CompletionListenerFuture();
    cache.loadAll(Set.of("key"), true, done);
    executor.runAll();
    done.get();

    assertThat(contents(cache)).isEqualTo(Map.of("key", "loaded"));
    ticker.advance(Duration.ofSeconds(20));
    assertThat(cache).isEmpty();
  }

  @Test
  void entriesFromBelowAreRefreshedInOneBatchHoweverSmallTheHeap() {
    SatsumaCache<String, String> cache =
        open(loading().setRefreshAfterWrite(Duration.ofMinutes(1)).setRefreshBatch(10));
    Set<String> keys = IntStream.range(0, 10).mapToObj(key -> "" + key).collect(Collectors.toSet());
    keys.forEach(key -> cache.put(key, "old"));
    ticker.advance(Duration.ofMinutes(2));

    assertThat(cache.getAll(keys).values()).containsOnly("old");
    Await.until(
        "the batch has run",
        () -> {
          executor.runAll();
          return !loads.isEmpty();
        });
    assertThat(loads).containsExactly(keys);
    assertThat(contents(cache).values()).hasSize(10).containsOnly("loaded");
    assertThat(cache.policy().weightedSize()).isEqualTo(2);
  }

  @Test
  void aLoadThatTimesOutGivesWayToTheStaleValueAndIsNeverStored() {
    SatsumaCache<String, String> cache =
        open(staleForAnHour().setLoadTimeout(Duration.ofMillis(20)));
    cache.put("stale", "old");
    ticker.advance(Duration.ofMinutes(2));
    demoteAll(cache);
    CountDownLatch late = new CountDownLatch(1);
    duringLoad = () -> Await.open(late);

    assertThat(cache.get("stale")).isEqualTo("old");
    assertThatThrownBy(() -> cache.get("absent")).hasCauseInstanceOf(TimeoutException.class);
    late.countDown();
    assertThat(cache).isEmpty();
  }

  @Test
  void jitterAlsoShortensTheLifetimesOfEntriesThatAreOverwrittenBelowTheHeap() {
    SatsumaCache<String, String> cache =
        open(loading().setExpireAfterWrite(Duration.ofMinutes(100)).setExpiryJitter(0.5));
    IntStream.range(0, 400).forEach(i -> cache.put("" + i % 200, "value"));

    ticker.advance(Duration.ofMinutes(49));
    assertThat(cache).hasSize(200);
    ticker.advance(Duration.ofMinutes(26));
    assertThat(contents(cache)).hasSizeBetween(20, 180);
    ticker.advance(Duration.ofMinutes(25));
    assertThat(cache).isEmpty();
  }
}
