package dev.satsuma.cache.internal.spec;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.satsuma.cache.CacheBuilderSpec;
import java.util.EnumSet;
import java.util.List;
import java.util.Random;
import java.util.Set;
import org.junit.jupiter.api.Test;

class SpecParserTest {
  private static final Set<Option> ALL = EnumSet.allOf(Option.class);
  private static final List<String> NAMES =
      List.of(
          "maximumSize",
          "maximumWeight",
          "initialCapacity",
          "concurrencyLevel",
          "expireAfterWrite",
          "expireAfterAccess",
          "refreshInterval",
          "weakKeys",
          "weakValues",
          "softValues",
          "recordStats",
          "shared",
          "shared.x",
          "");
  private static final List<String> PIECES =
      List.of(
          "0",
          "1",
          "+7",
          "99999999999999999999",
          "_",
          ".",
          "d",
          "m",
          "s",
          " ",
          "PT",
          "\"",
          "'",
          ",",
          "=",
          "unset",
          "ü",
          "\n");

  private static String randomSpec(Random random) {
    StringBuilder text = new StringBuilder();
    for (int items = 1 + random.nextInt(2); items > 0; items--) {
      text.append(NAMES.get(random.nextInt(NAMES.size())));
      int pieces = random.nextInt(4);
      text.append(pieces > 0 ? "=" : "");
      for (; pieces > 0; pieces--) {
        text.append(PIECES.get(random.nextInt(PIECES.size())));
      }
      text.append(items > 1 ? "," : "");
    }
    return text.toString();
  }

  @Test
  void anyTextIsRefusedClearlyOrSurvivesARoundTrip() {
    Random random = new Random(1);
    int accepted = 0;
    for (int i = 0; i < 20_000; i++) {
      String text = randomSpec(random);
      Spec spec;
      try {
        spec = SpecParser.parse(text, ALL);
      } catch (IllegalArgumentException e) {
        assertThat(e.getClass()).as(text).isEqualTo(IllegalArgumentException.class);
        continue;
      }
      accepted++;
      assertThat(SpecParser.parse(spec.format(), ALL)).as(text).isEqualTo(spec);
    }
    assertThat(accepted).isGreaterThan(1000);
  }

  @Test
  void whatGuavaAcceptsMeansTheSame() {
    Random random = new Random(2);
    int compared = 0;
    for (int i = 0; i < 20_000; i++) {
      String text = randomSpec(random);
      com.google.common.cache.CacheBuilderSpec guava;
      try {
        guava = com.google.common.cache.CacheBuilderSpec.parse(text);
        assertThat(com.google.common.cache.CacheBuilder.from(guava)).isNotNull();
      } catch (IllegalArgumentException | IllegalStateException e) {
        continue;
      }
      compared++;
      String ours = SpecParser.parse(text, ALL).format().replace("statistics", "recordStats");
      assertThat(com.google.common.cache.CacheBuilderSpec.parse(ours)).as(text).isEqualTo(guava);
    }
    assertThat(compared).isGreaterThan(300);
  }

  @Test
  void aBuildersSpecComparesByValueAndRefusesJCachesOptions() {
    assertThat(CacheBuilderSpec.parse("expireAfterWrite=PT1H"))
        .isEqualTo(CacheBuilderSpec.parse("expireAfterWrite=60m"))
        .isNotEqualTo(CacheBuilderSpec.disableCaching());
    assertThatThrownBy(() -> CacheBuilderSpec.parse("storeByValue"))
        .hasMessageContaining("unknown option");
  }
}
