package dev.satsuma.cache;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Test;

class CacheStatsTest {
  private static List<Number> figures(CacheStats s) {
    return List.of(
        s.requestCount(),
        s.hitCount(),
        s.hitRate(),
        s.missCount(),
        s.missRate(),
        s.loadCount(),
        s.loadSuccessCount(),
        s.loadExceptionCount(),
        s.loadExceptionRate(),
        s.totalLoadTime(),
        s.averageLoadPenalty(),
        s.evictionCount());
  }

  private static List<Number> figures(com.google.common.cache.CacheStats s) {
    return List.of(
        s.requestCount(),
        s.hitCount(),
        s.hitRate(),
        s.missCount(),
        s.missRate(),
        s.loadCount(),
        s.loadSuccessCount(),
        s.loadExceptionCount(),
        s.loadExceptionRate(),
        s.totalLoadTime(),
        s.averageLoadPenalty(),
        s.evictionCount());
  }

  private static CacheStats ours(long[] c) {
    return new CacheStats(c[0], c[1], c[2], c[3], c[4], c[5]);
  }

  private static com.google.common.cache.CacheStats guavas(long[] c) {
    return new com.google.common.cache.CacheStats(c[0], c[1], c[2], c[3], c[4], c[5]);
  }

  @Test
  void countsRatesSumsAndDifferencesAreGuavas() {
    long max = Long.MAX_VALUE;
    long[][] samples = {
      new long[6], {11, 13, 17, 19, 23, 27}, {50, 2, 40, 3, 1000, 5}, {max, max, max, 1, max, max}
    };
    for (long[] a : samples) {
      assertThat(figures(ours(a))).isEqualTo(figures(guavas(a)));
      assertThat(ours(a)).hasSameHashCodeAs(ours(a.clone())).hasToString(guavas(a).toString());
      for (long[] b : samples) {
        assertThat(figures(ours(a).plus(ours(b)))).isEqualTo(figures(guavas(a).plus(guavas(b))));
        assertThat(figures(ours(a).minus(ours(b)))).isEqualTo(figures(guavas(a).minus(guavas(b))));
        assertThat(ours(a).equals(ours(b))).isEqualTo(Arrays.equals(a, b));
      }
    }
  }

  @Test
  void aNegativeCountIsRefusedByName() {
    assertThatThrownBy(() -> new CacheStats(0, -1, 0, 0, 0, 0)).hasMessageContaining("missCount");
  }
}
