package dev.satsuma.examples.quarkus;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ApplicationIT {
  @TempDir Path folder;

  @Test
  void thePackagedApplicationCachesWithEveryAnnotation() throws Exception {
    Path output = folder.resolve("output");
    String java = Path.of(System.getProperty("java.home"), "bin", "java").toString();
    Process process =
        new ProcessBuilder(java, "-jar", "target/quarkus-app/quarkus-run.jar")
            .redirectErrorStream(true)
            .redirectOutput(output.toFile())
            .start();
    try {
      assertThat(process.waitFor(3, TimeUnit.MINUTES)).isTrue();
    } finally {
      process.destroyForcibly();
    }
    assertThat(Files.readAllLines(output))
        .containsSubsequence(
            "result 1 1",
            "put 7 7",
            "remove 2",
            "removeAll 3",
            "stage 4 4",
            "class 1 1",
            "manager ticks",
            "generator destroyed");
    assertThat(process.exitValue()).isZero();
  }
}
