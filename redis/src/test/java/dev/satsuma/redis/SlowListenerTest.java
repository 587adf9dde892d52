package dev.satsuma.redis;

import static dev.satsuma.redis.Nodes.eventually;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import javax.cache.Cache;
import javax.cache.configuration.MutableCacheEntryListenerConfiguration;
import javax.cache.event.CacheEntryCreatedListener;
import org.junit.jupiter.api.Test;

/** Other nodes do not wait for a node's listeners, so their events must not fill its heap. */
class SlowListenerTest extends OnOneServer {
  /** Decodes nothing until the test resumes it. */
  public static final class StuckCodec implements Codec<String> {
    static final Pause PAUSE = new Pause();

    @Override
    public byte[] encode(String value) {
      return value.getBytes(UTF_8);
    }

    @Override
    public String decode(byte[] bytes, ClassLoader classLoader) {
      PAUSE.block();
      return "";
    }
  }

  private static <K, V> void listen(Cache<K, V> cache, CacheEntryCreatedListener<K, V> listener) {
    cache.registerCacheEntryListener(
        new MutableCacheEntryListenerConfiguration<>(() -> listener, null, false, false));
  }

  @Test
  void aStuckListenerMissesEventsAndHoldsUpNoOther() {
    Cache<Integer, Integer> cache = node();
    var pause = new Pause();
    var slow = new AtomicInteger();
    var last = new AtomicInteger();
    var quick = new AtomicInteger();
    listen(
        cache,
        events ->
            events.forEach(
                event -> {
                  pause.block();
                  slow.incrementAndGet();
                  last.set(event.getKey());
                }));
    listen(cache, events -> events.forEach(event -> quick.incrementAndGet()));
    Cache<Integer, Integer> writer = node();
    for (int from = 0; from < 66_000; from += 6000) {
      writer.putAll(
          IntStream.range(from, from + 6000).boxed().collect(Collectors.toMap(i -> i, i -> i)));
      int sent = from + 6000;
      eventually(() -> assertThat(quick).hasValue(sent));
    }
    pause.resume();
    eventually(() -> assertThat(slow).hasValueGreaterThan(1000));
    writer.put(-1, -1);
    eventually(() -> assertThat(last).hasValue(-1));
    assertThat(slow).hasValueBetween(65_536, 65_540);
  }

  @Test
  void eventsThatWaitToBeDecodedAreBounded() {
    redis.call("CONFIG", "SET", "client-output-buffer-limit", "pubsub 0 0 0");
    Cache<Integer, String> cache =
        node(
            c ->
                c.setSharedOption("timeout", "1m")
                    .setSharedOption("codec", StuckCodec.class.getName()));
    List<Integer> heard = new CopyOnWriteArrayList<>();
    listen(cache, events -> events.forEach(event -> heard.add(event.getKey())));
    Cache<Integer, String> writer =
        node(c -> c.setSharedOption("codec", TextCodec.class.getName()));
    for (int i = 0; i < 70; i++) {
      writer.put(i, "x".repeat(1 << 20));
    }
    // The reply to this subscription comes after those events, on their connection.
    new RecordingListener()
        .listenTo(nodes.open(redis.uri(), "d", c -> c.setSharedOption("timeout", "1m")));
    StuckCodec.PAUSE.resume();
    eventually(() -> assertThat(heard).hasSizeGreaterThan(10));
    writer.put(-1, "");
    eventually(() -> assertThat(heard).endsWith(-1));
    assertThat(heard).hasSizeBetween(64, 67);
  }
}
