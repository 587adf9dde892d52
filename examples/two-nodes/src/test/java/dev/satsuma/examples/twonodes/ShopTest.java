package dev.satsuma.examples.twonodes;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.satsuma.redis.testing.RedisProcess;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

class ShopTest {
  private final RedisProcess redis = RedisProcess.start();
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
