package dev.satsuma.docs;

import static org.assertj.core.api.Assertions.assertThat;

import dev.satsuma.cache.Cache;
import dev.satsuma.cache.CacheBuilder;
import dev.satsuma.cache.Eviction;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class EvictionPageTest {
  @Test
  void theAdaptiveSampleKeepsPopularKeysThroughAScan() {
    Cache<Integer, String> pages =
        CacheBuilder.newBuilder().maximumSize(10_000).eviction(Eviction.ADAPTIVE).build();
    List<Integer> popular = IntStream.range(0, 100).boxed().toList();
    popular.forEach(key -> pages.put(key, "popular"));

    // The scan is three times as long as the cache, so LRU would keep none of the popular keys.
    for (int key = 100; key < 40_000; key++) {
      pages.put(key, "scanned");
      if (key < 10_000 && key % 500 == 0) {
        popular.forEach(pages::getIfPresent);
      }
    }

    assertThat(pages.asMap()).hasSize(10_000);
    assertThat(pages.getAllPresent(popular)).hasSameSizeAs(popular);
  }
}
