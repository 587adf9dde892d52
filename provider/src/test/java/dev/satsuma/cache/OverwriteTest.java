package dev.satsuma.cache;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.satsuma.cache.internal.segment.Structure;
import dev.satsuma.testing.Task;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.ConcurrentMap;
import java.util.function.Consumer;
import java.util.function.IntConsumer;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Overwrites in a cache so plain that they take no lock. */
class OverwriteTest extends CacheFixture {
  private static final int ROUNDS = 20_000;

  @Test
  void anOverwriteWaitsForNoLockEvenAfterItsKeyWasHeld() {
    Cache<String, String> cache = manual(builder().maximumSize(1000));
    cache.put("k", "first");
    assertThatThrownBy(
            () -> cache.asMap().compute("k", (key, old) -> raise(new IllegalStateException())))
        .isInstanceOf(IllegalStateException.class);

    Structure.whileLocked(
        cache,
        () ->
            assertThat(Task.start(() -> cache.asMap().put("k", "second")).join())
                .isEqualTo("first"));
    assertThat(cache.getIfPresent("k")).isEqualTo("second");
  }

  @Test
  void anOverwriteWaitsForACompute() {
    Cache<String, String> cache = manual(builder());
    cache.put("k", "first");
    var compute =
        parking.start(() -> cache.asMap().compute("k", (key, old) -> parking.parkThen("computed")));
    var put = Task.start(() -> cache.asMap().put("k", "written")).awaitBlocked();
    assertThat(cache.getIfPresent("k")).isEqualTo("first");

    parking.release();
    compute.join();
    assertThat(put.join()).isEqualTo("computed");
    assertThat(cache.getIfPresent("k")).isEqualTo("written");
  }

  @ParameterizedTest
  @EnumSource
  void aChangeDiscardsARefreshThatOutlastedAHold(Mutation mutation) throws Exception {
    var cache = loading(builder(), parkingAt(2));
    assertThat(cache.get("k")).isEqualTo("v1");
    var refresh = parking.run(() -> cache.refresh("k"));
    assertThatThrownBy(
            () -> cache.asMap().merge("k", "x", (old, given) -> raise(new IllegalStateException())))
        .isInstanceOf(IllegalStateException.class);

    String left = mutation.apply(cache);
    parking.release();
    refresh.join();
    assertThat(cache.getIfPresent("k")).isEqualTo(left);
  }

  @Test
  void anOverwriteSurvivesTheExtraEntryOfAnEarlierBulkLoad() {
    var cache = loading(builder(), bulk(keys -> parking.parkThen(Map.of("a", "A", "k", "stale"))));
    cache.put("k", "first");
    var load = parking.start(() -> cache.getAll(List.of("a")));
    cache.put("k", "written");

    parking.release();
    load.join();
    assertThat(cache.getIfPresent("k")).isEqualTo("written");
  }

  @Test
  void eachValueIsHandedBackOnceWhicheverKindOfWriteDisplacesIt() {
    Cache<String, Integer> cache = checked(builder().maximumSize(1000).<String, Integer>build());
    ConcurrentMap<String, Integer> map = cache.asMap();
    Queue<Integer> displaced = new ConcurrentLinkedQueue<>();
    Consumer<Integer> keep = old -> Optional.ofNullable(old).ifPresent(displaced::add);
    List<IntConsumer> writers =
        List.of(
            value -> keep.accept(map.put("k", value)),
            value ->
                map.compute(
                    "k",
                    (key, old) -> {
                      keep.accept(old);
                      return value;
                    }),
            value -> {
              keep.accept(map.remove("k"));
              keep.accept(map.put("k", value));
            });

    IntStream.range(0, writers.size())
        .mapToObj(
            w ->
                Task.run(
                    () -> IntStream.range(w * ROUNDS, (w + 1) * ROUNDS).forEach(writers.get(w))))
        .toList()
        .forEach(Task::join);
    keep.accept(map.get("k"));
    assertThat(displaced.stream().sorted().toList())
        .isEqualTo(IntStream.range(0, writers.size() * ROUNDS).boxed().toList());
  }
}
