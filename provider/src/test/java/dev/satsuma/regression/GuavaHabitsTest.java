package dev.satsuma.regression;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.satsuma.cache.Cache;
import dev.satsuma.cache.CacheBuilder;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** What programs and operators that come from Guava do, and expect to work. */
class GuavaHabitsTest extends RuleFixture {
  @ParameterizedTest
  @CsvSource({"maximumSize=0,0", "maximumSize=2,2", "'',3"})
  void aWeigherThatASpecLeavesWithoutAUseIsIgnoredWithAWarning(String spec, int kept) {
    Cache<String, String> cache = CacheBuilder.from(spec).weigher((key, value) -> 100).build();
    cache.putAll(Map.of("a", "A", "b", "B", "c", "C"));
    assertThat(cache.size()).isEqualTo(kept);
    assertThat(logs.messages()).anyMatch(message -> message.contains("weigher is ignored"));
  }

  @Test
  void withoutASpecItIsStillRefused() {
    assertThatThrownBy(() -> builder().weigher((key, value) -> 1).build())
        .isInstanceOf(IllegalStateException.class);
    assertThatThrownBy(() -> CacheBuilder.from("maximumWeight=1").build())
        .isInstanceOf(IllegalStateException.class);
  }

  @Test
  void guavasFakeTickerDrivesACache() {
    var ticker = new com.google.common.testing.FakeTicker();
    Cache<String, String> cache =
        CacheBuilder.newBuilder().ticker(ticker::read).expireAfterWrite(MINUTE).build();
    cache.put("k", "v");
    ticker.advance(MINUTE);
    assertThat(cache.getIfPresent("k")).isNull();
  }
}
