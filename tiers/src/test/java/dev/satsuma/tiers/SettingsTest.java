package dev.satsuma.tiers;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.satsuma.jcache.SatsumaConfiguration;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Properties;
import javax.cache.Cache;
import javax.cache.CacheManager;
import javax.cache.configuration.MutableConfiguration;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SettingsTest extends TieredFixture {
  private Cache<Object, Object> fromSpec(String spec) {
    Properties properties = new Properties();
    properties.setProperty("satsuma.defaults", spec);
    return provider
        .getCacheManager(URI.create("urn:spec"), null, properties)
        .createCache("cache", new MutableConfiguration<>());
  }

  private CacheManager fromFile(String xml) throws IOException {
    Path file = Files.writeString(directory.resolve("ehcache.xml"), xml.formatted(directory));
    return provider.getCacheManager(file.toUri(), null);
  }

  @SuppressWarnings("unchecked")
  private static SatsumaConfiguration<?, ?> configurationOf(Cache<?, ?> cache) {
    return cache.getConfiguration(SatsumaConfiguration.class);
  }

  @Test
  void theManualsSampleKeepsItsEntries() {
    Cache<Long, String> pages =
        manager.createCache(
            "pages",
            new SatsumaConfiguration<Long, String>()
                .setMaximumSize(10_000)
                .setOffHeap("512MB")
                .setDisk("2GB")
                .setDiskDirectory(directory)
                .setDiskPersistent(true));
    pages.put(1L, "home");
    var configuration = new SatsumaConfiguration<>(configurationOf(pages));
    pages.close();

    assertThat(contents(manager.createCache("pages", configuration)).values())
        .singleElement()
        .isEqualTo("home");
  }

  @Test
  void theManualsSettingsFileKeepsItsEntries() throws IOException {
    String page = Files.readString(Path.of("../docs/tiers.md"));
    int start = page.indexOf("cache.pages =");
    String sample = page.substring(start, page.indexOf("```", start));
    assertThat(sample).contains("/var/cache/shop");
    Path file =
        Files.writeString(
            directory.resolve("satsuma.properties"),
            sample.replace("/var/cache/shop", directory.toString().replace('\\', '/')));

    try (CacheManager first = provider.getCacheManager(file.toUri(), null)) {
      first.getCache("pages").put(1L, "home");
    }
    try (CacheManager second = provider.getCacheManager(file.toUri(), null)) {
      assertThat(second.getCache("pages").get(1L)).isEqualTo("home");
    }
  }

  @Test
  void aSpecSetsEveryOption() {
    var cache =
        fromSpec(
            "offHeap=1MB, disk=2MB, disk.persistent, disk.directory=\"%s\"".formatted(directory));

    assertThat(configurationOf(cache))
        .returns(1L << 20, SatsumaConfiguration::getOffHeap)
        .returns(2L << 20, SatsumaConfiguration::getDisk)
        .returns(directory, SatsumaConfiguration::getDiskDirectory)
        .returns(true, SatsumaConfiguration::isDiskPersistent);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "offHeap=512 | at least 16",
        "disk=10% | not a share",
        "disk.persistent | needs a disk tier",
        "disk=1MB, disk.persistent | needs disk.directory",
        "disk=1MB, disk.directory= | the path is empty",
        "disk=1MB, disk.persistant | did you mean disk.persistent",
        "offHeap=1MB, softValues | offHeap and softValues exclude each other",
        "disk=1MB, shared=redis://127.0.0.1 | disk and shared exclude each other"
      })
  void aBadSpecNamesItsMend(String spec, String message) {
    assertThatThrownBy(() -> fromSpec(spec)).hasMessageContaining(message);
  }

  @Test
  void anEhcache3FileGetsItsTiersAndItsEntriesSurviveARestart() throws IOException {
    String xml =
        """
        <config xmlns="http://www.ehcache.org/v3">
          <persistence directory="%s"/>
          <cache alias="books">
            <expiry><ttl unit="hours">1</ttl></expiry>
            <resources>
              <heap unit="entries">10</heap>
              <offheap unit="MB">1</offheap>
              <disk unit="MB" persistent="true">4</disk>
            </resources>
          </cache>
          <cache alias="no heap"><resources><offheap unit="MB">2</offheap></resources></cache>
          <cache alias="heap only"><heap>5</heap></cache>
        </config>
        """;
    try (CacheManager first = fromFile(xml)) {
      for (int key = 0; key < 3000; key++) {
        first.getCache("books").put(key, new byte[1000]);
      }
    }

    CacheManager second = fromFile(xml);
    assertThat(second.getCache("books")).hasSize(3000);
    assertThat(configurationOf(second.getCache("books")))
        .returns(10L, SatsumaConfiguration::getMaximumSize)
        .returns(1L << 20, SatsumaConfiguration::getOffHeap)
        .returns(Duration.ofHours(1), SatsumaConfiguration::getExpireAfterWrite);
    assertThat(configurationOf(second.getCache("no heap")).getOffHeap()).isEqualTo(2 << 20);
    assertThat(configurationOf(second.getCache("heap only")).getMaximumSize()).isEqualTo(5);
    assertThat(logs.messages()).noneMatch(message -> message.contains("not supported"));
  }

  @Test
  void anEhcache2FileGetsItsDiskTiers() throws IOException {
    CacheManager old =
        fromFile(
            """
            <ehcache>
              <diskStore path="%s"/>
              <cache name="sized" maxEntriesLocalHeap="10" maxBytesLocalDisk="3m" diskPersistent="true"/>
              <cache name="unsized" maxElementsInMemory="10" overflowToDisk="true"/>
            </ehcache>
            """);

    assertThat(configurationOf(old.getCache("sized")))
        .returns(3L << 20, SatsumaConfiguration::getDisk)
        .returns(directory, SatsumaConfiguration::getDiskDirectory)
        .returns(true, SatsumaConfiguration::isDiskPersistent);
    assertThat(configurationOf(old.getCache("unsized")).getDisk()).isEqualTo(1 << 30);
    assertThat(logs.messages()).anyMatch(message -> message.contains("it holds 1GB"));
  }

  @Test
  void ehcache2sTemporaryDirectoryIsNotLockedAgainstOtherProcesses() throws IOException {
    CacheManager old =
        fromFile(
            """
            <ehcache>
              <diskStore path="java.io.tmpdir"/>
              <cache name="swap" maxElementsInMemory="10" overflowToDisk="true"/>
            </ehcache>
            """);

    assertThat(configurationOf(old.getCache("swap")).getDiskDirectory()).isNull();
  }
}
