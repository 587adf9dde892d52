package dev.satsuma.compatibility;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.satsuma.cache.CacheBuilderSpec;
import dev.satsuma.cdi.internal.Settings;
import dev.satsuma.jcache.SatsumaConfiguration;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.URI;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import javax.cache.CacheManager;
import javax.cache.Caching;
import javax.cache.configuration.MutableConfiguration;
import javax.cache.spi.CachingProvider;
import javax.management.JMException;
import javax.management.ObjectName;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Pins the names of the released settings. Lines may be added here, but never changed. */
class ReleasedSettingsTest {
  private final CachingProvider provider =
      Caching.getCachingProvider("dev.satsuma.jcache.SatsumaCachingProvider");

  @TempDir Path folder;

  @AfterEach
  void close() {
    provider.close();
  }

  private CacheManager managerWith(Map<String, String> settings) {
    var properties = new Properties();
    properties.putAll(settings);
    return provider.getCacheManager(URI.create("pinned"), getClass().getClassLoader(), properties);
  }

  private static List<String> effectiveOptions(String cache) throws JMException {
    var pattern = new ObjectName("dev.satsuma:type=Cache,Cache=" + cache + ",*");
    var server = ManagementFactory.getPlatformMBeanServer();
    ObjectName bean = server.queryNames(pattern, null).iterator().next();
    return List.of(server.getAttribute(bean, "Settings").toString().split(", *", -1));
  }

  private ClassLoader loaderWith(String file, String text) throws IOException {
    Files.writeString(folder.resolve(file), text);
    return new URLClassLoader(new URL[] {folder.toUri().toURL()}, getClass().getClassLoader());
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "maximumSize=5",
        "maximumWeight=5",
        "initialCapacity=5",
        "concurrencyLevel=2",
        "eviction=lru",
        "eviction=adaptive",
        "expireAfterWrite=1d",
        "expireAfterAccess=1h",
        "refreshAfterWrite=1m",
        "refreshInterval=1s",
        "expireAfterWrite=1ms",
        "expireAfterWrite=1us",
        "expireAfterWrite=1ns",
        "expireAfterWrite=10 minutes",
        "expireAfterWrite=PT10M",
        "weakKeys",
        "weakValues",
        "softValues",
        "statistics",
        "recordStats",
        "MAXIMUM-SIZE=1_000"
      })
  void theBuilderTakesTheReleasedOptions(String option) {
    assertThat(CacheBuilderSpec.parse(option)).isNotEqualTo(CacheBuilderSpec.parse(""));
  }

  /** The last column starts an effective option, and {@code @} stands for a class. */
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          maximumSize=5                  | maximumSize=5
          maximumWeight=5, weigher=@     | maximumWeight=5
          maximumWeight=5, weigher=@     | weigher
          initialCapacity=5              | initialCapacity=5
          concurrencyLevel=2             | concurrencyLevel=2
          maximumSize=5, eviction=adaptive | eviction=adaptive
          expireAfterWrite=10m           | expireAfterWrite=10m
          expireAfterAccess=1h           | expireAfterAccess=1h
          refreshAfterWrite=1m, loader=@ | refreshAfterWrite=1m
          refreshInterval=1m, loader=@   | refreshAfterWrite=1m
          weakKeys                       | weakKeys
          weakValues                     | weakValues
          softValues                     | softValues
          statistics                     | statistics
          recordStats                    | statistics
          storeByValue                   | storeByValue
          loader=@, readThrough          | readThrough
          writer=@, writeThrough         | writeThrough
          loader=@                       | loader
          writer=@                       | writer
          keyType=java.lang.Long         | keyType=java.lang.Long
          valueType=java.lang.String     | valueType=java.lang.String
          expiry=@                       | expiry
          expiryPolicy=@                 | expiryPolicy
          storeByValue, copier=@         | copier
          executor=@                     | executor
          """)
  void aDeclaredCacheTakesTheReleasedOptions(String spec, String effective) throws JMException {
    managerWith(Map.of("cache.c", "management, " + spec.replace("@", Plugin.class.getName())));
    assertThat(effectiveOptions("c"))
        .anyMatch(
            option ->
                option.equals(effective)
                    || (option.startsWith(effective + "=") && !option.endsWith("=false")));
  }

  @ParameterizedTest
  @CsvSource({"listener, true", "asyncListener, false"})
  @SuppressWarnings("unchecked")
  void aDeclaredCacheTakesListeners(String option, boolean synchronous) {
    SatsumaConfiguration<Object, Object> configuration =
        managerWith(Map.of("cache.c", option + "=" + Plugin.class.getName()))
            .getCache("c")
            .getConfiguration(SatsumaConfiguration.class);
    assertThat(configuration.getCacheEntryListenerConfigurations())
        .singleElement()
        .matches(listener -> listener.isSynchronous() == synchronous);
  }

  @Test
  void theFileItsKeysAndTheSystemPropertiesKeepTheirNames() throws Exception {
    ClassLoader loader =
        loaderWith(
            "satsuma.properties",
            "template.* = management, maximumSize=5\ncache.declared = maximumSize=unset");
    System.setProperty("satsuma.template.made*", "expireAfterWrite=1h");
    try {
      provider.getCacheManager(null, loader).createCache("made", new MutableConfiguration<>());
    } finally {
      System.clearProperty("satsuma.template.made*");
    }
    assertThat(provider.getDefaultURI()).hasToString("urn:satsuma:default");
    assertThat(effectiveOptions("made")).contains("maximumSize=5", "expireAfterWrite=1h");
    assertThat(effectiveOptions("declared")).noneMatch(option -> option.startsWith("maximumSize"));
  }

  /** Weak keys are refused after the options' names are checked, and before Redis is needed. */
  @ParameterizedTest
  @ValueSource(
      strings = {
        "timeout",
        "lease",
        "leaseWait",
        "prefix",
        "allow",
        "keyClasses",
        "maxBytes",
        "maxDepth",
        "codec",
        "keyCodec",
        "username",
        "password",
        "sentinelUsername",
        "sentinelPassword",
        "trustStore",
        "trustStorePassword",
        "keyStore",
        "keyStorePassword"
      })
  void aSharedCacheKnowsTheReleasedOptions(String name) throws IOException {
    try (var socket = new ServerSocket(0, 1, InetAddress.getByAddress(new byte[] {127, 0, 0, 1}))) {
      String uri = "redis://127.0.0.1:" + socket.getLocalPort();
      assertThatThrownBy(
              () ->
                  managerWith(Map.of("cache.c", "weakKeys", "shared", uri, "shared." + name, "1")))
          .hasMessageContaining("drop weakKeys");
      assertThatThrownBy(
              () ->
                  managerWith(
                      Map.of("cache.c", "weakKeys", "shared", uri, "shared." + name + "Z", "1")))
          .hasMessageContaining(name + "Z");
    }
  }

  @Test
  void theCdiFileAndItsKeysKeepTheirNames() throws IOException {
    Thread thread = Thread.currentThread();
    ClassLoader before = thread.getContextClassLoader();
    thread.setContextClassLoader(
        loaderWith(
            "satsuma-cdi.properties", "satsuma.cdi.enabled=false\nsatsuma.cdi.singleFlight=false"));
    System.setProperty("satsuma.cdi.maxWaitMillis", "7");
    try {
      Settings settings = Settings.read();
      assertThat(settings.enabled()).isFalse();
      assertThat(settings.singleFlight()).isFalse();
      assertThat(settings.maxWait()).isEqualTo(Duration.ofMillis(7));
    } finally {
      System.clearProperty("satsuma.cdi.maxWaitMillis");
      thread.setContextClassLoader(before);
    }
  }
}
