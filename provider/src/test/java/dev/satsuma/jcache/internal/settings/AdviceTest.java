package dev.satsuma.jcache.internal.settings;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.satsuma.jcache.SatsumaConfiguration;
import java.io.IOException;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.util.Properties;
import javax.cache.CacheException;
import javax.cache.configuration.MutableConfiguration;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** A setting in the wrong form is shown in the right one, and one with no effect is reported. */
class AdviceTest extends Fixture {
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      cache.books.maximumSize=500 | write cache.books = maximumSize=500
      cache.com.acme.Book.expire-after-write: 10m | write cache.com.acme.Book = expire-after-write=10m
      satsuma.template.*.statistics=true | write template.* = statistics=true
      cache.books.shared.password=hunter2 | write cache.books = shared.password=...
      cache.books.shared=redis://:hunter2@h | write cache.books = shared=...
      cache.books = maximumSize:100 | write maximumSize=100
      cache.books = maximumSize 100 | write maximumSize=100
      cache.books = statistics, shared.password: hunter2 | write shared.password=...
      cache.books = maximumSize=1; statistics | separate options with commas
      cache.books = statistics weakKeys | separate options with commas
      maximumSize:100 | write template.* = maximumSize=100
      maximumBytes = 10% | write template.* = maximumBytes=10%
      cache:~  books:~    maximumSize: 500 | looks like YAML
      satsuma:~  cache:~    books: maximumSize=5 | looks like YAML
      cache.books:~  maximumSize: 500 | looks like YAML
      [books]~maximumSize = 500 | looks like YAML or INI
      """)
  void aMessageShowsTheRightForm(String lines, String advice) {
    assertThatThrownBy(() -> load("a.properties", lines.replace('~', '\n')))
        .isInstanceOf(CacheException.class)
        .hasMessageContainingAll("a.properties", advice)
        .hasMessageNotContainingAny("hunter2", "write a colon");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      template.default = maximumSize=5 | books | write template.*
      cache.default = maximumSize=5 | books | write template.*
      cache.books.spec = maximumSize=5 | books | write cache.books = <options>
      cache.books.statistics | books | write cache.books = <options>
      template.boks = maximumSize=5 | books | template.boks does not apply
      template.Books = maximumSize=5 | books | template.Books does not apply
      cache.boosk = maximumSize=5 | books | cache.boosk does not apply
      template.com.amce.* = maximumSize=5 | com.acme.Book | template.com.amce.* does not apply
      template.com.acme = maximumSize=5 | com.acme.Book | template.com.acme does not apply
      template.Book = maximumSize=5 | com.acme.Book | template.Book does not apply
      template.books = eviction=adaptive | books | eviction has no effect
      template.books = refreshAfterWrite=1m | books | refreshAfterWrite has no effect
      template.books = shared.timeout=1s | books | shared.timeout has no effect
      template.books = maximumBytes=9PB | books | maximumBytes has no effect
      template.books = weigher=dev.satsuma.jcache.internal.settings.SettingsTest.One | books | weigher has no effect
      """)
  void aSettingWithNoEffectIsWarnedOfOnce(String line, String cache, String warning)
      throws IOException {
    Settings settings = load("a.properties", line);
    created(settings, cache);
    created(settings, cache);
    assertThat(warnings).singleElement().asString().contains("a.properties", warning);
  }

  @Test
  void namesThatAreAlikeOnPurposeAreNotWarnedOf() throws IOException {
    Settings settings =
        load(
            "a.properties",
            """
            template.* = eviction=adaptive, refreshAfterWrite=1m
            template.shard1 = maximumSize=1
            template.users = maximumSize=1
            template.com.acme.Shelf = maximumSize=1
            cache.com.acme.Writer = maximumSize=1
            """);
    for (String name : new String[] {"shard2", "users", "user", "com.acme.Shelf.books"}) {
      created(settings, name);
    }
    assertThat(warnings).isEmpty();
  }

  @Test
  void aSettingThatTheCodeOverridesIsWarnedOf() throws IOException {
    load("a.properties", "template.books = maximumBytes=1MB")
        .configure("books", new SatsumaConfiguration<>().setMaximumSize(5));
    assertThat(warnings).singleElement().asString().contains("maximumBytes", "code");
  }

  @ParameterizedTest
  @ValueSource(strings = {"satsuma.properties", "satsuma.yml", "META-INF/satsuma.properties"})
  void aFileOfSatsumasBesideAnEhcacheUriIsWarnedOf(String name) throws IOException {
    Files.createDirectories(folder.resolve("META-INF"));
    write(name, "template.* = maximumSize=5");
    load("e.xml", "<config/>");
    assertThat(warnings).singleElement().asString().contains(name, "is not read");
  }

  @Test
  void aFileBesideAWarsClassesIsWarnedOfUnlessTheUriNamesIt() throws IOException {
    URL classes = Files.createDirectories(folder.resolve("WEB-INF/classes")).toUri().toURL();
    try (var war = new URLClassLoader(new URL[] {classes}, null)) {
      Settings.load(Settings.DEFAULT_URI, war, null);
      write("WEB-INF/satsuma.properties", "template.* = maximumSize=5");
      Settings.load(folder.resolve("WEB-INF/satsuma.properties").toUri(), war, null);
      assertThat(warnings).isEmpty();

      Settings.load(Settings.DEFAULT_URI, war, null);
    }
    assertThat(warnings)
        .singleElement()
        .asString()
        .endsWith("WEB-INF/satsuma.properties: is not read; move it into WEB-INF/classes");
  }

  @Test
  void theFileThatTheUriNamesIsNotWarnedOfHoweverItIsSpelled() throws IOException {
    load("satsuma.properties", "template.* = maximumSize=5");
    assertThat(warnings).isEmpty();
  }

  @ParameterizedTest
  @ValueSource(
      strings = {"satsuma.maximumSize", "satsuma.cahce.a", "Satsuma.cache.a", "tempalte.a"})
  void aNearMissAmongOtherPropertiesIsWarnedOf(String key) {
    Properties properties = new Properties();
    properties.setProperty(key, "5");
    properties.setProperty("satsuma.spring.enabled", "true");
    Settings.load(Settings.DEFAULT_URI, loader, properties);
    assertThat(warnings).singleElement().asString().contains(key, "is ignored");
  }

  @SuppressWarnings("serial")
  public static final class OtherProviders extends MutableConfiguration<Object, Object> {
    public long getMaxEntries() {
      return 5;
    }
  }

  @Test
  @SuppressWarnings("serial")
  void anUnknownConfigurationClassIsWarnedOfIfItHasOptionsOfItsOwn() {
    Settings settings = load(Settings.DEFAULT_URI);
    settings.configure("plain", new MutableConfiguration<>() {});
    assertThat(warnings).isEmpty();
    settings.configure("other", new OtherProviders());
    assertThat(warnings).singleElement().asString().contains("OtherProviders", "no bound");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "<config><cache alias='default-update-timestamps-region'>[<heap>9</heap>]</cache></config>",
        "<ehcache><cache name='default-update-timestamps-region' [maxElementsInMemory='9']/></ehcache>"
      })
  void theAdviceOnTheTimestampsRegionWorks(String file) throws IOException {
    load("a.xml", file.replaceAll("[\\[\\]]", ""));
    assertThat(warnings).singleElement().asString().contains("remove its bound");
    warnings.clear();
    Settings settings = load("a.xml", file.replaceAll("\\[.*]", ""));
    assertThat(declared(settings, "default-update-timestamps-region")).doesNotContain("maximum");
    assertThat(warnings).isEmpty();
  }

  @ParameterizedTest
  @CsvSource({
    "maximumSize=64MB, write maximumBytes=64MB",
    "maximumSize=10 # ten, a comment needs a line of its own",
    "maximumSize=$SIZE, a placeholder is written ${name}"
  })
  void aRefusedValueGetsItsLikelyCause(String spec, String advice) {
    assertThatThrownBy(() -> load("a.properties", "cache.a = " + spec))
        .hasMessageContaining(advice);
  }

  @Test
  void aBoundInBytesThatLacksItsUnitIsWarnedOf() throws IOException {
    load("a.properties", "cache.a = maximumBytes=64\ncache.off = maximumBytes=0");
    assertThat(warnings).singleElement().asString().contains("as in 64MB");
  }
}
