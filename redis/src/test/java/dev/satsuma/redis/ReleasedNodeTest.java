package dev.satsuma.redis;

import static dev.satsuma.redis.Nodes.eventually;
import static dev.satsuma.redis.Nodes.warm;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.File;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import javax.cache.Cache;
import javax.cache.integration.CacheLoaderException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;

/** The tests of two JVMs and some more, with the other JVM on the jars of release 0.1.0. */
@EnabledIfSystemProperty(named = "released.jars", matches = ".+", disabledReason = "needs -Pslow")
class ReleasedNodeTest extends TwoJvmTest {
  @Override
  OtherJvm otherJvm(String lease) throws IOException {
    List<String> classPath = new ArrayList<>();
    for (String artifact : List.of("satsuma", "satsuma-cdi", "satsuma-redis")) {
      Path jar = Path.of(System.getProperty("released.jars"), artifact + ".jar");
      assertThat(jar).as("run .ci/build-release first").exists();
      classPath.add(jar.toString());
    }
    Stream.of(System.getProperty("java.class.path").split(File.pathSeparator))
        .filter(
            entry -> !entry.replace('\\', '/').matches(".*/(target/classes|satsuma[^/]*\\.jar)"))
        .forEach(classPath::add);
    var old = new OtherJvm(redis.uri(), lease, String.join(File.pathSeparator, classPath));
    assertThat(old.ask("version")).endsWith("/satsuma.jar");
    return old;
  }

  @Test
  void whatTheReleaseStoredOpensWhole() throws IOException {
    try (var old = otherJvm("1m")) {
      assertThat(old.ask("store")).isEqualTo("done");
    }
    assertThat(String.join("\n", redis.keys("*")))
        .contains("{cdi(", "{spring(", "{hibernate.id(", "{hibernate.naturalId(", "query-results");

    StoredSamples.check(redis.uri());

    assertThat(logs.lines).isEmpty();
  }

  @Test
  void theReleaseOpensWhatThisOneStores() throws IOException {
    StoredSamples.store(redis.uri());
    try (var old = otherJvm("1m")) {
      assertThat(old.ask("check")).isEqualTo("done");
    }
  }

  @Test
  void anOldAndANewNodeInvalidateAndHearEachOther() throws IOException {
    Cache<String, Long> cache = node();
    var listener = new RecordingListener();
    listener.listenTo(cache);
    try (var old = otherJvm("1m")) {
      old.ask("listen");
      old.ask("put k 1");
      warm(cache, "k");
      old.ask("put k 2");
      eventually(() -> assertThat(cache.get("k")).isEqualTo(2));
      eventually(() -> assertThat(listener.events).hasSize(2));
      assertThat(old.ask("get k")).isEqualTo("2");
      cache.put("k", 3L);
      eventually(() -> assertThat(old.ask("get k")).isEqualTo("3"));
      cache.remove("k");
      eventually(() -> assertThat(old.ask("get k")).isEqualTo("null"));

      List<String> events =
          List.of("CREATED k null 1", "UPDATED k 1 2", "UPDATED k 2 3", "REMOVED k 3 3");
      assertThat(listener.events).isEqualTo(events);
      eventually(() -> assertThat(old.ask("events")).isEqualTo(events.toString()));
    }
  }

  @Test
  void anOldNodeNeverSeesAStaleValueAndItsChangesEndOne() throws IOException {
    var database = new Database();
    database.goDown();
    Cache<String, String> cache =
        node(
            c ->
                database.readThrough(
                    c.setExpireAfterWrite(Duration.ofMillis(1))
                        .setStaleIfError(Duration.ofHours(1))));
    try (var old = otherJvm("1m")) {
      for (String change : List.of("remove k", "put k 1", "clear")) {
        cache.put("k", "stale");
        eventually(() -> assertThat(redis.keys("*}")).isEmpty());
        assertThat(cache.get("k")).isEqualTo("stale");
        assertThat(old.ask("get k")).isEqualTo("null");
        assertThat(old.ask("view")).isEqualTo("{}");

        old.ask(change);
        redis.call("DEL", "satsuma:c:{s:k}");

        assertThatThrownBy(() -> cache.get("k"))
            .as(change)
            .isInstanceOf(CacheLoaderException.class);
      }
    }
  }
}
