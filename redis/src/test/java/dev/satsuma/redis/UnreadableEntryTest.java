package dev.satsuma.redis;

import static dev.satsuma.redis.Nodes.bean;
import static dev.satsuma.redis.Nodes.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import dev.satsuma.jcache.SatsumaConfiguration;
import java.io.Serializable;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import javax.cache.Cache;
import javax.cache.expiry.CreatedExpiryPolicy;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** What another release, or another program, has left under a cache's key. */
class UnreadableEntryTest extends OnOneServer {
  private static final String NAME = "satsuma:c:{s:k}";

  private final Database database = new Database();

  static final class Book implements Serializable {
    private static final long serialVersionUID = 0x4141414141414141L;
  }

  enum Damage {
    OTHER_SERIAL_VERSION,
    RENAMED_CLASS,
    LATER_FORMAT,
    CUT_SHORT,
    FOREIGN_TEXT,
    FOREIGN_HEADER,
    EMPTY,
    LIST
  }

  private String book;

  @BeforeEach
  void serializeABook() {
    Cache<String, Object> cache =
        node(
            c ->
                c.setSharedOption("allow", Book.class.getName())
                    .setExpiryPolicyFactory(
                        CreatedExpiryPolicy.factoryOf(javax.cache.expiry.Duration.ONE_HOUR)));
    cache.put("k", new Book());
    book = (String) redis.call("GET", NAME);
  }

  private void plant(Damage damage) {
    redis.call("DEL", NAME);
    redis.call(
        damage == Damage.LIST ? "LPUSH" : "SET",
        NAME,
        switch (damage) {
          case OTHER_SERIAL_VERSION -> book.replace("AAAAAAAA", "BBBBBBBB");
          case RENAMED_CLASS -> book.replace("$Book", "$Tome");
          case LATER_FORMAT -> "\2" + book.substring(1);
          case CUT_SHORT -> book.substring(0, 20);
          case FOREIGN_TEXT, LIST -> "{\"written\": \"by another program\"}";
          case FOREIGN_HEADER -> "\1" + "\177".repeat(40);
          case EMPTY -> "";
        });
  }

  private Cache<String, String> open(Consumer<SatsumaConfiguration<String, String>> settings) {
    return node(
        settings.andThen(
            c ->
                c.setSharedOption("allow", Book.class.getName())
                    .setSharedOption("timeout", "1m")
                    .setExpiryPolicyFactory(
                        CreatedExpiryPolicy.factoryOf(javax.cache.expiry.Duration.ONE_HOUR))));
  }

  @ParameterizedTest
  @EnumSource
  void itIsAMissThatIsCountedAndLoggedOnce(Damage damage) {
    Cache<String, String> cache = open(c -> c.setStatisticsEnabled(true));
    plant(damage);

    assertThat(cache.get("k")).isNull();
    assertThat(bean(cache).getUnreadableCount()).isOne();
    assertThat(cache.getAll(Set.of("k"))).isEmpty();
    assertThat(cache.containsKey("k")).isFalse();
    assertThat(cache.<Boolean>invoke("k", (entry, none) -> entry.exists())).isFalse();
    assertThat(cache.getAndReplace("k", "v")).isNull();
    assertThat(cache.replace("k", "v", "w")).isFalse();
    assertThat(cache).isEmpty();
    assertThat(cache.get("k")).isNull();
    assertThat(logs.lines).singleElement().asString().contains(NAME);
  }

  @ParameterizedTest
  @EnumSource
  void itCanAlwaysBeReplacedOrRemoved(Damage damage) {
    Cache<String, String> plain = open(c -> {});
    Cache<String, String> through = open(database::readAndWriteThrough);
    var listener = new RecordingListener();
    listener.listenTo(through);
    List<Consumer<Cache<String, String>>> replacements =
        List.of(
            c -> c.put("k", "new"),
            c -> c.putAll(Map.of("k", "new")),
            c -> assertThat(c.getAndPut("k", "new")).isNull(),
            c -> assertThat(c.putIfAbsent("k", "new")).isTrue(),
            c -> Operation.change(c, entry -> entry.setValue("new")));
    List<Consumer<Cache<String, String>>> removals =
        List.of(
            c -> c.remove("k"),
            c -> assertThat(c.getAndRemove("k")).isNull(),
            c -> c.removeAll(Set.of("k")),
            c -> Operation.change(c, entry -> entry.remove()),
            Cache::removeAll,
            Cache::clear);

    for (Cache<String, String> cache : List.of(plain, through)) {
      for (Consumer<Cache<String, String>> replacement : replacements) {
        plant(damage);
        replacement.accept(cache);
        assertThat((String) redis.call("GET", NAME)).endsWith("snew");
        assertThat((Long) redis.call("TTL", NAME)).isBetween(3000L, 3600L);
      }
      for (Consumer<Cache<String, String>> removal : removals) {
        plant(damage);
        removal.accept(cache);
        assertThat(redis.keys("*}")).isEmpty();
      }
    }
    eventually(() -> assertThat(listener.events).hasSize(10).containsOnly("CREATED k null new"));
  }

  @ParameterizedTest
  @EnumSource
  void aLoadReplacesIt(Damage damage) {
    Cache<String, String> cache = open(c -> database.readThrough(c.setMaximumSize(0)));
    database.rows.put("k", "loaded");

    plant(damage);
    assertThat(cache.get("k")).isEqualTo("loaded");
    assertThat(cache.get("k")).isEqualTo("loaded");
    plant(damage);
    assertThat(cache.getAll(Set.of("k"))).containsEntry("k", "loaded");
    assertThat(cache.get("k")).isEqualTo("loaded");
    assertThat(database.loads).hasValue(2);
  }

  @ParameterizedTest
  @EnumSource
  void containsKeyFindsItOutByItself(Damage damage) {
    plant(damage);
    assertThat(open(c -> {}).containsKey("k")).isFalse();
  }

  @Test
  void containsKeyFetchesALargeValueOnlyOnceSomeEntryHasProvedUnreadable() {
    Cache<String, String> cache = node(c -> c.setTypes(String.class, String.class));
    node().put("text", "x".repeat(1_000_000));
    node().put("bytes", new byte[1_000_000]);
    redis.call("SET", NAME, "x".repeat(20_000));

    long sent = redis.statistic("total_net_output_bytes");
    assertThat(cache.containsKey("text")).isTrue();
    assertThat(redis.statistic("total_net_output_bytes") - sent).isLessThan(100_000);

    assertThat(cache.containsKey("k")).isFalse();
    assertThat(cache.containsKey("bytes")).isFalse();
    assertThat(cache.containsKey("text")).isTrue();
  }
}
