package dev.satsuma.jcache;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.satsuma.cache.Expiry;
import dev.satsuma.cache.Weigher;
import java.io.IOException;
import java.net.URI;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Map;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.Executor;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import javax.cache.Cache;
import javax.cache.CacheException;
import javax.cache.configuration.Factory;
import javax.cache.integration.CacheLoader;
import javax.cache.integration.CacheWriter;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Settings, as the caches of a program that names no class of Satsuma obey them. */
public class NamedSettingsTest extends JCacheFixture {
  private static final String HERE = NamedSettingsTest.class.getName() + "$";
  private static final Queue<String> NOTES = new ConcurrentLinkedQueue<>();
  private static final AtomicInteger VERSION = new AtomicInteger();

  @BeforeEach
  void forget() {
    NOTES.clear();
    VERSION.set(0);
  }

  public static final class Versions implements CacheLoader<String, Object> {
    @Override
    public Object load(String key) {
      return key + VERSION.incrementAndGet();
    }

    @Override
    public Map<String, Object> loadAll(Iterable<? extends String> keys) {
      return Map.of();
    }
  }

  public static final class WriterFactory implements Factory<CacheWriter<String, Object>> {
    private static final long serialVersionUID = 1;

    @Override
    public CacheWriter<String, Object> create() {
      Backend writer = new Backend();
      writer.hook = NOTES::add;
      return writer;
    }
  }

  public static final class Noting extends Events {
    public Noting() {
      hook = event -> NOTES.add(event.getEventType() + " " + event.getKey());
    }
  }

  public static final class Direct implements Executor {
    @Override
    public void execute(Runnable task) {
      task.run();
    }
  }

  public static final class ByNumber implements Weigher<String, Integer>, Expiry<String, Integer> {
    @Override
    public int weigh(String key, Integer value) {
      return value;
    }

    @Override
    public Duration afterCreate(String key, Integer value) {
      return Duration.ofSeconds(value);
    }
  }

  private Cache<String, Object> under(String template) {
    return managerWith("template.*", template)
        .createCache(
            "c", new SatsumaConfiguration<String, Object>().setTickerFactory(() -> ticker));
  }

  @Test
  void aDeclaredCacheUsesTheLoaderWriterAndListenersThatItNames() {
    var cache =
        managerWith(
                "cache.c",
                "loader=%1$sVersions, writer=%1$sWriterFactory, listener=%1$sNoting, asyncListener=%1$sNoting, executor=%1$sDirect"
                    .formatted(HERE))
            .getCache("c");
    assertThat(cache.get("k")).isEqualTo("k1");
    cache.put("k", "v");
    assertThat(NOTES)
        .containsExactly("CREATED k", "CREATED k", "write k=v", "UPDATED k", "UPDATED k");
  }

  @Test
  void aNamedWeigherBoundsTheWeight() {
    var cache = under("maximumWeight=10, weigher=" + HERE + "ByNumber");
    Stream.of("a", "b", "c").forEach(key -> cache.put(key, 4));
    cache.put("too heavy", 11);
    assertThat(contents(cache)).containsOnlyKeys("b", "c");
    assertThat(extras(cache).policy().weightedSize()).isEqualTo(8);
  }

  @Test
  void aNamedExpiryGivesEachEntryItsLifetimeUpToTheFixedOne() {
    var cache = under("expireAfterWrite=20s, expiry=" + HERE + "ByNumber");
    cache.putAll(Map.of("short", 5, "long", 500));
    advance(5);
    assertThat(contents(cache)).containsOnlyKeys("long");
    advance(15);
    assertThat(contents(cache)).isEmpty();
  }

  @Test
  void aStaleEntryIsRefreshed() {
    var cache =
        under("refreshAfterWrite=1m, loader=" + HERE + "Versions, executor=" + HERE + "Direct");
    assertThat(cache.get("k")).isEqualTo("k1");
    advance(59);
    assertThat(cache.get("k")).isEqualTo("k1");
    advance(2);
    cache.get("k");
    assertThat(cache.get("k")).isEqualTo("k2");
  }

  @ParameterizedTest
  @ValueSource(strings = {"file", "classpath", "jar"})
  void theFileThatAUriNamesBoundsItsCacheAndShowsItsBean(String scheme, @TempDir Path folder)
      throws IOException {
    String text = "cache.com.acme.Book = maximumSize=3, statistics";
    Path file = Files.writeString(folder.resolve("books.properties"), text);
    Path jar = folder.resolve("app.jar");
    try (var zip = FileSystems.newFileSystem(jar, Map.of("create", "true"))) {
      Files.writeString(zip.getPath("books.properties"), text);
    }
    String uri =
        switch (scheme) {
          case "file" -> file.toUri().toString();
          case "classpath" -> "classpath:books.properties";
          default -> "jar:" + jar.toUri() + "!/books.properties";
        };
    try (var loader = new URLClassLoader(new URL[] {folder.toUri().toURL()})) {
      Cache<Integer, Integer> books =
          provider.getCacheManager(URI.create(uri), loader).getCache("com.acme.Book");
      IntStream.range(0, 10).forEach(i -> books.put(i, i));
      assertThat(contents(books)).containsOnlyKeys(7, 8, 9);
      assertThat(statistics(books).getCacheEvictions()).isEqualTo(7);
      assertThatThrownBy(
              () -> provider.getCacheManager(URI.create(uri.replace("books.", "missing.")), loader))
          .isInstanceOf(CacheException.class)
          .hasMessageContaining("missing.properties");
    }
  }
}
