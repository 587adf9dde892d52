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
  void thePackagedApplicationFollowsItsSettingsAndItsTransactions() throws Exception {
    Path output = folder.resolve("output");
    String java = Path.of(System.getProperty("java.home"), "bin", "java").toString();
    Process process =
        new ProcessBuilder(java, "-jar", "quarkus-app/quarkus-run.jar")
            .directory(Path.of("target").toFile())
            .redirectErrorStream(true)
            .redirectOutput(output.toFile())
            .start();
    try {
      assertThat(process.waitFor(3, TimeUnit.MINUTES)).isTrue();
    } finally {
      process.destroyForcibly();
    }
    assertThat(Files.readAllLines(output))
        .containsOnlyOnce("audit tick")
        .containsSubsequence(
            "result 1 1",
            "put 7 7",
            "remove 2",
            "removeAll 3",
            "stage 4 4",
            "class 1 1",
            "manager ticks",
            "provider urn:satsuma:default",
            "loader ann at 1",
            "bounds 1000 10",
            "commit 1 0 1",
            "rollback 1 0",
            "requires new 3",
            "immediate 2",
            "rollback only 1",
            "failure at commit 1",
            "timeout 1",
            "removal 1 0",
            "fallback -1 7 7",
            "generator destroyed");
    assertThat(process.exitValue()).isZero();
  }
}
