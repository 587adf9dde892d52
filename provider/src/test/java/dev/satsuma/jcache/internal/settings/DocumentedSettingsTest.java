package dev.satsuma.jcache.internal.settings;

import static org.assertj.core.api.Assertions.assertThat;

import dev.satsuma.jcache.SatsumaConfiguration;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.regex.Pattern;
import javax.cache.Cache;
import javax.cache.CacheManager;
import javax.cache.Caching;
import javax.cache.configuration.MutableConfiguration;
import org.junit.jupiter.api.Test;

/** Reads the settings files that the docs show, and checks that they mean what the docs say. */
class DocumentedSettingsTest extends Fixture {
  private static String sample(String page, String language, int index) throws IOException {
    return Pattern.compile("```" + language + "\\R(.*?)```", Pattern.DOTALL)
        .matcher(Files.readString(Path.of("..", page)))
        .results()
        .toList()
        .get(index)
        .group(1);
  }

  private Settings settings(String page, int index) throws IOException {
    write("satsuma.properties", sample(page, "properties", index));
    return load(Settings.DEFAULT_URI);
  }

  @Test
  void theReadmesTemplateBoundsEveryCache() throws IOException {
    assertThat(created(settings("README.md", 0), "prices"))
        .isEqualTo("maximumSize=10000, expireAfterWrite=10m, storeByValue");
  }

  @Test
  void aDeclarationAddsToTheTemplatesThatMatch() throws IOException {
    assertThat(declared(settings("docs/configuration.md", 0), "com.acme.Book"))
        .isEqualTo(
            "maximumSize=500, eviction=adaptive, expireAfterWrite=10m, expireAfterAccess=1h,"
                + " statistics, storeByValue=false");
  }

  @Test
  void placeholdersStandForValuesAndForWholeOptions() throws IOException {
    System.setProperty("REDIS_PASSWORD", "secret");
    System.setProperty("REDIS_HOST", "localhost");
    try {
      SatsumaConfiguration<?, ?> books = settings("docs/configuration.md", 1).declared("books");
      assertThat(Settings.describe(books)).startsWith("maximumSize=500, statistics");
      assertThat(books.getShared()).isEqualTo("redis://:secret@localhost:6379");
    } finally {
      System.clearProperty("REDIS_PASSWORD");
      System.clearProperty("REDIS_HOST");
    }
  }

  @Test
  void theCoarseClockIsAnOption() throws IOException {
    assertThat(declared(settings("docs/clock.md", 0), "products")).contains("clock=coarse");
  }

  @Test
  void aBoundInBytesIsASizeOrAShareOfTheHeap() throws IOException {
    Settings settings = settings("docs/maximum-bytes.md", 0);
    assertThat(settings.declared("pages").getMaximumBytes()).isEqualTo(64L << 20);
    var book = settings.configure("com.acme.Book", new MutableConfiguration<>());
    long share = Runtime.getRuntime().maxMemory() / 50;
    assertThat(book.getMaximumBytes()).isBetween(share - 1, share + 1);
  }

  @Test
  void anEhcacheFileIsReadAsItIs() throws Exception {
    write("ehcache.xml", sample("docs/switching.md", "xml", 0));
    URI file = loader.getResource("ehcache.xml").toURI();
    CacheManager manager = Caching.getCachingProvider().getCacheManager(file, loader);
    Cache<Object, Object> books = manager.getCache("books");
    try (manager) {
      @SuppressWarnings("unchecked")
      SatsumaConfiguration<Object, Object> effective =
          books.getConfiguration(SatsumaConfiguration.class);
      assertThat(Settings.describe(effective)).contains("maximumSize=500", "10m");
      assertThat(warnings).isEmpty();
    }
  }
}
