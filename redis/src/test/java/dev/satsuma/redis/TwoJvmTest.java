package dev.satsuma.redis;

import static dev.satsuma.redis.Nodes.increment;
import static dev.satsuma.redis.Nodes.signal;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.util.List;
import java.util.Map;
import javax.cache.Cache;
import org.junit.jupiter.api.Test;

@SuppressWarnings("try") // Some resources are closed early, and again if the test fails.
class TwoJvmTest extends OnOneServer {
  OtherJvm otherJvm(String lease) throws IOException {
    return new OtherJvm(redis.uri(), lease, System.getProperty("java.class.path"));
  }

  @Test
  void fourThousandIncrementsGiveFourThousand() throws Exception {
    Cache<String, Long> cache = node(c -> c.setSharedOption("lease", "1m"));
    try (var other = otherJvm("1m")) {
      other.tell("increment");
      OtherJvm.incrementConcurrently(cache);
      assertThat(other.answer()).isEqualTo("done");
    }
    assertThat(cache.get("n")).isEqualTo(4000);
  }

  @Test
  void afterAWorkloadEveryNearCacheAgreesWithRedis() throws Exception {
    Cache<String, Long> cache = node(c -> c.setSharedOption("lease", "1m"));
    try (var other = otherJvm("1m")) {
      for (int round = 0; round < 3; round++) {
        try (var workload = new Workload(List.of(cache))) {
          other.ask("workload");
          workload.awaitCalls(2000);
          other.tell("stop");
          workload.close();
          assertThat(other.answer()).isEqualTo("0");
          assertThat(workload.failures).hasValue(0);
        }
        Map<String, Long> truth = Workload.truth(cache);
        assertThat(Workload.view(cache)).isEqualTo(truth).isNotEmpty();
        assertThat(other.ask("view")).isEqualTo(truth.toString());
      }
    }
  }

  @Test
  void aStalledHolderCannotCommitAndAKilledOneCannotKeepItsLease() throws Exception {
    Cache<String, Long> cache = node();
    try (var other = otherJvm("1s")) {
      assertThat(other.ask("hold")).isEqualTo("holding");
      signal("STOP", other.pid());
      assertThat(increment(cache, "n")).isEqualTo(1);
      signal("CONT", other.pid());
      assertThat(other.ask("go on")).contains("was lost, so the change was not made");
      assertThat(cache.get("n")).isEqualTo(1);

      assertThat(other.ask("hold")).isEqualTo("holding");
      other.close();
      assertThat(increment(cache, "n")).isEqualTo(2);
    }
  }
}
