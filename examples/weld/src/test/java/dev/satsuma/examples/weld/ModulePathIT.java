package dev.satsuma.examples.weld;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.File;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ModulePathIT {
  @TempDir Path folder;

  @Test
  void theProgramRunsAsANamedModule() throws Exception {
    Path output = folder.resolve("output");
    Path log = folder.resolve("log");
    Process process =
        new ProcessBuilder(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "-XX:TieredStopAtLevel=1",
                "--module-path=" + jars("satsuma|cache-api|jakarta|weld|jboss-classfilewriter"),
                // As a named module, Weld's logging library has no access to Weld.
                "--class-path=" + jars("jboss-logging"),
                "--add-modules=ALL-MODULE-PATH",
                "--module=dev.satsuma.examples.weld/" + Shop.class.getName())
            .redirectOutput(output.toFile())
            .redirectError(log.toFile())
            .start();
    try {
      assertThat(process.waitFor(2, TimeUnit.MINUTES)).isTrue();
    } finally {
      process.destroyForcibly();
    }
    assertThat(Files.readAllLines(output))
        .as("%s", Files.readString(log))
        .isEqualTo(ShopTest.OUTPUT);
    assertThat(process.exitValue()).isZero();
  }

  private static String jars(String prefixes) {
    return Arrays.stream(System.getProperty("java.class.path").split(File.pathSeparator, -1))
        .filter(each -> new File(each).getName().matches("(" + prefixes + ").*\\.jar"))
        .collect(joining(File.pathSeparator));
  }
}
