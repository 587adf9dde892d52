package dev.satsuma.tiers;

import static org.assertj.core.api.Assertions.assertThat;

import dev.satsuma.cache.RemovalCause;
import dev.satsuma.jcache.SatsumaCache;
import dev.satsuma.jcache.SatsumaConfiguration;
import dev.satsuma.testing.Await;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** What the tiers keep, what they evict, and what they take. */
class CapacityTest extends TieredFixture {
  private static final int MEGABYTE = 1 << 20;

  @ParameterizedTest
  @EnumSource
  void entriesThatFitSurviveAnyNumberOfWritesToOthers(Layout layout) {
    SatsumaCache<Integer, byte[]> cache = open(tiered(layout, MEGABYTE));
    for (int key = 0; key < 600; key++) {
      cache.put(key, bytes(key, 1000));
    }
    SplittableRandom random = new SplittableRandom(1);
    for (int i = 0; i < 10_000; i++) {
      int key = 2 * random.nextInt(300);
      cache.put(key, bytes(key, 1000));
    }

    assertThat(cache.size()).isEqualTo(600);
    assertThat(cache.stats().evictionCount()).isZero();
    for (int key = 0; key < 600; key++) {
      assertThat(cache.get(key)).isEqualTo(bytes(key, 1000));
    }
  }

  @ParameterizedTest
  @EnumSource
  void aFullCacheEvictsTheOldestButSparesWhatIsRead(Layout layout) {
    SatsumaCache<Integer, byte[]> cache = open(tiered(layout, MEGABYTE));
    for (int key = 0; key < 5000; key++) {
      cache.put(key, bytes(key, 1000));
      if (key % 100 == 0) {
        assertThat(cache.get(0)).isEqualTo(bytes(0, 1000));
      }
    }

    assertThat(cache.containsKey(1)).isFalse();
    assertThat(IntStream.range(4300, 5000)).allMatch(cache::containsKey);
    assertThat(cache.size() + cache.stats().evictionCount()).isEqualTo(5000);
    assertThat(diskUse()).isLessThanOrEqualTo(MEGABYTE);
  }

  @ParameterizedTest
  @EnumSource
  void anEvictionListenerHearsOfEachEntryThatLeavesTheLowestTierAndOfNoOther(Layout layout) {
    SatsumaCache<Integer, String> cache = open(tiered(layout, 64 << 10));
    Map<Integer, String> evicted = new HashMap<>();
    List<RemovalCause> causes = new ArrayList<>();
    cache.addEvictionListener(
        notice -> {
          causes.add(notice.getCause());
          evicted.put(notice.getKey(), notice.getValue());
        });
    Map<Integer, String> written = new HashMap<>();
    for (int key = 0; key < 3000; key++) {
      written.put(key, "value " + key);
      cache.put(key, "value " + key);
    }

    Map<Integer, String> kept = contents(cache);
    assertThat(causes).containsOnly(RemovalCause.SIZE).hasSize(3000 - kept.size());
    assertThat(cache.stats().evictionCount()).isEqualTo(causes.size());
    kept.putAll(evicted);
    assertThat(kept).isEqualTo(written);
  }

  @Test
  void aPersistentCacheOfTinyEntriesKeepsItsIndexWithinTheBoundToo() {
    SatsumaCache<Long, Long> cache = open(persistent());
    for (long key = 0; key < 50_000; key++) {
      cache.put(key, key);
    }
    demoteAll(cache);
    long size = cache.size();
    cache.close();

    assertThat(diskUse()).isBetween(MEGABYTE * 8L / 10, (long) MEGABYTE);
    assertThat(open(persistent()).size()).isEqualTo(size);
  }

  @Test
  void anEntryTooLargeForAnyTierIsEvictedWithOneWarningAndItsOldValueStaysGone() {
    SatsumaCache<String, byte[]> cache = open(tiered(Layout.BOTH, MEGABYTE));
    cache.put("fits the disk alone", bytes(0, 50_000));
    for (String key : List.of("a", "b")) {
      cache.put(key, bytes(1, 10));
      demoteAll(cache);
      cache.put(key, bytes(2, 100_000));
      demoteAll(cache);
    }

    assertThat(contents(cache)).containsOnlyKeys("fits the disk alone");
    assertThat(cache.stats().evictionCount()).isEqualTo(2);
    assertThat(warnings()).singleElement().asString().contains("none over 65536");
  }

  @Test
  void anEntryTooHeavyForTheHeapLivesBelowIt() {
    SatsumaCache<String, byte[]> cache =
        open(new SatsumaConfiguration<String, byte[]>().setMaximumBytes(1000).setOffHeap("1MB"));
    cache.put("large", bytes(1, 5000));

    assertThat(cache.get("large")).isEqualTo(bytes(1, 5000));
    assertThat(cache.policy().weightedSize()).isZero();
    assertThat(cache.size()).isEqualTo(1);
  }

  @ParameterizedTest
  @EnumSource(names = {"OFF_HEAP", "DISK"})
  void anEntryMovesToTheHeapWhenItIsReadAgainSoon(Layout layout) {
    SatsumaCache<Integer, String> cache = open(tiered(layout, MEGABYTE));
    IntStream.range(0, 200).forEach(key -> cache.put(key, "value " + key));
    demoteAll(cache);

    assertThat(cache.get(0)).isEqualTo("value 0");
    assertThat(cache.policy().weightedSize()).isZero();
    IntStream.range(1, 200).forEach(cache::get);
    demoteAll(cache);
    assertThat(cache.get(0)).isEqualTo("value 0");
    assertThat(cache.policy().weightedSize()).isZero();
    assertThat(cache.get(0)).isEqualTo("value 0");
    assertThat(cache.policy().weightedSize()).isEqualTo(1);
    assertThat(cache.stats().hitCount()).isEqualTo(202);
  }

  @Test
  void withoutABoundTheHeapHoldsAThousandEntries() {
    var cache = open(new SatsumaConfiguration<>().setOffHeap("1MB"));

    assertThat(cache.policy().maximum()).hasValue(1000);
  }

  @Test
  void offHeapMemoryStaysWithinItsBoundAndIsFreedOnceClosed() {
    Await.collecting("earlier tests' memory is freed", () -> directBytes() < MEGABYTE / 4);
    long before = directBytes();
    SatsumaCache<Integer, byte[]> cache = open(tiered(Layout.OFF_HEAP, 8 * MEGABYTE));
    for (int key = 0; key < 20_000; key++) {
      cache.put(key, new byte[1000]);
    }
    assertThat(directBytes() - before).isLessThanOrEqualTo(8 * MEGABYTE);
    assertThat(cache.size()).isGreaterThan(6500);

    cache.close();
    Await.collecting("the memory is freed", () -> directBytes() < MEGABYTE / 4);
    assertThat(cache.isClosed()).isTrue();
  }
}
