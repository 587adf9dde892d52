package dev.satsuma.cache;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.satsuma.cache.internal.segment.Structure;
import dev.satsuma.testing.Task;
import java.lang.reflect.Field;
import java.lang.reflect.Modifier;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.Collections;
import java.util.Deque;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.CyclicBarrier;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class BoundTest extends CacheFixture {
  private Cache<Integer, Integer> weighedByValue(long maximum, Eviction eviction) {
    return checked(
        listening()
            .maximumWeight(maximum)
            .concurrencyLevel(16)
            .eviction(eviction)
            .weigher((Integer key, Integer value) -> value)
            .build());
  }

  @Test
  void theLeastRecentlyUsedEntryGoes() {
    Cache<String, String> cache = manual(listening().maximumSize(2));
    cache.put("a", "1");
    cache.put("b", "2");
    cache.getIfPresent("b");
    cache.getIfPresent("a");
    cache.put("c", "3");
    assertThat(notices).containsExactly("b=2 SIZE");
    assertThat(cache.stats().evictionCount()).isEqualTo(1);
  }

  @ParameterizedTest
  @EnumSource
  void nothingIsEvictedBelowTheWholeCachesBound(Eviction eviction) {
    var cache = weighedByValue(1000, eviction);
    cache.put(-1, 600);
    int segment = Structure.segmentOf(cache, -1);
    IntStream.iterate(0, i -> i + 1)
        .filter(i -> Structure.segmentOf(cache, i) == segment)
        .limit(400)
        .forEach(i -> cache.put(i, 1));
    assertThat(notices).isEmpty();
    assertThat(cache.policy().weightedSize()).isEqualTo(1000);
    cache.put(-2, 1);
    assertThat(notices).hasSize(1);
  }

  @ParameterizedTest
  @EnumSource
  void weightsAddUpBeyondAnInt(Eviction eviction) {
    var cache = weighedByValue(5L * Integer.MAX_VALUE, eviction);
    IntStream.range(0, 6).forEach(i -> cache.put(i, Integer.MAX_VALUE));
    assertThat(cache.size()).isEqualTo(5);
    assertThat(cache.policy().weightedSize()).isEqualTo(5L * Integer.MAX_VALUE);
  }

  @ParameterizedTest
  @EnumSource
  void anEntryHeavierThanTheBoundIsEvictedAlone(Eviction eviction) {
    var cache = weighedByValue(1000, eviction);
    IntStream.range(0, 100).forEach(i -> cache.put(i, 1));
    cache.put(-1, 1001);
    cache.put(0, 1001);
    assertThat(notices).containsExactly("-1=1001 SIZE", "0=1 REPLACED", "0=1001 SIZE");
    assertThat(cache.size()).isEqualTo(99);
  }

  @ParameterizedTest
  @EnumSource
  void anEntryOfWeightZeroIsNeverEvicted(Eviction eviction) {
    var cache = weighedByValue(100, eviction);
    cache.put(-1, 0);
    cache.put(-2, 5);
    cache.put(-2, 0);
    IntStream.range(0, 1000).forEach(i -> cache.put(i, 1));
    cache.policy().setMaximum(0);
    assertThat(cache.asMap()).containsOnlyKeys(-1, -2);
  }

  @ParameterizedTest
  @EnumSource
  void theBoundHoldsAfterEveryBurstOfRacingWritesToNearlyEmptySegments(Eviction eviction) {
    Cache<Integer, Integer> cache =
        checked(
            builder()
                .maximumWeight(100)
                .concurrencyLevel(16)
                .eviction(eviction)
                .weigher((Integer key, Integer value) -> value)
                .build());
    CyclicBarrier quiet = new CyclicBarrier(3, () -> Structure.validate(cache));
    IntFunction<Task<Void>> writer =
        seed ->
            Task.run(
                () -> {
                  Random random = new Random(seed);
                  for (int burst = 0; burst < 300; burst++) {
                    for (int i = 0; i < 20; i++) {
                      cache.put(random.nextInt(40), random.nextInt(60));
                      cache.asMap().compute(random.nextInt(40), (key, old) -> random.nextInt(60));
                    }
                    quiet.await();
                  }
                });
    IntStream.range(0, 3).mapToObj(writer).toList().forEach(Task::join);
    assertThat(cache.stats().evictionCount()).isPositive();
  }

  @Test
  void aBoundOfZeroKeepsNothing() throws Exception {
    var cache = loading(listening().maximumSize(0), key -> next());
    assertThat(cache.get("k")).isEqualTo("v1");
    assertThat(notices).containsExactly("k=v1 SIZE");
  }

  @Test
  void theBoundHoldsWhileAListenerRuns() {
    AtomicReference<Cache<Integer, Integer>> self = new AtomicReference<>();
    List<Long> weights = new ArrayList<>();
    self.set(
        checked(
            builder()
                .maximumWeight(1000)
                .concurrencyLevel(16)
                .weigher((Integer key, Integer value) -> value)
                .removalListener(notice -> weights.add(self.get().policy().weightedSize()))
                .build()));
    IntStream.range(0, 1000).forEach(i -> self.get().put(i, 1));
    self.get().put(999, 900);
    assertThat(weights).hasSize(900).containsOnly(1000L);
  }

  @ParameterizedTest
  @EnumSource
  void anEntryUnderAComputeIsNotEvicted(Eviction eviction) {
    Cache<String, String> cache = manual(listening().maximumSize(2).eviction(eviction));
    cache.put("k", "old");
    var compute =
        parking.start(() -> cache.asMap().compute("k", (key, old) -> parking.parkThen("new")));
    IntStream.range(0, 10).forEach(i -> cache.put("other" + i, "v"));
    assertThat(cache.asMap()).containsEntry("k", "old").hasSize(2);
    parking.release();
    compute.join();
    assertThat(notices)
        .filteredOn(notice -> notice.startsWith("k="))
        .containsExactly("k=old REPLACED");
  }

  @Test
  void anExpiredEntryMakesRoomBeforeALiveOne() {
    Cache<String, String> cache = manual(listening().maximumSize(2));
    cache.put("live", "v");
    cache.put("brief", "v", Duration.ofNanos(5));
    ticker.advance(Duration.ofNanos(5));
    cache.put("new", "v");
    assertThat(notices).containsExactly("brief=v EXPIRED");
  }

  @Test
  void anInitialCapacityBeyondTheBoundIsNotAllocated() {
    Cache<String, String> cache =
        manual(builder().maximumSize(10).initialCapacity(Integer.MAX_VALUE));
    cache.put("k", "v");
    assertThat(Structure.bucketsOf(cache)).isLessThanOrEqualTo(16);
  }

  @ParameterizedTest
  @EnumSource
  void theBoundCanBeChangedWhileTheCacheRuns(Eviction eviction) {
    Cache<Integer, Integer> cache =
        checked(listening().maximumSize(5000).eviction(eviction).build());
    IntStream.range(0, 5000).forEach(i -> cache.put(i, i));
    cache.policy().setMaximum(100);
    assertThat(cache.size()).isEqualTo(100);
    assertThat(notices).hasSize(4900);
    cache.policy().setMaximum(200);
    IntStream.range(5000, 6000).forEach(i -> cache.put(i, i));
    assertThat(cache.size()).isEqualTo(200);
    assertThat(cache.policy().maximum()).hasValue(200);
    assertThat(cache.policy().isWeighted()).isFalse();
    assertThatThrownBy(() -> cache.policy().setMaximum(-1))
        .isInstanceOf(IllegalArgumentException.class);
  }

  @Test
  void loweringAWeightBoundEvictsWhatNoLongerFitsAloneEvenFromACompute() {
    var cache = weighedByValue(1000, Eviction.LRU);
    cache.put(1, 10);
    cache.put(2, 10);
    cache.put(3, 500);
    cache
        .asMap()
        .compute(
            1,
            (key, old) -> {
              cache.policy().setMaximum(100);
              return old;
            });
    assertThat(notices).containsExactly("3=500 SIZE");
    assertThat(cache.policy().isWeighted()).isTrue();
  }

  @Test
  void hottestListsLiveKeysFromTheMostRecentlyUsed() {
    Cache<String, String> cache = manual(builder().maximumSize(10));
    List.of("a", "b", "c").forEach(key -> cache.put(key, "v"));
    cache.getIfPresent("a");
    cache.put("expired", "v", SECOND);
    ticker.advance(SECOND);
    assertThat(cache.policy().hottest(2)).containsExactly("a", "c");
    assertThat(cache.policy().hottest(99)).containsExactly("a", "c", "b");
  }

  @Test
  void hottestLooksAcrossSegments() {
    Cache<Integer, Integer> cache =
        checked(builder().maximumSize(10_000).concurrencyLevel(8).build());
    IntStream.range(0, 10_000).forEach(i -> cache.put(i, i));
    List<Integer> read = IntStream.range(0, 100).boxed().toList();
    cache.getAllPresent(read);
    assertThat(cache.policy().hottest(500))
        .containsAll(read)
        .allMatch(key -> key < 100 || key > 9000);
  }

  @Test
  void anUnboundedCacheSaysWhyItHasNoOrder() {
    Cache<String, String> cache = manual(builder());
    cache.put("k", "v");
    assertThat(cache.policy().maximum()).isEmpty();
    assertThat(cache.policy().weightedSize()).isEqualTo(1);
    assertThatThrownBy(() -> cache.policy().setMaximum(1)).hasMessageContaining("maximumSize");
    assertThatThrownBy(() -> cache.policy().hottest(1)).isInstanceOf(IllegalStateException.class);
  }

  @ParameterizedTest
  @EnumSource
  void readsNeitherWaitForStalledMaintenanceNorPileUp(Eviction eviction) throws Exception {
    Cache<String, String> cache = manual(builder().maximumSize(50).eviction(eviction));
    cache.putAll(Map.of("a", "v", "b", "v"));
    Object recorder = Structure.evictionPolicyOf(cache);
    int before = reachableFrom(recorder);
    Structure.whileLocked(
        cache,
        () ->
            Task.run(
                    () -> {
                      for (int i = 0; i < 1_000_000; i++) {
                        cache.getIfPresent(i < 500_000 || i % 2 == 0 ? "a" : "b");
                      }
                    })
                .join());
    assertThat(cache.stats().hitCount()).isEqualTo(1_000_000);
    assertThat(reachableFrom(recorder)).isEqualTo(before);
  }

  /** Counts the objects and array slots that the product's own fields lead to. */
  private static int reachableFrom(Object root) throws IllegalAccessException {
    Set<Object> seen = Collections.newSetFromMap(new IdentityHashMap<>());
    Deque<Object> open = new ArrayDeque<>(List.of(root));
    int slots = 0;
    for (Object next; (next = open.poll()) != null; ) {
      List<Object> children = new ArrayList<>();
      if (next instanceof Object[] array) {
        children.addAll(Arrays.asList(array));
      } else if (next instanceof Collection<?> collection) {
        children.addAll(collection);
      }
      for (Class<?> type = next.getClass();
          type.getName().startsWith("dev.satsuma.");
          type = type.getSuperclass()) {
        for (Field field : type.getDeclaredFields()) {
          if (!field.getType().isPrimitive() && !Modifier.isStatic(field.getModifiers())) {
            field.setAccessible(true);
            children.add(field.get(next));
          }
        }
      }
      slots += children.size();
      children.stream().filter(child -> child != null && seen.add(child)).forEach(open::add);
    }
    return slots;
  }
}
