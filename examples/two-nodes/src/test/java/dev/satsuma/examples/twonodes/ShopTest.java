package dev.satsuma.examples.twonodes;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.satsuma.redis.testing.RedisProcess;
import java.io.BufferedReader;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Predicate;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

class ShopTest {
  private final RedisProcess redis = RedisProcess.start("appendonly yes");
  private final List<Process> nodes = new ArrayList<>();

  @AfterEach
  void stop() {
    nodes.forEach(Process::destroyForcibly);
    redis.close();
  }

  @Test
  @Timeout(value = 240, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
  void oneNodeSellsWhatTheOtherStocked() throws Exception {
    Process stocker = start("stock");
    assertThat(stocker.inputReader(UTF_8).readLine()).isEqualTo("In stock: 100");

    Process seller = start("sell");

    assertThat(seller.inputReader(UTF_8).readLine()).isEqualTo("Sold: 100");
    assertThat(stocker.inputReader(UTF_8).readLine()).isEqualTo("Sold out. In stock: null");
    assertThat(List.of(stocker.waitFor(), seller.waitFor())).containsOnly(0);
  }

  @Test
  @Timeout(value = 240, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
  void everyRequestIsAnsweredThroughAKillAndARestartOfRedis() throws Exception {
    Process service = start("prices");
    BufferedReader output = service.inputReader(UTF_8);
    assertThat(output.readLine()).isEqualTo("Press Enter to stop.");

    readUntil(output, line -> !line.startsWith("0 from the cache"));
    redis.kill();
    readUntil(output, line -> line.startsWith("0 from the cache"));
    // It comes back with the prices from before the outage.
    redis.restart();
    readUntil(output, line -> !line.startsWith("0 from the cache"));
    readUntil(output, line -> true);

    service.getOutputStream().close();
    assertThat(service.waitFor()).isZero();
  }

  private static void readUntil(BufferedReader output, Predicate<String> last) throws IOException {
    String line;
    do {
      line = output.readLine();
      System.out.println(line);
      assertThat(line).endsWith(" 0 stale, 0 errors");
    } while (!last.test(line));
  }

  private Process start(String role) throws IOException {
    Process node =
        new ProcessBuilder(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "-XX:TieredStopAtLevel=1",
                "-Dsatsuma.shared=" + redis.uri(),
                "-Dsatsuma.shared.timeout=30s",
                "-cp",
                System.getProperty("java.class.path"),
                Shop.class.getName(),
                role)
            .redirectError(Path.of("target", role + ".log").toFile())
            .start();
    nodes.add(node);
    return node;
  }
}
