package dev.satsuma.redis;

import static dev.satsuma.redis.Nodes.eventually;
import static dev.satsuma.redis.Nodes.satsuma;
import static dev.satsuma.redis.Nodes.warm;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import javax.cache.Cache;
import javax.cache.configuration.MutableCacheEntryListenerConfiguration;
import javax.cache.event.CacheEntryUpdatedListener;
import javax.cache.integration.CompletionListenerFuture;
import org.junit.jupiter.api.Test;

/** Many keys and large values. What they cost is counted in commands and bytes, not timed. */
class ScaleTest extends OnOneServer {
  private static long scriptCalls() {
    Matcher calls =
        Pattern.compile("cmdstat_eval(?:sha)?:calls=(\\d+)")
            .matcher((String) redis.call("INFO", "commandstats"));
    return calls.results().mapToLong(each -> Long.parseLong(each.group(1))).sum();
  }

  @Test
  void aLargeLoadTakesTwoScriptsForEachKey() throws Exception {
    var database = new Database();
    IntStream.range(0, 10_000).forEach(i -> database.rows.put("k" + i, "v"));

    Cache<String, String> cache =
        node(c -> database.readThrough(c.setSharedOption("lease", "10m")));
    cache.getAll(Set.of("warm"));
    long before = scriptCalls();

    var done = new CompletionListenerFuture();
    cache.loadAll(database.rows.keySet(), false, done);
    done.get();

    assertThat(redis.call("DBSIZE")).isEqualTo(10_000L);
    assertThat(database.bulkLoads).hasSize(2);
    assertThat(scriptCalls() - before).isBetween(20_000L, 20_600L);
  }

  @Test
  void aLeaseThatWasNotGrantedIsNotRenewedOrReleased() throws Exception {
    var database = new Database();
    Cache<String, String> cache =
        node(c -> database.readThrough(c.setSharedOption("lease", "10m")));
    Map<String, String> present =
        IntStream.range(0, 500).boxed().collect(Collectors.toMap(i -> "k" + i, i -> "v"));
    cache.putAll(present);
    cache.getAll(Set.of("warm"));
    long before = scriptCalls();

    var done = new CompletionListenerFuture();
    cache.loadAll(present.keySet(), false, done);
    done.get();

    assertThat(scriptCalls() - before).isEqualTo(500);
  }

  @Test
  void anIterationFetchesAFewMegabytesAtATime() {
    Cache<Integer, byte[]> cache = node();
    IntStream.range(0, 60).forEach(i -> cache.put(i, new byte[500_000]));
    long before = redis.statistic("total_net_output_bytes");

    assertThat(cache.iterator().next().getValue()).hasSize(500_000);

    assertThat(redis.statistic("total_net_output_bytes") - before).isLessThan(5_000_000);
    assertThat(cache).hasSize(60);
  }

  @Test
  void aLargeUpdateIsHeardWholeAndHarmsNothingElse() {
    Cache<String, byte[]> listening = node(c -> c.setSharedOption("timeout", "1m"));
    List<String> heard = new CopyOnWriteArrayList<>();
    CacheEntryUpdatedListener<String, byte[]> listener =
        events ->
            events.forEach(e -> heard.add(e.getOldValue().length + " " + e.getValue().length));
    listening.registerCacheEntryListener(
        new MutableCacheEntryListenerConfiguration<>(() -> listener, null, true, false));
    Cache<String, String> neighbour =
        nodes.open(redis.uri(), "d", c -> c.setSharedOption("timeout", "1m"));
    neighbour.put("k", "v");
    warm(neighbour, "k");

    Cache<String, byte[]> writer = node();
    writer.put("k", new byte[15_000_000]);
    writer.put("k", new byte[15_000_001]);
    writer.put("k", new byte[2]);

    eventually(() -> assertThat(heard).containsExactly("15000000 15000001", "15000001 2"));
    assertThat(satsuma(neighbour).size()).isOne();
    assertThat(logs.lines).isEmpty();
  }

  @Test
  void aNodeThatRedisDropsAsASubscriberKeepsItsNearCopies() {
    Cache<String, String> cache = node();
    var listener = new RecordingListener();
    listener.listenTo(cache);
    cache.put("k", "v");
    warm(cache, "k");

    redis.call("CLIENT", "KILL", "TYPE", "pubsub");

    Cache<String, String> other = node();
    eventually(
        () -> {
          other.put("other", "v");
          assertThat(listener.events).contains("UPDATED other v v");
        });
    assertThat(satsuma(cache).size()).isOne();
    assertThat(logs.containing("client-output-buffer-limit")).hasSize(1);
  }
}
