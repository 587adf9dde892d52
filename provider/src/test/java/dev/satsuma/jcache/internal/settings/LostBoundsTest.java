package dev.satsuma.jcache.internal.settings;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.net.URI;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Properties;
import java.util.stream.Stream;
import javax.cache.CacheManager;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Ways in which a cache could end up unbounded without a word. */
class LostBoundsTest extends Fixture {
  private static final String EHCACHE = "<config><cache alias='a'><heap>5</heap></cache></config>";
  private static final String CAFFEINE = "caffeine.jcache.a.policy.maximum.size = 5\n";

  @Test
  void anEhcacheFileThatNoUriNamesIsWarnedOf() throws IOException {
    URI file = write("ehcache.xml", EHCACHE);
    assertThat(load(file).declaredNames()).containsExactly("a");
    assertThat(warnings).isEmpty();
    assertThat(load(Settings.DEFAULT_URI).declaredNames()).isEmpty();
    assertThat(warnings)
        .singleElement()
        .asString()
        .contains("ehcache.xml", "is not read", "spring.cache.jcache.config");
  }

  @ParameterizedTest
  @ValueSource(strings = {"application.conf", "cache2k.xml"})
  void aFileThatSatsumasOwnHidesIsWarnedOf(String name) throws IOException {
    write(name, name.endsWith(".xml") ? "<cache2k/>" : CAFFEINE);
    load(Settings.DEFAULT_URI);
    assertThat(warnings).isEmpty();
    write("satsuma.properties", "template.* = statistics");
    load(Settings.DEFAULT_URI);
    assertThat(warnings).singleElement().asString().contains(name, "is not read");
  }

  @Test
  void aNamedManagerWarnsThatItDoesNotReadTheDefaultFile() throws IOException {
    write("satsuma.properties", "template.* = maximumSize=5");
    load(URI.create("urn:orders"));
    assertThat(warnings).singleElement().asString().contains("satsuma.properties", "urn:orders");
  }

  @Test
  void anEmptyFileIsWarnedOf() throws IOException {
    load("a.properties", "");
    assertThat(warnings).singleElement().asString().contains("a.properties", "no settings");
  }

  @Test
  void aMistypedKeyAmongOtherPropertiesIsWarnedOf() {
    Properties properties = new Properties();
    properties.setProperty("satsuma.templates.*", "maximumSize=5");
    properties.setProperty("hazelcast.config.location", "elsewhere");
    Settings.load(Settings.DEFAULT_URI, loader, properties);
    assertThat(warnings).singleElement().asString().contains("satsuma.templates.*", "ignored");
  }

  @Test
  void aClusteredEhcacheTemplateStillBounds() throws IOException {
    String xml =
        """
        <config>
          <service><cluster/></service>
          <service><defaults default-template="far"/></service>
          <cache-template name="far"><resources><clustered/></resources></cache-template>
        </config>
        """;
    assertThat(created(load("a.xml", xml), "a")).startsWith("maximumSize=10000");
    assertThat(warnings).hasSize(2);
    assertThat(warnings.get(0)).contains("<cluster>");
    assertThat(warnings.get(1)).contains("<clustered>", "10000 entries");
  }

  @Test
  void aCaffeineCacheWithNoSizeKeepsTheDefaultsWeight() throws IOException {
    String conf =
        """
        caffeine.jcache {
          default.policy.maximum { weight = 500, weigher = com.acme.CaffeineWeigher }
          a.policy.maximum.size = null
          b.policy.maximum.weight = 70
          c.policy.maximum { size = 9, weight = null }
        }
        """;
    Settings settings = load("a.conf", conf);
    assertThat(Stream.of("a", "b", "c").map(name -> settings.declared(name).getMaximumSize()))
        .containsExactly(500L, 70L, 9L);
  }

  @Test
  void aNeighbourIsIncludedOrTheEncodingIsRefused() throws IOException {
    Files.createDirectory(folder.resolve("etc"));
    write("etc/more.conf", CAFFEINE);
    String text = "\uFEFFinclude \"more.conf\"\r\ncaffeine.jcache.a {}";
    assertThat(declared(load("etc/a.conf", text), "a")).startsWith("maximumSize=5");
    Path wide = Files.writeString(folder.resolve("etc/a.conf"), text, StandardCharsets.UTF_16LE);
    assertThatThrownBy(() -> load(wide.toUri())).hasMessageContaining("must be UTF-8");
  }

  @Test
  void aCache2kVariableThatRefersToItselfIsRefused() {
    String xml =
        "<cache2k><properties><n>${n}${n}</n></properties>"
            + "<defaults><cache><entryCapacity>${n}</entryCapacity></cache></defaults></cache2k>";
    assertThatThrownBy(() -> load("a.xml", xml)).hasMessageContaining("refer to itself");
  }

  @ParameterizedTest
  @ValueSource(strings = {"application.conf", "reference.conf", "application.properties"})
  void withoutTheHoconLibraryCaffeinesFileIsAnErrorThatNamesIt(String name) throws IOException {
    URI file = write(name, CAFFEINE);
    for (URI uri : List.of(Settings.DEFAULT_URI, file)) {
      assertThatThrownBy(() -> loadWithoutHocon(uri))
          .cause()
          .hasMessageContainingAll(name, "add the dependency com.typesafe:config");
    }
  }

  @Test
  void withoutTheHoconLibraryTheFileInConfigFileIsAnErrorToo() throws IOException {
    System.setProperty("config.file", Path.of(write("production.conf", CAFFEINE)).toString());
    try {
      assertThat(load(Settings.DEFAULT_URI).declaredNames()).containsExactly("a");
      assertThatThrownBy(() -> loadWithoutHocon(Settings.DEFAULT_URI))
          .cause()
          .hasMessageContainingAll("production.conf", "com.typesafe:config");
    } finally {
      System.clearProperty("config.file");
    }
  }

  @Test
  void withoutTheHoconLibraryOtherFilesWorkAndAnIncludeIsWarnedOf() throws Exception {
    loadWithoutHocon(write("a.xml", EHCACHE));
    write("application.conf", "# We include nothing.\nport = 80");
    loadWithoutHocon(Settings.DEFAULT_URI);
    assertThat(warnings).isEmpty();
    write("application.conf", "include \"caches\"");
    loadWithoutHocon(Settings.DEFAULT_URI);
    assertThat(warnings).singleElement().asString().contains("com.typesafe:config");
  }

  private void loadWithoutHocon(URI uri) throws Exception {
    URL[] path = {folder.toUri().toURL(), home(Settings.class), home(CacheManager.class)};
    try (var bare = new URLClassLoader(path, ClassLoader.getPlatformClassLoader())) {
      bare.loadClass(Settings.class.getName())
          .getMethod("load", URI.class, ClassLoader.class, Properties.class)
          .invoke(null, uri, bare, null);
    }
  }

  private static URL home(Class<?> type) {
    return type.getProtectionDomain().getCodeSource().getLocation();
  }
}
