package dev.satsuma.jcache.internal.settings;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.io.InputStream;
import java.net.URI;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import javax.cache.CacheException;
import javax.cache.configuration.MutableConfiguration;
import javax.cache.expiry.CreatedExpiryPolicy;
import javax.cache.expiry.ExpiryPolicy;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class FormatsTest extends Fixture {
  private static String sample(String name) throws IOException {
    try (InputStream in = FormatsTest.class.getResourceAsStream("/settings/" + name)) {
      return new String(in.readAllBytes(), StandardCharsets.UTF_8);
    }
  }

  @Test
  void ehcachesBoundsAndLifetimesCarryOver() throws IOException {
    Settings settings = load("ehcache.xml", sample("ehcache.xml"));
    assertThat(settings.declaredNames()).containsExactly("Bücher", "big");
    assertThat(declared(settings, "Bücher"))
        .isEqualTo("maximumSize=1000, expireAfterAccess=2h, storeByValue=false, valueType=byte[]");
    assertThat(declared(settings, "big")).startsWith("maximumBytes=10MB, statistics");
    assertThat(created(settings, "assigned")).isEqualTo("maximumSize=5, statistics, storeByValue");
    assertThat(created(settings, "default-update-timestamps-region"))
        .isEqualTo("statistics, storeByValue");
    assertThat(warnings)
        .singleElement()
        .asString()
        .contains("ehcache.xml", "big", "disk tier", "holds up to 10MB");
  }

  @Test
  void valuesThatNeededAnEhcacheSerializerAreNotCopied() throws IOException {
    String xml =
        "<config><cache alias='a'><value-type serializer='com.acme.Kryo'/>"
            + "<resources><heap>5</heap><disk>9000</disk></resources></cache></config>";
    assertThat(declared(load("a.xml", xml), "a"))
        .isEqualTo("maximumBytes=9000B, statistics, storeByValue=false");
  }

  @Test
  void anEhcacheTemplatesLifetimeReplacesTheCodes() throws IOException {
    var given =
        new MutableConfiguration<>()
            .setExpiryPolicyFactory(
                CreatedExpiryPolicy.factoryOf(javax.cache.expiry.Duration.ONE_MINUTE));
    assertThat(Settings.describe(load("e.xml", sample("ehcache.xml")).configure("x", given)))
        .isEqualTo("maximumSize=1000, expireAfterWrite=10m, statistics, storeByValue");
  }

  @Test
  void caffeinesFileIsFoundAndItsQuotedAndNestedNamesAreDeclared() throws IOException {
    write("application.conf", sample("application.conf"));
    Settings settings = load(Settings.DEFAULT_URI);
    assertThat(settings.declaredNames())
        .containsExactly(
            "Bücher.neu", "com.acme.policy.Rule", "com.acme.policy.Rule.parts", "empty", "heavy");
    assertThat(declared(settings, "Bücher.neu"))
        .isEqualTo(
            "maximumSize=1000, eviction=adaptive, expireAfterWrite=10m, statistics, storeByValue=false");
    assertThat(settings.declared("com.acme.policy.Rule").getMaximumSize()).isNull();
    ExpiryPolicy policy =
        settings.declared("com.acme.policy.Rule.parts").getExpiryPolicyFactory().create();
    assertThat(policy.getExpiryForCreation().getAdjustedTime(0)).isEqualTo(5000);
    assertThat(policy.getExpiryForAccess()).isNull();
    assertThat(created(settings, "x"))
        .isEqualTo("maximumSize=1000, eviction=adaptive, storeByValue");
    assertThat(settings.declared("heavy").getMaximumSize()).isEqualTo(500);
    assertThat(warnings).singleElement().asString().contains("heavy", "CaffeineWeigher");
  }

  @Test
  void cache2ksFileIsFoundByTheManagersName() throws IOException {
    write("cache2k-shop.xml", sample("cache2k.xml"));
    Settings settings = load(URI.create("shop"));
    assertThat(settings.declared("Bücher").getMaximumSize()).isEqualTo(100_000);
    assertThat(created(settings, "Bücher"))
        .isEqualTo(
            "maximumSize=100000, eviction=adaptive, expireAfterWrite=5m, clock=coarse, storeByValue");
    assertThat(created(settings, "x"))
        .isEqualTo("maximumSize=1802, eviction=adaptive, clock=coarse, storeByValue=false");
  }

  @ParameterizedTest
  @CsvSource({
    "ehcache.xml,Bücher",
    "ehcache2.xml,Bücher",
    "cache2k.xml,Bücher",
    "application.conf,Bücher.neu"
  })
  void everyEncodingGivesTheSameCache(String name, String cache) throws IOException {
    String clean = declared(load(name, sample(name)), cache);
    for (String charset : List.of("UTF-16", "x-UTF-16LE-BOM", "ISO-8859-1")) {
      Path file =
          Files.write(folder.resolve(name), sample(name).replace("\n", " \r\n").getBytes(charset));
      assertThat(declared(load(file.toUri()), cache)).isEqualTo(clean);
    }
  }

  @Test
  void aTypeIsFoundAsEhcacheFindsItAndOnlyIfACacheUsesIt() throws IOException {
    String xml =
        """
        <config>
          <service><defaults default-template="t"><cache name="b" template="t"/></defaults></service>
          <cache-template name="t"><value-type>no.Such</value-type><heap>5</heap></cache-template>
          <cache alias="a" uses-template="t">
            <key-type>long</key-type><value-type>java.util.Map.Entry[]</value-type>
          </cache>
        </config>
        """;
    Settings settings = load("a.xml", xml);
    assertThat(settings.declared("a").getKeyType()).isEqualTo(Long.class);
    assertThat(settings.declared("a").getValueType()).isEqualTo(Map.Entry[].class);
    assertThat(created(settings, "b")).isEqualTo("maximumSize=5, storeByValue");
  }

  @Test
  void aCaffeineCacheWithOnlyUnknownKeysGetsTheDefaults() throws IOException {
    String conf =
        """
        caffeine.jcache {
          default.policy.maximum.size = 7
          flat { colour = red }
          nested { tuning { level = 3 } }
        }
        """;
    Settings settings = load("a.conf", conf);
    assertThat(settings.declaredNames()).contains("flat");
    assertThat(settings.declared("flat").getMaximumSize()).isEqualTo(7);
    assertThat(settings.declared("nested").getMaximumSize()).isEqualTo(7);
    assertThat(warnings).hasSize(2).first().asString().contains("flat", "colour");
  }

  @Test
  void cache2kCanRefuseCachesThatItsFileDoesNotName() throws IOException {
    String xml =
        """
        <cache2k>
          <ignoreMissingCacheConfiguration>false</ignoreMissingCacheConfiguration>
          <caches><cache><name>a</name></cache></caches>
        </cache2k>
        """;
    Settings settings = load("a.xml", xml);
    assertThat(created(settings, "a")).startsWith("maximumSize=1802");
    assertThatThrownBy(() -> created(settings, "b"))
        .isInstanceOf(CacheException.class)
        .hasMessageContainingAll("cache \"b\"", "ignoreMissingCacheConfiguration");
  }

  @Test
  void anXmlPlaceholderMayHaveADefault() throws IOException {
    String xml = "<config><cache alias='a'><heap>${no.such:8}</heap></cache></config>";
    assertThat(load("a.xml", xml).declared("a").getMaximumSize()).isEqualTo(8);
  }

  @Test
  void anExternalEntityIsNotExpanded() throws IOException {
    String xml =
        "<!DOCTYPE config [<!ENTITY n SYSTEM '"
            + write("n.txt", "5")
            + "'>]><config><cache alias='a'><heap>&n;</heap></cache></config>";
    assertThatThrownBy(() -> load("a.xml", xml))
        .isInstanceOf(CacheException.class)
        .hasMessageContaining("accessExternalDTD");
  }

  @Test
  void aPartlyUtf8FileIsRefusedUnlessItIsAnotherLibrarys() throws IOException {
    byte[] bytes = "cache.ü = \n#x".getBytes(StandardCharsets.UTF_8);
    bytes[bytes.length - 1] = (byte) 0xE9;
    Path file = Files.write(folder.resolve("application.properties"), bytes);
    assertThatThrownBy(() -> load(file.toUri())).hasMessageContaining("partly UTF-8");
    assertThat(load(Settings.DEFAULT_URI).declaredNames()).isEmpty();
  }

  @Test
  void aCarriageReturnAloneEndsALine() throws IOException {
    assertThat(load("a.conf", sample("application.conf").replace('\n', '\r')).declaredNames())
        .hasSize(5);
  }

  @Test
  void deepNestingIsRefused() {
    assertThatThrownBy(() -> load("a.xml", "<config>".repeat(65) + "</config>".repeat(65)))
        .hasMessageContaining("maxElementDepth");
    assertThatThrownBy(() -> load("a.conf", "a{".repeat(50_000))).hasMessageContaining("64 deep");
    assertThatThrownBy(() -> load("a.conf", "a.".repeat(50_000) + "b=1"))
        .hasMessageContaining("64 deep");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      a.xml | <config><cache alias="a"> | line 1
      a.xml | <config><cache alias="a"/></config> | no bound
      a.xml | <config><cache alias="a" uses-template="t"/></config> | no template
      a.xml | <config><cache alias="a"><heap>${no.such}</heap></cache></config> | has no value
      a.xml | <hazelcast/> | starts with <hazelcast>
      a.conf | other = 1 | no caffeine.jcache
      a.conf | caffeine.jcache.a.policy.maximum.size = many | policy.maximum.size
      a.conf | caffeine.jcache { | end of file
      """)
  void aMalformedFileIsAnError(String name, String text, String cause) {
    assertThatThrownBy(() -> load(name, text))
        .isInstanceOf(CacheException.class)
        .hasMessageContainingAll(name, cause);
  }
}
