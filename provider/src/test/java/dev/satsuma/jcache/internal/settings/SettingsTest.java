package dev.satsuma.jcache.internal.settings;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.satsuma.cache.Weigher;
import dev.satsuma.jcache.SatsumaConfiguration;
import java.io.IOException;
import java.net.URI;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;
import javax.cache.CacheException;
import javax.cache.configuration.MutableConfiguration;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class SettingsTest extends Fixture {
  public static final class One implements Weigher<Object, Object> {
    @Override
    public int weigh(Object key, Object value) {
      return 1;
    }
  }

  @Test
  void theMoreSpecificKeyWinsOptionByOption() throws IOException {
    Settings settings =
        load(
            "a.properties",
            """
        template.com.* = expireAfterWrite=10 minutes, statistics=false
        template.* = MAXIMUMSIZE=10_000, statistics
        cache.com.Book = maximumSize=unset, expireAfterAccess=PT1H
        """);
    assertThat(settings.declaredNames()).containsExactly("com.Book");
    assertThat(settings.declared("com.Other")).isNull();
    assertThat(declared(settings, "com.Book"))
        .isEqualTo("expireAfterWrite=10m, expireAfterAccess=1h, storeByValue=false");
    assertThat(created(settings, "x")).isEqualTo("maximumSize=10000, statistics, storeByValue");
  }

  @Test
  void laterSourcesWinAndForeignPropertiesArePassedOver() throws IOException {
    write(
        "satsuma.properties",
        "template.later = maximumSize=1, initialCapacity=1, concurrencyLevel=1");
    Properties given = new Properties();
    given.putAll(Map.of("template.later", "maximumSize=2, initialCapacity=2", "x", 1, "y", "z"));
    System.setProperty("satsuma.template.later", "maximumSize=3");
    try {
      assertThat(created(Settings.load(Settings.DEFAULT_URI, loader, given), "later"))
          .startsWith("maximumSize=3, initialCapacity=2, concurrencyLevel=1");
    } finally {
      System.clearProperty("satsuma.template.later");
    }
  }

  @Test
  void defaultsLieBeneathEveryOtherLayer() throws IOException {
    Properties given = new Properties();
    given.setProperty("satsuma.defaults", "maximumBytes=1MB, expireAfterWrite=1m");
    URI file = write("a.xml", "<ehcache><defaultCache maxEntriesLocalHeap='5'/></ehcache>");
    assertThat(created(Settings.load(file, loader, given), "a"))
        .startsWith("maximumSize=5, expireAfterWrite=1m");
  }

  @Test
  void aTopLevelSharedKeyTakesPlaceholdersAndKeepsAPasswordsDollarSign() throws IOException {
    var cache =
        load("a.properties", "shared=redis://${no.such:h}\nshared.password=a$${b:c}\ncache.a=")
            .declared("a");
    assertThat(cache.getShared()).isEqualTo("redis://h");
    assertThat(cache.getSharedOptions()).containsEntry("password", "a$${b:c}");
  }

  @Test
  void aSizeInCodeDisplacesATemplatesWeight() throws IOException {
    Settings settings =
        load(
            "a.properties",
            "template.* = maximumWeight=9, refreshAfterWrite=1m, weigher=" + One.class.getName());
    var given = new SatsumaConfiguration<>().setMaximumSize(5);
    assertThat(Settings.describe(settings.configure("a", given)))
        .isEqualTo("maximumSize=5, storeByValue");
    assertThat(settings.configure("a", new MutableConfiguration<>()).getWeigherFactory().create())
        .isInstanceOf(One.class);
  }

  @Test
  void aFileIsFoundByEveryKindOfUri() throws IOException {
    String text = "cache.a = maximumSize=7";
    Path jar = folder.resolve("a b.jar");
    try (var out = new ZipOutputStream(Files.newOutputStream(jar))) {
      out.putNextEntry(new ZipEntry("a.properties"));
      out.write(text.getBytes(StandardCharsets.UTF_8));
    }
    for (String uri :
        List.of(
            write("a.properties", text).toString(),
            "a.properties",
            "classpath:a.properties",
            "classpath://a.properties",
            "jar:" + jar.toUri() + "!/a.properties")) {
      assertThat(load(URI.create(uri)).declared("a").getMaximumSize()).isEqualTo(7);
      assertThatThrownBy(() -> load(URI.create(uri.replace("a.prop", "b.prop"))))
          .isInstanceOf(CacheException.class)
          .hasMessageContaining("b.properties");
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"someName", "urn:x:y", "com.acme.Manager", "app://one"})
  void aMereNameReadsNoFile(String uri) throws IOException {
    write("satsuma.properties", "cache.a =");
    assertThat(load(URI.create(uri)).declaredNames()).isEmpty();
  }

  @ParameterizedTest
  @CsvSource({
    "UTF-8,true",
    "UTF-8,false",
    "UTF-16LE,true",
    "UTF-16LE,false",
    "UTF-16BE,true",
    "ISO-8859-1,false"
  })
  void everyEncodingGivesTheSameCache(String charset, boolean marked) throws IOException {
    String text =
        (marked ? "\uFEFF" : "")
            + " cache.Bücher\\:[a,b] = maximumSize = 5 ,\\ \r\n statistics \r\n";
    Path file = Files.write(folder.resolve("a.properties"), text.getBytes(charset));
    assertThat(declared(load(file.toUri()), "Bücher:[a,b]"))
        .startsWith("maximumSize=5, statistics");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      cache.a = maxSize=1 | cache.a: unknown option "maxSize"; did you mean maximumSize?
      cache.a = maximumSize=10,000 | 10_000
      cache.a = expireAfterWrite=10 | a duration such as
      cache.a = maximumSize=1, maximumWeight=1 | exclude each other
      cache.a = maximumWeight=1 | needs a weigher
      cache.a = weakKeys, storeByValue | set storeByValue=false
      cache.a = refreshAfterWrite=1m | needs a loader
      template.* = loader=no.Such | not on the class path
      template.* = loader=java.lang.String | must implement
      cache.a:b = maximumSize=1 | write a colon as
      caches.a = statistics | unknown key
      satsuma.cdi.transactional = false | go in satsuma-cdi.properties
      cache.a = shared=redis://:x,hunter2@h | in quotes
      cache.a = maximumSize=1 shared=redis://:hunter2@h | whole number
      """)
  void aBadSettingNamesTheFileAndTheFixButNoPassword(String line, String fix) {
    assertThatThrownBy(() -> load("a.properties", line))
        .isInstanceOf(CacheException.class)
        .hasMessageContainingAll("a.properties", fix)
        .hasMessageNotContaining("hunter2");
  }

  @Test
  void aWholeSpecMayBeQuoted() throws IOException {
    assertThat(declared(load("a.properties", "cache.a = \"maximumSize=5, statistics\" "), "a"))
        .isEqualTo("maximumSize=5, statistics, storeByValue=false");
  }

  @Test
  void anOversizedFileIsRefused() {
    assertThatThrownBy(() -> load("a.properties", "#".repeat(5 << 20)))
        .hasMessageContaining("4 MB");
  }

  @Test
  void sharedValuesPassThroughWholeAndAreDescribedWithoutPasswords() throws IOException {
    Settings settings =
        load(
            "a.properties",
            """
        shared = redis://u:a,b=c@d@host
        shared.password = hunter2
        cache.a = shared.timeout=2s
        cache.b = shared="redis://h?password=a,""@b", shared.password=unset
        """);
    assertThat(settings.declared("a").getShared()).isEqualTo("redis://u:a,b=c@d@host");
    assertThat(settings.declared("b").getShared()).isEqualTo("redis://h?password=a,\"@b");
    assertThat(declared(settings, "a"))
        .endsWith("shared=redis://***@host, shared.password=***, shared.timeout=2s");
    assertThat(declared(settings, "b")).endsWith("shared=redis://***");
  }

  @Test
  void onlyItsOwnKeyBoundsTheTimestampsRegionAndThatIsWarnedOf() throws IOException {
    Settings settings =
        load(
            "a.properties",
            """
        template.* = maximumSize=1, expireAfterWrite=1m, statistics
        cache.default-update-timestamps-region = maximumSize=9
        """);
    assertThat(created(settings, "app.default-update-timestamps-region"))
        .isEqualTo("statistics, storeByValue");
    assertThat(declared(settings, "default-update-timestamps-region"))
        .startsWith("maximumSize=9, statistics");
    assertThat(warnings).singleElement().asString().contains("stale");
  }
}
