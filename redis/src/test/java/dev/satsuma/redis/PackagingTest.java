package dev.satsuma.redis;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.File;
import java.io.IOException;
import java.lang.module.ModuleFinder;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import javax.cache.Cache;
import javax.cache.CacheManager;
import javax.cache.Caching;
import javax.cache.configuration.MutableConfiguration;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The module as the docs and its descriptor present it. */
class PackagingTest extends OnOneServer {
  record Book(String title) {}

  @Test
  void theSettingsInTheDocsWork(@TempDir Path folder) throws IOException {
    String settings = samples("shared-caches.md").replace("redis://127.0.0.1:6379", redis.uri());
    assertThat(settings).contains(redis.uri());

    try (CacheManager manager = open(folder, settings + "shared.timeout=30s")) {
      manager.getCache("books").put(42L, "v");
    }
    assertThat((Long) redis.call("TTL", "satsuma:books:{l:42}")).isBetween(3000L, 3600L);
  }

  @Test
  void theJsonSettingsInTheDocsStoreJson(@TempDir Path folder) throws IOException {
    String settings = samples("shared-values.md").replace("com.acme.Book", Book.class.getName());

    try (CacheManager manager =
        open(folder, settings + "shared.timeout=30s\nshared=" + redis.uri())) {
      manager.getCache("books").put(42L, new Book("Emma"));
    }
    assertThat((String) redis.call("GET", "satsuma:books:{l:42}")).endsWith("{\"title\":\"Emma\"}");
  }

  @Test
  void theBypassSettingInTheDocsLetsACacheRunWithoutRedis(@TempDir Path folder) throws IOException {
    // A socket that is bound and does not listen keeps its port, and refuses connections.
    try (Socket absent = new Socket()) {
      absent.bind(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0));
      String server = "shared=redis://127.0.0.1:" + absent.getLocalPort();

      try (CacheManager manager = open(folder, samples("shared-failures.md") + server)) {
        Cache<Object, Object> cache = manager.createCache("c", new MutableConfiguration<>());
        cache.put("k", "v");
        assertThat(cache.get("k")).isNull();
      }
    }
  }

  /** Returns all the properties that a page shows, as one file. */
  private static String samples(String page) throws IOException {
    return Pattern.compile("```properties\\R(.*?)```", Pattern.DOTALL)
        .matcher(Files.readString(Path.of("../docs", page)))
        .results()
        .map(sample -> sample.group(1))
        .collect(Collectors.joining());
  }

  private static CacheManager open(Path folder, String settings) throws IOException {
    Path file = Files.writeString(folder.resolve("satsuma.properties"), settings);
    return Caching.getCachingProvider().getCacheManager(file.toUri(), null);
  }

  @Test
  void itWorksOnTheModulePathAndExportsOnlyTheCodec(@TempDir Path folder) throws Exception {
    assertThat(
            ModuleFinder.of(Path.of("target/classes"))
                .find("dev.satsuma.redis")
                .orElseThrow()
                .descriptor()
                .exports())
        .extracting(export -> export.source())
        .containsExactly("dev.satsuma.redis");
    String modules =
        Stream.of(System.getProperty("java.class.path").split(File.pathSeparator))
            .map(entry -> entry.replace('\\', '/'))
            .filter(
                entry ->
                    entry.matches(
                        ".*/(provider/target/[^/]+|redis/target/classes|(satsuma-\\d|cache-api|lettuce|netty|react|redis-authx|slf4j)[^/]*)"))
            .collect(Collectors.joining(File.pathSeparator));
    Path program =
        Files.writeString(
            folder.resolve("Main.java"),
            """
            class Main {
              public static void main(String[] arguments) {
                try (var manager = javax.cache.Caching.getCachingProvider().getCacheManager()) {
                  manager.createCache("c", new javax.cache.configuration.MutableConfiguration<>()).put("k", 1.5);
                }
              }
            }
            """);
    Process process =
        new ProcessBuilder(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "-XX:TieredStopAtLevel=1",
                "-p",
                modules,
                "--add-modules",
                "dev.satsuma",
                "-Dsatsuma.shared=" + redis.uri(),
                "-Dsatsuma.shared.timeout=30s",
                program.toString())
            .redirectErrorStream(true)
            .start();
    String output = new String(process.getInputStream().readAllBytes(), UTF_8);

    assertThat(process.waitFor()).as(output).isZero();
    assertThat(node().get("k")).isEqualTo(1.5);
  }
}
