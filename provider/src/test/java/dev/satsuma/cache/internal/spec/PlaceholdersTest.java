package dev.satsuma.cache.internal.spec;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.EnumSet;
import java.util.Map;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class PlaceholdersTest {
  private static final Map<String, String> PROPERTIES =
      Map.of(
          "test.size", "500",
          "test.host", "cache1",
          "test.secret", "a,b=${test.size}",
          "test.spec", "maximumSize=7, statistics");

  @BeforeAll
  static void set() {
    PROPERTIES.forEach(System::setProperty);
  }

  @AfterAll
  static void clear() {
    PROPERTIES.keySet().forEach(System::clearProperty);
  }

  private static Spec parse(String text) {
    return SpecParser.parse(text, EnumSet.allOf(Option.class));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      maximumSize=${test.size} | maximumSize=500
      maximumSize=${test.size:9} | maximumSize=500
      maximumSize=${test.absent:9} | maximumSize=9
      maximumSize=${test.absent:-9} | maximumSize=9
      maximumSize=${test.absent:${test.size}} | maximumSize=500
      maximumSize=${test.absent:unset} | maximumSize=unset
      maximumBytes=${test.size}MB | maximumBytes=500MB
      ${test.spec}, weakKeys | maximumSize=7, weakKeys, statistics
      ${test.absent:maximumSize=1,weakKeys} | maximumSize=1, weakKeys
      shared=redis://${test.host}:${test.port:6379} | shared=redis://cache1:6379
      shared=redis://${test.user:me}:${test.size}@${test.host} | shared=redis://me:500@cache1
      shared=${test.absent:redis://:pw@h} | shared=redis://:pw@h
      shared.password=${test.secret} | shared.password="a,b=${test.size}"
      """)
  void aPlaceholderIsFilledIn(String written, String meant) {
    assertThat(parse(written).format()).isEqualTo(meant);
  }

  @Test
  void theEnvironmentIsAskedSecond() {
    assertThat(Placeholders.expand("${PATH}|${path}"))
        .isEqualTo(System.getenv("PATH") + "|" + System.getenv("PATH"));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {"pa$$word", "$", "a${", "${absent}", "x${test.size}", "x${a:b}y", "$${PATH}"})
  void aPasswordWithADollarSignStaysAsItIs(String password) {
    for (String form :
        new String[] {
          "shared.password=?", "shared=redis://u:?@h", "shared=redis://?@h", "shared=r://h;pwd=?"
        }) {
      String spec = form.replace("?", password);
      assertThat(parse(spec).format()).isEqualTo(spec);
    }
  }

  @Test
  void aPlaceholderWithNoValueIsNamed() {
    assertThatThrownBy(() -> parse("maximumSize=${CACHE_SIZE_ABSENT}"))
        .hasMessageContainingAll("maximumSize", "${CACHE_SIZE_ABSENT} has no value", ":default}");
  }
}
