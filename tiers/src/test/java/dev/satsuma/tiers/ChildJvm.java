package dev.satsuma.tiers;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import javax.cache.Cache;
import javax.cache.Caching;
import javax.cache.configuration.MutableConfiguration;

/** Starts a class of the tests as a process, whose cache takes its options from a spec. */
final class ChildJvm {
  private ChildJvm() {}

  static List<String> command(Class<?> main, String spec, String... jvmOptions) {
    List<String> command = new ArrayList<>();
    command.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
    command.addAll(List.of("-XX:TieredStopAtLevel=1", "-XX:+UseSerialGC", "-XX:-UsePerfData"));
    command.addAll(List.of(jvmOptions));
    command.add("-Dsatsuma.defaults=" + spec);
    command.addAll(List.of("-cp", System.getProperty("java.class.path"), main.getName()));
    return command;
  }

  /** Runs a command to its successful end, and returns all that it printed. */
  static String run(List<String> command) throws IOException, InterruptedException {
    Process process = new ProcessBuilder(command).redirectErrorStream(true).start();
    try {
      String output = new String(process.getInputStream().readAllBytes(), UTF_8);
      assertThat(process.waitFor()).as(output).isZero();
      return output;
    } finally {
      process.destroyForcibly();
    }
  }

  /** Opens the cache, in the child. */
  static <K, V> Cache<K, V> openCache() {
    return Caching.getCachingProvider()
        .getCacheManager()
        .createCache("cache", new MutableConfiguration<K, V>());
  }
}
