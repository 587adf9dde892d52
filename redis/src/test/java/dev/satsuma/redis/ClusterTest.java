package dev.satsuma.redis;

import static dev.satsuma.redis.Nodes.eventually;
import static dev.satsuma.redis.Nodes.inBackground;
import static dev.satsuma.redis.Nodes.increment;
import static dev.satsuma.redis.Nodes.satsuma;
import static dev.satsuma.redis.Nodes.warm;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.satsuma.redis.testing.RedisProcess;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.Future;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import javax.cache.Cache;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

@Timeout(value = 240, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
@SuppressWarnings("try") // A workload is stopped early, and again if the test fails.
class ClusterTest {
  private static final List<RedisProcess> MASTERS = new ArrayList<>();

  @RegisterExtension final Nodes nodes = new Nodes();

  @RegisterExtension final Logs logs = new Logs();

  @BeforeAll
  static void formCluster() {
    for (int i = 0; i < 3; i++) {
      RedisProcess master = RedisProcess.start("cluster-enabled yes", "cluster-node-timeout 60000");
      MASTERS.add(master);
      int share = i;
      master.call(
          Stream.concat(
                  Stream.of("CLUSTER", "ADDSLOTS"),
                  IntStream.range(0, 16_384).filter(slot -> slot * 3 / 16_384 == share).boxed())
              .toArray());
      master.call("CLUSTER", "SET-CONFIG-EPOCH", i + 1);
      for (RedisProcess earlier : MASTERS.subList(0, i)) {
        master.call("CLUSTER", "MEET", RedisProcess.HOST, earlier.port());
      }
    }
    for (RedisProcess master : MASTERS) {
      eventually(
          () -> assertThat((String) master.call("CLUSTER", "INFO")).contains("cluster_state:ok"));
    }
  }

  @AfterAll
  static void stop() {
    MASTERS.forEach(RedisProcess::close);
  }

  @BeforeEach
  void empty() {
    MASTERS.forEach(master -> master.call("FLUSHALL"));
  }

  private <K, V> Cache<K, V> node(int seed) {
    return nodes.open(MASTERS.get(seed).uri(), c -> c.setSharedOption("lease", "1m"));
  }

  @Test
  void aCacheSpreadsOverTheMastersAndEachEventIsHeardOnce() {
    Cache<Integer, Integer> one = node(0);
    Cache<Integer, Integer> two =
        nodes.open(MASTERS.get(1).uri() + ";127.0.0.1:" + MASTERS.get(2).port());
    var listener = new RecordingListener();
    listener.listenTo(two);
    Map<Integer, Integer> all =
        IntStream.range(0, 300).boxed().collect(Collectors.toMap(i -> i, i -> i));
    one.putAll(all);

    assertThat(MASTERS).allSatisfy(master -> assertThat(master.keys("*")).hasSizeBetween(50, 150));
    assertThat(two.getAll(all.keySet())).isEqualTo(all);
    assertThat(two).hasSize(300);
    one.removeAll(all.keySet());
    eventually(() -> assertThat(two.getAll(all.keySet())).isEmpty());
    eventually(() -> assertThat(listener.events).hasSize(600).doesNotHaveDuplicates());
    one.putAll(all);
    one.clear();
    assertThat(MASTERS).allSatisfy(master -> assertThat(master.keys("*")).isEmpty());
  }

  @Test
  void aKeyIsReadDuringTheMoveOfItsSlotAndIsNotStaleAfter() throws Exception {
    Cache<String, Long> one = node(0);
    Cache<String, Long> two = node(1);
    one.put("moving", 1L);
    warm(two, "moving");

    Runnable finish = beginMove("satsuma:c:{s:moving}");
    assertThat(one.get("moving")).isEqualTo(1);
    assertThat(satsuma(one).size()).as("a read that Redis does not track is not kept").isZero();
    Future<Long> write = inBackground(() -> increment(one, "moving"));
    finish.run();

    assertThat(write.get()).isEqualTo(2);
    eventually(() -> assertThat(two.get("moving")).isEqualTo(2));
    warm(two, "moving");
    one.put("moving", 3L);
    eventually(() -> assertThat(two.get("moving")).isEqualTo(3));
  }

  @Test
  void slotsMoveUnderLoadWithoutAFailedCall() throws Exception {
    try (var workload = new Workload(List.of(node(0), node(2)))) {
      for (int key = 0; key < 4; key++) {
        workload.awaitCalls(200);
        beginMove("satsuma:c:{s:k" + key + "}").run();
      }
      workload.awaitCalls(200);
      workload.stopAndCheck();
      assertThat(workload.failures).hasValue(0);
    }
  }

  @Test
  void nodesFollowAReplicaThatTakesOverFromTheOnlyServerTheyWereGiven() throws Exception {
    try (var master =
            RedisProcess.start(
                "cluster-enabled yes", "repl-diskless-sync-delay 0", "repl-ping-replica-period 1");
        var replica = RedisProcess.start("cluster-enabled yes")) {
      master.call(
          Stream.concat(Stream.of("CLUSTER", "ADDSLOTS"), IntStream.range(0, 16_384).boxed())
              .toArray());
      replica.call("CLUSTER", "MEET", RedisProcess.HOST, master.port());
      eventually(() -> assertThat((String) replica.call("CLUSTER", "NODES")).contains("0-16383"));
      replica.call("CLUSTER", "REPLICATE", master.call("CLUSTER", "MYID"));
      eventually(
          () -> {
            assertThat((String) replica.call("INFO")).contains("master_link_status:up");
            assertThat((String) master.call("CLUSTER", "INFO")).contains("cluster_state:ok");
            assertThat(master.call("CLUSTER", "SLOTS").toString()).contains("" + replica.port());
          });
      Cache<String, Long> one = nodes.open(master.uri(), c -> c.setSharedOption("lease", "1s"));
      Cache<String, Long> two = nodes.open(master.uri(), c -> c.setSharedOption("lease", "1s"));

      try (var workload = new Workload(List.of(one, two))) {
        workload.awaitCalls(300);
        master.kill();
        replica.call("CLUSTER", "FAILOVER", "TAKEOVER");
        eventually(() -> assertThat(replica.statistic("tracking_clients")).isEqualTo(2));
        workload.awaitCalls(300);
        workload.stopAndCheck();
      }
    }
  }

  @Test
  void aDeadMasterCostsOnlyItsOwnKeys() throws Exception {
    String[] settings = {
      "cluster-enabled yes", "cluster-require-full-coverage no", "cluster-node-timeout 600000"
    };
    try (var alive = RedisProcess.start(settings);
        var dead = RedisProcess.start(settings)) {
      for (RedisProcess master : List.of(alive, dead)) {
        int from = master.equals(alive) ? 0 : 8192;
        master.call(
            Stream.concat(
                    Stream.of("CLUSTER", "ADDSLOTS"), IntStream.range(from, from + 8192).boxed())
                .toArray());
      }
      dead.call("CLUSTER", "MEET", RedisProcess.HOST, alive.port());
      eventually(
          () ->
              assertThat((String) alive.call("CLUSTER", "INFO"))
                  .contains("cluster_state:ok", "cluster_slots_assigned:16384"));
      Map<Boolean, List<String>> served =
          IntStream.range(0, 20)
              .mapToObj(i -> "k" + i)
              .collect(
                  Collectors.partitioningBy(
                      key -> (Long) alive.call("CLUSTER", "KEYSLOT", "s:" + key) < 8192));
      String good = served.get(true).get(0);
      String lost = served.get(false).get(0);
      dead.kill();

      Cache<String, String> failing =
          nodes.open(alive.uri(), c -> c.setSharedOption("timeout", "2s"));
      eventually(() -> failing.put(good, "v"));
      assertThatThrownBy(() -> failing.get(lost)).hasMessageContaining(":" + dead.port());

      Cache<String, String> bypassing =
          nodes.open(alive.uri(), c -> c.setSharedOption("onFailure", "bypass"));
      bypassing.putAll(Map.of(good, "w", lost, "w"));
      eventually(() -> assertThat(failing.get(good)).isEqualTo("w"));
      assertThat(bypassing.getAll(Set.of(good, lost))).isEqualTo(Map.of(good, "w"));
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"cluster|info", "cluster|myid", "cluster|slots", "asking"})
  void aMissingRightOfAClusterIsNamedOrNotNeeded(String right) {
    for (RedisProcess master : MASTERS) {
      assumeTrue(
          catchThrowable(
                  () ->
                      master.call(
                          "ACL",
                          "SETUSER",
                          "app",
                          "reset",
                          "on",
                          ">x",
                          "~*",
                          "&*",
                          "+@all",
                          "-" + right))
              == null,
          "Redis 6 cannot take a subcommand away");
    }
    String uri = "redis://app:x@127.0.0.1:" + MASTERS.get(0).port();
    if (right.equals("cluster|slots")) {
      assertThatThrownBy(() -> nodes.open(uri)).hasMessageContaining(right);
      return;
    }
    Cache<String, String> cache = nodes.open(uri);
    cache.put("asked", "v");
    assertThat(cache.containsKey("asked")).isTrue();
    assertThat(logs.containing("CLUSTER MYID").isEmpty()).isEqualTo(!right.equals("cluster|myid"));
    if (right.equals("asking")) {
      Runnable finish = beginMove("satsuma:c:{s:asked}");
      try {
        assertThatThrownBy(() -> cache.get("asked")).hasMessageContaining(right);
      } finally {
        finish.run();
      }
    }
  }

  /** Moves the keys of a name's slot to the next master, and returns what hands the slot over. */
  private static Runnable beginMove(String name) {
    int slot = ((Long) MASTERS.get(0).call("CLUSTER", "KEYSLOT", name)).intValue();
    RedisProcess from = MASTERS.get(slot * 3 / 16_384);
    RedisProcess to = MASTERS.get((slot * 3 / 16_384 + 1) % 3);
    Object toId = to.call("CLUSTER", "MYID");
    to.call("CLUSTER", "SETSLOT", slot, "IMPORTING", from.call("CLUSTER", "MYID"));
    from.call("CLUSTER", "SETSLOT", slot, "MIGRATING", toId);
    while ((Long) from.call("CLUSTER", "COUNTKEYSINSLOT", slot) > 0) {
      for (Object key : (List<?>) from.call("CLUSTER", "GETKEYSINSLOT", slot, 100)) {
        from.call("MIGRATE", RedisProcess.HOST, to.port(), key, 0, 30_000);
      }
    }
    return () ->
        Stream.concat(Stream.of(to, from), MASTERS.stream())
            .distinct()
            .forEach(master -> master.call("CLUSTER", "SETSLOT", slot, "NODE", toId));
  }
}
