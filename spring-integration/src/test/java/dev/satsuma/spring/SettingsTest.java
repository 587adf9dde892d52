package dev.satsuma.spring;

import static dev.satsuma.spring.Apps.settings;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.satsuma.cache.Eviction;
import dev.satsuma.cache.internal.spec.Option;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.springframework.cache.CacheManager;
import org.springframework.core.env.MapPropertySource;
import org.springframework.core.env.StandardEnvironment;
import org.springframework.core.env.SystemEnvironmentPropertySource;
import org.yaml.snakeyaml.Yaml;

class SettingsTest {
  @TempDir Path folder;

  private String file(String name, String text) throws IOException {
    return Files.writeString(folder.resolve(name), text).toUri().toString();
  }

  private static Properties read(Map<String, Object> variables, Map<String, Object> properties) {
    StandardEnvironment environment = new StandardEnvironment();
    environment.getPropertySources().addLast(new SystemEnvironmentPropertySource("env", variables));
    environment.getPropertySources().addLast(new MapPropertySource("file", properties));
    return EnvironmentSettings.read(environment, List.of("Listed-Cache"), "");
  }

  @Test
  void theSampleInTheDocsMeansWhatItSays() throws IOException {
    Path root = Path.of("").toAbsolutePath();
    while (!Files.exists(root.resolve("docs/spring.md"))) {
      root = root.getParent();
    }
    String page = Files.readString(root.resolve("docs/spring.md"));
    String yaml =
        Pattern.compile("(?s)```yaml\\R(.*?)```")
            .matcher(page)
            .results()
            .findFirst()
            .get()
            .group(1);
    try (var context = Apps.start("--spring.config.import=" + file("docs.yml", yaml))) {
      assertThat(context.getBean(CacheManager.class).getCacheNames())
          .containsExactly("books", "com.acme.Author", "users:byId");
      assertThat(settings(context, "books").getMaximumSize()).isEqualTo(500);
      assertThat(settings(context, "books").getExpireAfterWrite()).hasMinutes(10);
      assertThat(settings(context, "com.acme.Author").getExpireAfterAccess()).hasHours(1);
      assertThat(settings(context, "users:byId").getMaximumSize()).isEqualTo(2000);
      assertThat(settings(context, "report.sales").getEviction()).isEqualTo(Eviction.ADAPTIVE);
      assertThat(settings(context, "other").getMaximumSize()).isEqualTo(10_000);
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          cache.Users                    | maximumSize=5 | cache.Users           | maximumSize=5
          cache.a.B:c d/é_f              | statistics    | cache.a.B:c d/é_f     | statistics
          cache.a.Book.maximum-size      | 5             | cache.a.Book          | maximumSize=5
          cache[a.Book].MAXIMUM_SIZE     | 5             | cache.a.Book          | maximumSize=5
          cache.[a[0]:b]                 | maximumSize=5 | cache.a[0]:b          | maximumSize=5
          cache[2024]                    | maximumSize=5 | cache.2024            | maximumSize=5
          cache.user.statistics          | maximumSize=5 | cache.user.statistics | maximumSize=5
          cache.user.statistics          | true          | cache.user            | statistics
          cache.a.B                      | ''            | cache.a.B             | ''
          cache.a.maximum-size           | ''            | cache.a               | ''
          cache.a.maximum-size           | unset         | cache.a               | maximumSize=unset
          cache.a.shared.lease-wait      | 5s            | cache.a               | shared.leaseWait=5s
          cache.a.shared.password        | x=,"y         | cache.a               | shared.password="x=,""y"
          template.com.acme.*.statistics | true          | template.com.acme.*   | statistics
          shared.key-classes             | a.B           | shared.keyClasses     | "a.B"
          cache.a.maximum-size           | ${size:7}     | cache.a               | maximumSize=7
          """)
  void namesSurviveAsWritten(String property, String value, String key, String spec) {
    Properties read = read(Map.of(), Map.of("satsuma." + property, value));
    assertThat(read).containsOnlyKeys(key);
    assertThat(read.getProperty(key)).isEqualTo(spec);
  }

  @Test
  void environmentVariablesOverrideTheCachesThatTheyCannotSpell() {
    Properties read =
        read(
            Map.of(
                "SATSUMA_CACHE_COM_ACME_BOOK_EXPIRE_AFTER_WRITE", "2m",
                "SATSUMA_CACHE_LISTEDCACHE_STATISTICS", "true",
                "SATSUMA_CACHE_FRESH", "softValues=false",
                "SATSUMA_SHARED_LEASE_WAIT", "5s",
                "SATSUMA_DEFAULTS_INITIALCAPACITY", "9"),
            Map.of("satsuma.cache.com.acme.Book", "expireAfterWrite=1m, statistics"));
    assertThat(read)
        .containsOnly(
            Map.entry("cache.com.acme.Book", "expireAfterWrite=2m, statistics"),
            Map.entry("cache.Listed-Cache", "statistics"),
            Map.entry("cache.fresh", "softValues=false"),
            Map.entry("shared.leaseWait", "\"5s\""),
            Map.entry("defaults", "initialCapacity=9"));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          satsuma.cache.a.max-size        | 5         | did you mean maximumSize?
          satsuma.cache.com.acme.Book     | maxSize=5 | did you mean maximumSize?
          satsuma.defaults.maximum-size   | many      | many
          satsuma.cache.a.listener[0]     | a.B       | not a list
          satsuma.cache                   | a         | the name is missing
          spring.cache.caffeine.spec      | size=5    | unknown option
          """)
  void aBadSettingIsNamedWithItsMend(String property, String value, String mend) {
    assertThatThrownBy(() -> read(Map.of(), Map.of(property, value)))
        .hasMessageStartingWith(property)
        .hasMessageContaining(mend);
  }

  @Test
  void caffeinesSpecLiesBeneathEverySettingOfOurs() throws IOException {
    String ours = file("ours.properties", "template.* = expireAfterWrite=1m");
    try (var context =
        Apps.start(
            "--spring.cache.type=caffeine",
            "--spring.cache.cache-names=listed,small",
            "--spring.cache.caffeine.spec=maximumSize=9,expireAfterWrite=5s,expireAfterAccess=600s",
            "--satsuma.spring.config=" + ours,
            "--satsuma.defaults.expire-after-access=2m",
            "--satsuma.cache.small.maximum-size=2")) {
      assertThat(context.getBean(CacheManager.class).getCacheNames())
          .containsExactly("listed", "small");
      assertThat(settings(context, "listed").getMaximumSize()).isEqualTo(9);
      assertThat(settings(context, "small").getMaximumSize()).isEqualTo(2);
      assertThat(settings(context, "on demand").getMaximumSize()).isEqualTo(9);
      assertThat(settings(context, "listed").getExpireAfterWrite()).hasMinutes(1);
      assertThat(settings(context, "listed").getExpireAfterAccess())
          .isEqualTo(Duration.ofMinutes(2));
    }
  }

  @Test
  void aMissingSettingsFileStopsTheStart() {
    assertThatThrownBy(() -> Apps.start("--satsuma.spring.config=classpath:absent.xml"))
        .hasMessageContaining("satsuma.spring.config")
        .hasMessageContaining("absent.xml");
  }

  @Test
  void theMetadataForIdesHasEveryOptionUnderANameThatWorks() throws IOException {
    String json;
    try (InputStream in =
        SatsumaCacheManager.class.getResourceAsStream(
            "/META-INF/spring-configuration-metadata.json")) {
      json = new String(in.readAllBytes(), UTF_8);
    }
    Map<String, List<Map<String, String>>> metadata = new Yaml().load(json);
    List<String> names = metadata.get("properties").stream().map(it -> it.get("name")).toList();
    assertThat(names).contains("satsuma.cache", "satsuma.shared.lease-wait");
    assertThat(names.stream().filter(name -> name.startsWith("satsuma.defaults.")))
        .map(name -> read(Map.of(), Map.of(name, "unset")).getProperty("defaults"))
        .containsExactlyElementsOf(
            List.of(Option.values()).stream().map(option -> option + "=unset").toList());
  }
}
