package dev.satsuma.redis;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.File;
import java.io.IOException;
import java.lang.module.ModuleFinder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import javax.cache.CacheManager;
import javax.cache.Caching;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The module as the docs and its descriptor present it. */
class PackagingTest extends OnOneServer {
  @Test
  void theSettingsInTheDocsWork(@TempDir Path folder) throws IOException {
    String page = Files.readString(Path.of("../docs/shared-caches.md"));
    Matcher sample = Pattern.compile("```properties\n(.*?)```", Pattern.DOTALL).matcher(page);
    assertThat(sample.find()).isTrue();
    String settings = sample.group(1).replace("redis://127.0.0.1:6379", redis.uri());
    assertThat(settings).contains(redis.uri());
    Path file =
        Files.writeString(folder.resolve("satsuma.properties"), settings + "shared.timeout=30s");

    try (CacheManager manager = Caching.getCachingProvider().getCacheManager(file.toUri(), null)) {
      manager.getCache("books").put(42L, "v");
    }
    assertThat((Long) redis.call("TTL", "satsuma:books:{l:42}")).isBetween(3000L, 3600L);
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
