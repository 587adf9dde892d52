package dev.satsuma.cache;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.time.Duration;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

class MaximumBytesTest {
  @ParameterizedTest
  @EnumSource(Eviction.class)
  void theNumberOfEntriesFollowsTheirSize(Eviction eviction) {
    Cache<Integer, byte[]> cache =
        CacheBuilder.newBuilder()
            .maximumBytes("2MB")
            .eviction(eviction)
            .expireAfterWrite(Duration.ofDays(1))
            .build();
    for (int i = 0; i < 1000; i++) {
      cache.put(i, new byte[20_000]);
    }
    assertThat(cache.size()).isEqualTo(104);
    assertThat(cache.policy().isWeighted()).isTrue();
    assertThat(cache.policy().maximum()).hasValue(2 << 20);
    assertThat(cache.policy().weightedSize()).isCloseTo(104 * 20_000L, withinPercentage(1));

    cache.policy().setMaximum(1 << 20);
    assertThat(cache.size()).isEqualTo(52);
  }

  @Test
  void anEntryLargerThanTheBoundLeavesAlone() {
    Cache<String, byte[]> cache = CacheBuilder.from("maximumBytes=10kB").build();
    cache.put("small", new byte[100]);
    cache.put("large", new byte[20_000]);
    assertThat(cache.asMap()).containsOnlyKeys("small");
  }

  @ParameterizedTest
  @CsvSource({
    "0, 0",
    "1_000, 1000",
    "512B, 512",
    "64k, 65536",
    "64 KB, 65536",
    "1.5mb, 1572864",
    "2GiB, 2147483648",
    "99999999PB, 9223372036854775807"
  })
  void aSizeHasTheUnitsOfTheJvm(String size, long bytes) {
    assertThat(CacheBuilder.from("maximumBytes=" + size).build().policy().maximum())
        .hasValue(bytes);
  }

  @Test
  void aPercentageIsOfTheMaximumHeap() {
    assertThat(CacheBuilder.from("maximumBytes=12.5%").build().policy().maximum())
        .hasValue(Runtime.getRuntime().maxMemory() / 8);
  }

  @ParameterizedTest
  @ValueSource(strings = {"", "-1", "101%", "0.1", "5 entries", "MB"})
  void anythingElseIsRefused(String size) {
    assertThatThrownBy(() -> CacheBuilder.from("maximumBytes=" + size))
        .isInstanceOf(IllegalArgumentException.class)
        .hasMessageStartingWith("maximumBytes: expected");
  }

  @Test
  void itExcludesTheOtherBoundsAndAWeigher() {
    assertThatThrownBy(() -> CacheBuilder.from("maximumBytes=1MB, maximumSize=5"))
        .hasMessageContaining("exclude each other");
    assertThatThrownBy(() -> CacheBuilder.newBuilder().maximumBytes(1).maximumWeight(1))
        .isInstanceOf(IllegalStateException.class);
    assertThatThrownBy(() -> CacheBuilder.newBuilder().maximumBytes(1).weigher((k, v) -> 1))
        .isInstanceOf(IllegalStateException.class);
  }
}
