package dev.satsuma.redis;

import static dev.satsuma.redis.Nodes.eventually;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.satsuma.jcache.SatsumaConfiguration;
import dev.satsuma.redis.testing.RedisProcess;
import java.util.List;
import java.util.function.Consumer;
import javax.cache.Cache;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

@Timeout(value = 240, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
@SuppressWarnings("try") // A workload is stopped early, and again if the test fails.
class SentinelTest {
  @RegisterExtension final Nodes nodes = new Nodes();

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void nodesFollowAFailoverWhetherOrNotTheOldMasterDies(boolean dies) throws Exception {
    try (var master = RedisProcess.start("repl-diskless-sync-delay 0");
        var replica = RedisProcess.start("replicaof 127.0.0.1 " + master.port())) {
      eventually(() -> assertThat((String) replica.call("INFO")).contains("master_link_status:up"));
      try (var sentinel =
          RedisProcess.startSentinel(
              "sentinel monitor books 127.0.0.1 " + master.port() + " 1",
              "sentinel down-after-milliseconds books " + (dies ? 1500 : 30_000),
              "sentinel failover-timeout books 5000")) {
        String uri = "redis-sentinel://127.0.0.1:" + sentinel.port();
        assertThatThrownBy(() -> nodes.open(uri + "#other"))
            .hasMessageContaining("no master \"other\"");
        assertThatThrownBy(() -> nodes.open(sentinel.uri()))
            .hasMessageContaining("it is a Sentinel");
        eventually(
            () ->
                assertThat(sentinel.call("SENTINEL", "REPLICAS", "books").toString())
                    .contains("status, ok"));
        Consumer<SatsumaConfiguration<String, Long>> briefLeases =
            c -> c.setSharedOption("lease", "1s");
        Cache<String, Long> one = nodes.open(uri + "#books", briefLeases);
        Cache<String, Long> two = nodes.open(uri + "#books", briefLeases);

        try (var workload = new Workload(List.of(one, two))) {
          workload.awaitCalls(300);
          if (dies) {
            master.kill();
          } else {
            sentinel.call("SENTINEL", "FAILOVER", "books");
          }
          // Each node has its tracking connection to the new master.
          eventually(() -> assertThat(replica.statistic("tracking_clients")).isEqualTo(2));
          workload.awaitCalls(300);
          workload.stopAndCheck();
        }
        replica.call("DEL", "satsuma:c:{s:k0}");
        eventually(() -> assertThat(two.get("k0")).isNull());
      }
    }
  }

  @Test
  void theSentinelsAndTheMasterEachHaveTheirOwnPassword() {
    try (var master = RedisProcess.start("requirepass hunter2master");
        var sentinel =
            RedisProcess.startSentinel(
                "requirepass hunter2sentinel",
                "sentinel monitor books 127.0.0.1 " + master.port() + " 1",
                "sentinel auth-pass books hunter2master")) {
      String uri = "redis-sentinel://:hunter2master@127.0.0.1:" + sentinel.port() + "#books";
      Cache<String, String> cache =
          nodes.open(uri, c -> c.setSharedOption("sentinelPassword", "hunter2sentinel"));
      cache.put("k", "v");
      assertThat(cache.get("k")).isEqualTo("v");
      assertThatThrownBy(
              () -> nodes.open(uri, c -> c.setSharedOption("sentinelPassword", "hunter2wrong")))
          .hasMessageContaining("WRONGPASS")
          .hasMessageNotContaining("hunter2")
          .hasNoCause();
    }
  }
}
