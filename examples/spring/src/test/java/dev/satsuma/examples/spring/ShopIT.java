package dev.satsuma.examples.spring;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Runs the packaged jar once, and reads what it printed. */
class ShopIT {
  private static List<String> lines;

  @BeforeAll
  static void runTheFatJar(@TempDir Path folder) throws Exception {
    Path log = folder.resolve("log");
    String java = Path.of(System.getProperty("java.home"), "bin", "java").toString();
    String jar = Path.of("target", "shop-app.jar").toAbsolutePath().toString();
    Process process =
        new ProcessBuilder(java, "-XX:TieredStopAtLevel=1", "-XX:+UseSerialGC", "-jar", jar)
            .directory(folder.toFile())
            .redirectErrorStream(true)
            .redirectOutput(log.toFile())
            .start();
    try {
      assertThat(process.waitFor(5, TimeUnit.MINUTES)).isTrue();
    } finally {
      process.destroyForcibly();
    }
    lines = Files.readAllLines(log).stream().map(s -> s.strip().replaceAll(" +", " ")).toList();
    assertThat(process.exitValue()).as(String.join("\n", lines)).isZero();
  }

  @Test
  void theEhcacheFileIsReadFromInsideTheJarWithoutAWarning() {
    assertThat(lines)
        .anyMatch(line -> line.matches(".*settings from jar:nested:.*ehcache.xml \\(Ehcache\\)"))
        .noneMatch(line -> line.startsWith("WARN"));
  }

  @Test
  void aSynchronizedCallMayCallTheSameCache() {
    assertThat(lines).contains(row("price of tea+cup 600", 3), row("price of cup 300", 0));
  }

  @Test
  void nullIsCachedByReferenceAndByValue() {
    assertThat(lines)
        .contains(
            row("price of unicorn null", 1),
            row("after emptying a copy [two for one]", 0),
            row("offers on cup null", 1));
  }

  @Test
  void tenItemsFitTheFilesBoundAndElevenDoNot() {
    assertThat(lines)
        .contains(row("total of 10 items 2000", 10), row("total of 11 items 2300", 55));
  }

  private static String row(String answer, int lookups) {
    return answer + " look-ups when asked 5 times: " + lookups;
  }
}
