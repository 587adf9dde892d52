package dev.satsuma.cache;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.satsuma.testing.Await;
import dev.satsuma.testing.Task;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class RefreshBatchTest extends CacheFixture {
  private static final Duration GATHERING = Duration.ofMillis(10);

  private final List<List<String>> calls = new CopyOnWriteArrayList<>();

  private Map<String, String> fetchAll(List<String> keys) {
    calls.add(keys);
    return upperCased(keys);
  }

  /** Returns a cache in which each of the keys is due, and has been read once. */
  private LoadingCache<String, String> due(List<String> keys, CacheLoader<String, String> loader) {
    var cache = loading(builder().refreshAfterWrite(SECOND).refreshBatch(100), loader);
    keys.forEach(key -> cache.put(key, "old"));
    ticker.advance(MINUTE);
    assertThat(keys).map(cache::getUnchecked).containsOnly("old");
    return cache;
  }

  private void endGathering(int tasks) {
    timer.advance(GATHERING);
    Await.until("the batch is submitted", () -> executor.pending() == tasks);
  }

  @Test
  void dueKeysAreRefreshedInTheBackgroundByAsFewCallsAsTheLimitAllows() {
    List<String> keys = IntStream.range(0, 250).mapToObj(i -> "k" + i).toList();
    var cache = due(keys, bulk(this::fetchAll));
    assertThat(cache.getAllPresent(keys).values()).containsOnly("old");
    assertThat(executor.pending()).isEqualTo(2);
    endGathering(3);
    executor.runAll();
    assertThat(calls).map(List::size).containsExactly(100, 100, 50);
    assertThat(cache.asMap()).isEqualTo(upperCased(keys));
    assertThat(cache.stats().loadSuccessCount()).isEqualTo(3);
  }

  @ParameterizedTest
  @EnumSource
  void aChangeToOneKeyDuringTheBatchWins(Mutation mutation) {
    var cache = due(List.of("a", "k"), bulk(keys -> parking.parkThen(fetchAll(keys))));
    endGathering(1);
    Task<Void> batch = parking.run(executor::runAll);
    String expected = mutation.apply(cache);
    boolean cleared = !cache.asMap().containsKey("a");
    parking.release();
    batch.join();
    assertThat(cache.getIfPresent("k")).isEqualTo(expected);
    assertThat(cache.getIfPresent("a")).isEqualTo(cleared ? null : "A");
  }

  @Test
  void aKeyThatChangesWhileItIsGatheredIsLeftOut() {
    var cache = due(List.of("a", "b", "c"), bulk(this::fetchAll));
    cache.put("a", "written");
    cache.invalidate("b");
    endGathering(1);
    executor.runAll();
    assertThat(calls).containsExactly(List.of("c"));
  }

  @Test
  void aKeyThatTheResultLeavesOutKeepsItsValueAndAnExtraIsIgnored() {
    var cache = due(List.of("a", "b"), bulk(keys -> Map.of("b", "B", "extra", "E")));
    endGathering(1);
    executor.runAll();
    assertThat(cache.asMap().entrySet()).containsOnly(Map.entry("a", "old"), Map.entry("b", "B"));
    assertThat(logs.thrown()).hasSize(1);
  }

  @Test
  void aFailedBatchKeepsTheOldValuesAndIsTriedAgain() {
    var cache =
        due(
            List.of("a", "b"),
            bulk(keys -> next().equals("v1") ? raise(new IOException()) : fetchAll(keys)));
    endGathering(1);
    executor.runAll();
    assertThat(logs.thrown()).hasSize(1);
    assertThat(cache.getAllPresent(List.of("a", "b")).values()).containsExactly("old", "old");
    endGathering(1);
    executor.runAll();
    assertThat(cache.asMap()).isEqualTo(Map.of("a", "A", "b", "B"));
  }

  @Test
  void aLoaderWithoutLoadAllReloadsTheKeysOneByOne() {
    var cache =
        due(List.of("a", "b", "c"), key -> key.equals("b") ? raise(new IOException()) : next());
    endGathering(1);
    executor.runAll();
    assertThat(cache.asMap().entrySet())
        .containsOnly(Map.entry("a", "v1"), Map.entry("b", "old"), Map.entry("c", "v2"));
    assertThat(cache.stats().loadCount()).isEqualTo(3);
  }

  @Test
  void aBatchIsSentByTheSystemsClockByDefault() {
    var cache =
        loading(
            CacheBuilder.from("refreshAfterWrite=1s,refreshBatch=100").ticker(ticker),
            bulk(this::fetchAll));
    cache.put("k", "old");
    ticker.advance(MINUTE);
    Await.until("it is refreshed", () -> cache.getUnchecked("k").equals("K"));
  }

  @Test
  void itNeedsARefreshInterval() {
    assertThatThrownBy(() -> builder().refreshBatch(10).build(key -> key))
        .hasMessageContaining("needs refreshAfterWrite");
    assertThatThrownBy(() -> builder().refreshBatch(0))
        .isInstanceOf(IllegalArgumentException.class);
  }

  @Test
  void aKeyThatIsWrittenWhileOthersAreReloadedOneByOneIsLeftOut() {
    var cache = due(List.of("a", "b"), parkingAt(1));
    endGathering(1);
    Task<Void> batch = parking.run(executor::runAll);
    cache.put("b", "written");
    parking.release();
    batch.join();
    assertThat(loads).hasValue(1);
  }
}
