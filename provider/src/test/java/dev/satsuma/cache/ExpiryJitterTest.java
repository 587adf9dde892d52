package dev.satsuma.cache;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.time.Duration;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ExpiryJitterTest extends CacheFixture {
  private static final Duration LIFETIME = Duration.ofSeconds(100);
  private static final int KEYS = 2000;

  @ParameterizedTest
  @ValueSource(strings = {"write", "access", "both", "own", "given"})
  void lifetimesAreSpreadOverTheShareAndNeverLengthened(String rule) {
    var builder = builder().expiryJitter(0.1);
    Cache<Integer, Integer> cache =
        checked(
            (switch (rule) {
                  case "write" -> builder.expireAfterWrite(LIFETIME);
                  case "access" -> builder.expireAfterAccess(LIFETIME);
                  case "both" -> builder.expireAfterWrite(LIFETIME).expireAfterAccess(LIFETIME);
                  case "own" -> builder.expireAfter((key, value) -> LIFETIME);
                  default -> builder;
                })
                .build());
    for (int key = 0; key < KEYS; key++) {
      if (rule.equals("given")) {
        cache.put(key, key, LIFETIME);
      } else {
        cache.put(key, key);
      }
      // Reads must not draw again, or a hot key would drift to one end of the range.
      assertThat(List.of(cache.getIfPresent(key), cache.getIfPresent(key))).containsOnly(key);
    }
    ticker.advance(Duration.ofSeconds(90));
    cache.cleanUp();
    assertThat(cache.size()).isEqualTo(KEYS);
    for (int second = 0; second < 10; second++) {
      long before = cache.size();
      ticker.advance(SECOND);
      cache.cleanUp();
      // The mean is 200, and these limits are more than seven standard deviations from it.
      assertThat(before - cache.size()).isBetween(100L, 300L);
    }
    assertThat(cache.size()).isZero();
  }

  @Test
  void refreshIntervalsAreSpreadToo() {
    var cache = loading(builder().refreshAfterWrite(LIFETIME).expiryJitter(0.1), key -> next());
    List<String> keys = IntStream.range(0, KEYS).mapToObj(i -> "k" + i).toList();
    keys.forEach(key -> cache.put(key, "old"));
    ticker.advance(Duration.ofSeconds(90));
    cache.getAllPresent(keys);
    assertThat(loads).hasValue(0);
    ticker.advance(Duration.ofSeconds(5));
    cache.getAllPresent(keys);
    assertThat(loads.get()).isBetween(800, 1200);
  }

  @Test
  void anEntryWithoutALifetimeGetsNone() {
    Cache<String, String> cache =
        manual(builder().expiryJitter(1).maximumWeight(9).weigher((k, v) -> 1));
    cache.put("k", "v", Duration.ofDays(1_000_000));
    ticker.advance(Duration.ofDays(100_000));
    assertThat(cache.getIfPresent("k")).isEqualTo("v");
  }

  @ParameterizedTest
  @ValueSource(doubles = {-0.1, 10, Double.NaN})
  void aShareOutsideZeroToOneIsRefused(double share) {
    assertThatThrownBy(() -> builder().expiryJitter(share)).hasMessageContaining("0.1 for 10%");
  }

  @Test
  void aSpecTakesAPercentageOrAFraction() {
    assertThat(CacheBuilderSpec.parse("expiryJitter=12.5%"))
        .isEqualTo(CacheBuilderSpec.parse("expiryJitter=0.125"))
        .isNotEqualTo(CacheBuilderSpec.parse("expiryJitter=12%"));
    assertThat(CacheBuilder.from("expiryJitter=10%,staleIfError=1h"))
        .hasToString("CacheBuilder[staleIfError, expiryJitter]");
    for (String bad : List.of("10", "101%", "-1%", "some")) {
      assertThatThrownBy(() -> CacheBuilderSpec.parse("expiryJitter=" + bad))
          .hasMessageContaining("such as 10%");
    }
  }
}
