package dev.satsuma.redis.internal.format;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.satsuma.jcache.internal.serial.ClassPatterns;
import dev.satsuma.jcache.internal.serial.Serialization;
import java.io.IOException;
import java.io.Serializable;
import java.math.BigDecimal;
import java.nio.ByteBuffer;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.UUID;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.Test;
import org.springframework.cache.support.NullValue;

class SerializationTest {
  private static final ClassLoader LOADER = SerializationTest.class.getClassLoader();

  record Chain(Chain next) implements Serializable {}

  private static Serialization allowing(String patterns) {
    return new Serialization(ClassPatterns.parse(patterns), 32, LOADER);
  }

  private static Chain chain(int length) {
    return length == 0 ? null : new Chain(chain(length - 1));
  }

  @Test
  void shortFormsAreFixed() throws IOException {
    Map<String, Object> forms =
        Map.of("73c3a9", "é", "69fffffffe", -2, "6c0000000000000003", 3L, "6201", new byte[] {1});
    for (Map.Entry<String, Object> form : forms.entrySet()) {
      byte[] bytes = HexFormat.of().parseHex(form.getKey());
      assertThat(allowing("").encode(form.getValue())).isEqualTo(bytes);
      assertThat(allowing("").decode(bytes)).isEqualTo(form.getValue());
    }
  }

  @Test
  void theJdksValuesAndSpringsNullNeedNoSetting() throws IOException {
    Serialization codec = allowing("");
    for (Object value :
        List.of(
            "",
            "lone \ud800",
            new BigDecimal("1.5"),
            new UUID(1, 2),
            Instant.EPOCH,
            int.class,
            List.of(Set.of(TimeUnit.DAYS)),
            new TreeMap<>(Map.of(1, 2.0)),
            new ConcurrentHashMap<>(Map.of(1, 2)),
            new java.util.GregorianCalendar(2020, 1, 1),
            new java.sql.Timestamp(1),
            new String[][] {{"a"}},
            NullValue.INSTANCE)) {
      assertThat(codec.decode(codec.encode(value))).isEqualTo(value);
    }
  }

  @Test
  void aClassOffTheListIsNeitherWrittenNorRead() throws IOException {
    Object value = List.of(new Object[] {chain(1)}, 1);
    byte[] bytes = allowing("dev.satsuma.**").encode(value);
    for (String patterns : List.of("", "dev.satsuma.*", "!" + Chain.class.getName() + "; *")) {
      Serialization strict = allowing(patterns);
      String mend = "shared.allow=dev.satsuma.redis.internal.format.*";
      assertThatThrownBy(() -> strict.decode(bytes)).hasMessageContaining(mend);
      assertThatThrownBy(() -> strict.encode(value)).hasMessageContaining(mend);
      assertThatThrownBy(() -> strict.encode(value)).hasMessageContaining(mend);
    }
  }

  @Test
  void whateverDepthIsWrittenCanBeRead() throws IOException {
    Serialization codec = allowing("dev.satsuma.**");
    int refused = 0;
    for (int length = 1; length <= 40; length++) {
      byte[] bytes;
      try {
        bytes = codec.encode(chain(length));
      } catch (IOException e) {
        assertThat(e).hasMessageContaining("shared.maxDepth");
        refused++;
        continue;
      }
      assertThat(codec.decode(bytes)).isEqualTo(chain(length));
    }
    assertThat(refused).isEqualTo(8);
  }

  @Test
  void theDefaultDepthAdmitsLongChainsAndNestedCollections() throws IOException {
    var codec =
        new Serialization(
            ClassPatterns.parse("dev.satsuma.**"), Serialization.DEFAULT_MAX_DEPTH, LOADER);
    Object nested = "leaf";
    for (int i = 0; i < 100; i++) {
      nested = new ArrayList<>(List.of(Map.of(i, nested)));
    }
    assertThat(codec.decode(codec.encode(nested))).isEqualTo(nested);
    assertThat(codec.decode(codec.encode(chain(300)))).isEqualTo(chain(300));
  }

  @Test
  void aDamagedArrayLengthAllocatesNothing() throws IOException {
    byte[] bytes = allowing("").encode(new long[0]);
    ByteBuffer.wrap(bytes).putInt(bytes.length - 4, Integer.MAX_VALUE - 8);
    assertThatThrownBy(() -> allowing("").decode(bytes)).hasMessageContaining("more elements");
  }
}
