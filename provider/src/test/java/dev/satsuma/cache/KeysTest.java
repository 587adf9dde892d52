package dev.satsuma.cache;

import static org.assertj.core.api.Assertions.assertThat;

import dev.satsuma.cache.internal.segment.Structure;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Keys that collide, cluster or change. */
class KeysTest extends CacheFixture {
  private final AtomicLong comparisons = new AtomicLong();

  private final class Counted implements Comparable<Counted> {
    int id;
    int hash;

    Counted(int id, int hash) {
      this.id = id;
      this.hash = hash;
    }

    @Override
    public int hashCode() {
      return hash;
    }

    @Override
    public boolean equals(Object other) {
      comparisons.incrementAndGet();
      return other instanceof Counted that && id == that.id;
    }

    @Override
    public int compareTo(Counted other) {
      comparisons.incrementAndGet();
      return Integer.compare(id, other.id);
    }
  }

  @Test
  void keysWithOneHashCodeCostALogarithmicNumberOfComparisons() {
    Cache<Counted, Integer> cache = checked(builder().maximumSize(4096).build());
    IntStream.range(0, 4096).forEach(i -> cache.put(new Counted(i, 1), i));
    comparisons.set(0);
    IntStream.range(0, 4096)
        .forEach(i -> assertThat(cache.getIfPresent(new Counted(i, 1))).isEqualTo(i));
    assertThat(comparisons.getAndSet(0) / 4096).as("per hit").isLessThan(4 * 12);
    IntStream.range(4096, 8192).forEach(i -> cache.put(new Counted(i, 1), i));
    assertThat(comparisons.get() / 4096).as("per insertion with its eviction").isLessThan(10 * 12);
  }

  @ParameterizedTest
  @ValueSource(ints = {500, 50_000})
  void churnOfSequentialCompositeKeysCostsTheSameAtAnySize(int size) {
    Cache<Counted, Integer> cache = checked(builder().maximumSize(size).build());
    for (int i = 0; i < 2 * size; i++) {
      cache.put(new Counted(i, Objects.hash(i / 64, i % 64)), i);
    }
    assertThat(cache.size()).isEqualTo(size);
    assertThat(comparisons.get()).isLessThan(2L * size * 3);
    assertThat(Structure.overflowOf(cache))
        .as("entries beyond a short chain")
        .isLessThan(size / 20);
  }

  @ParameterizedTest
  @CsvSource({
    "LRU,2,true",
    "LRU,2,false",
    "LRU,100,false",
    "ADAPTIVE,2,true",
    "ADAPTIVE,100,false"
  })
  void theBoundHoldsWhenKeysAreMutatedAfterInsertion(Eviction eviction, int size, boolean spread) {
    Cache<Counted, Integer> cache =
        checked(listening().maximumSize(size).eviction(eviction).build());
    List<Counted> keys = new ArrayList<>();
    for (int i = 0; i < 300; i++) {
      Counted key = new Counted(i, spread ? i : 7);
      keys.add(key);
      cache.put(key, i);
      key.id = -i - 1;
      key.hash = -i - 1;
    }
    Counted restored = keys.get(299);
    restored.id = 1000;
    restored.hash = spread ? 299 : 7;
    cache.put(restored, -1);
    assertThat(cache.size()).isEqualTo(size);
    restored.hash = -1;
    cache.invalidateAll();
    assertThat(cache.size()).isZero();
    assertThat(notices).hasSize(301);
  }

  @Test
  void mutatingAStoredKeyDuringAComputeOnItsEqualCorruptsNothing() {
    Cache<Counted, Integer> cache = checked(builder().maximumSize(1).build());
    Counted stored = new Counted(1, 1);
    cache.put(stored, 1);
    cache
        .asMap()
        .compute(
            new Counted(1, 1),
            (key, old) -> {
              stored.id = 2;
              cache.put(new Counted(3, 3), 3);
              return 4;
            });
    assertThat(cache.asMap()).isEqualTo(Map.of(new Counted(1, 1), 4));
  }

  @Test
  void aLoadDoesNotWaitForTheRefreshOfAKeyThatWasMutated() throws Exception {
    LoadingCache<Counted, String> cache =
        checked(builder().build(CacheLoader.asyncReloading((Counted key) -> next(), executor)));
    Counted stored = new Counted(1, 1);
    cache.put(stored, "old");
    cache.refresh(new Counted(1, 1));
    stored.id = 2;
    assertThat(cache.get(new Counted(1, 1))).isEqualTo("v1");
  }
}
