package dev.satsuma.redis;

import static dev.satsuma.redis.Nodes.eventually;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.HexFormat;
import javax.cache.Cache;
import javax.cache.expiry.CreatedExpiryPolicy;
import org.junit.jupiter.api.Test;

/** Format 1 on fixed bytes. Every later release must pass these as they stand. */
class StoredFormatTest extends OnOneServer {
  private static final String HEADER = "01" + "00" + "0005af3107a40000" + "0000000000000000";

  private static String bytes(String hex) {
    return new String(HexFormat.of().parseHex(hex), ISO_8859_1);
  }

  private static String hex(Object bytes) {
    return HexFormat.of().formatHex(((String) bytes).getBytes(ISO_8859_1));
  }

  @Test
  void storedEntriesOpen() {
    redis.call(
        "SET", "satsuma:c:{l:7}", bytes(HEADER + "00000009" + "6c0000000000000007" + "736869"));
    String serializedTrue =
        "aced0005737200116a6176612e6c616e672e426f6f6c65616ecd207280d59cfaee0200015a000576616c7565787001";
    redis.call("SET", "satsuma:c:{s:k}", bytes(HEADER + "00000002" + "736b" + serializedTrue));
    Cache<Object, Object> cache = node();

    assertThat(cache.get(7L)).isEqualTo("hi");
    assertThat(cache.get("k")).isEqualTo(true);
    assertThat(cache).extracting(Cache.Entry::getKey).containsExactlyInAnyOrder(7L, "k");
  }

  @Test
  void anEntryIsWrittenAsOneKeyInTheFormat() {
    long before = System.currentTimeMillis();
    node(c ->
            c.setExpiryPolicyFactory(
                CreatedExpiryPolicy.factoryOf(javax.cache.expiry.Duration.ONE_HOUR)))
        .put("k", 5);

    assertThat(redis.keys("*")).containsExactly("satsuma:c:{s:k}");
    String stored = hex(redis.call("GET", "satsuma:c:{s:k}"));
    assertThat(stored).matches("0100" + ".{32}" + "00000002" + "736b" + "6900000005");
    long written = Long.parseLong(stored.substring(4, 20), 16) / 1000;
    assertThat(written).isCloseTo(before, org.assertj.core.data.Offset.offset(600_000L));
    assertThat(Long.parseLong(stored.substring(20, 36), 16)).isEqualTo(written + 3_600_000);
  }

  @Test
  void aPublishedEventIsHeard() {
    var listener = new RecordingListener();
    listener.listenTo(node());
    String entry = "0000001a" + HEADER + "00000002" + "736b";
    String name = "0000000f" + hex("satsuma:c:{s:k}");

    redis.call("PUBLISH", "satsuma:c:events:0", bytes("02"));
    redis.call(
        "PUBLISH",
        "satsuma:c:events:0",
        bytes("01" + "0000000178" + name + entry + "7361" + entry + "7362"));

    eventually(() -> assertThat(listener.events).containsExactly("UPDATED k a b"));
  }

  @Test
  void anotherReleasesLeaseIsRespected() {
    redis.call("SET", "satsuma:c:{s:k}:lease", "Hother-1");
    Cache<String, String> cache = node(c -> c.setSharedOption("leaseWait", "50ms"));
    assertThatThrownBy(() -> cache.put("k", "v")).hasMessageContaining("shared.leaseWait");

    redis.call("SET", "satsuma:c:{s:k}:lease", "Lother-2");
    eventually(() -> cache.put("k", "v"));
    assertThat(redis.keys("*:lease")).isEmpty();
  }
}
