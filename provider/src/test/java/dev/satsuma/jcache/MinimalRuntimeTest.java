package dev.satsuma.jcache;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.File;
import java.io.Serializable;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import javax.cache.Cache;
import javax.cache.CacheManager;
import javax.cache.Caching;
import javax.cache.configuration.MutableConfiguration;
import org.junit.jupiter.api.Test;

/** The provider in a run-time image that has only {@code java.base}. */
class MinimalRuntimeTest {
  /** Runs in the other JVM, and so uses no class of the tests. */
  public static final class Program {
    static final class Order implements Serializable {
      private static final long serialVersionUID = 1;
      final ArrayList<String> lines = new ArrayList<>(List.of("tea"));
    }

    private Program() {}

    public static void main(String[] arguments) {
      try (CacheManager manager = Caching.getCachingProvider().getCacheManager()) {
        Cache<String, Order> cache = manager.createCache("orders", new MutableConfiguration<>());
        cache.put("k", new Order());
        cache.get("k").lines.clear();
        System.out.println("by value: " + cache.get("k").lines);
        manager.enableStatistics("orders", true);
        cache.get("k");
        System.out.println("hits: " + cache.unwrap(SatsumaCache.class).stats().hitCount());
      }
    }
  }

  @Test
  void aCacheWorksAndCountsWithoutJmx() throws Exception {
    List<String> classPath = new ArrayList<>();
    for (Class<?> type : List.of(Program.class, SatsumaCache.class, Cache.class)) {
      classPath.add(
          Path.of(type.getProtectionDomain().getCodeSource().getLocation().toURI()).toString());
    }
    Process java =
        new ProcessBuilder(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "--limit-modules=java.base",
                "-cp",
                String.join(File.pathSeparator, classPath),
                Program.class.getName())
            .redirectErrorStream(true)
            .start();
    String output = new String(java.getInputStream().readAllBytes(), StandardCharsets.UTF_8);

    assertThat(output).contains("by value: [tea]", "hits: 1", "java.management is missing");
    assertThat(java.waitFor()).as(output).isZero();
  }
}
