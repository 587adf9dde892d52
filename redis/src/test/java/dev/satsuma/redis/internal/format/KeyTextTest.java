package dev.satsuma.redis.internal.format;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.satsuma.cdi.internal.DefaultCacheKey;
import dev.satsuma.jcache.internal.serial.ClassPatterns;
import dev.satsuma.jcache.internal.serial.KeyText;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.net.URI;
import java.sql.Timestamp;
import java.time.Duration;
import java.time.Instant;
import java.time.ZoneId;
import java.time.ZonedDateTime;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Date;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.UUID;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import javax.cache.CacheException;
import org.hibernate.cache.internal.BasicCacheKeyImplementation;
import org.hibernate.cache.internal.CacheKeyImplementation;
import org.hibernate.cache.internal.NaturalIdCacheKey;
import org.junit.jupiter.api.Test;
import org.springframework.cache.interceptor.SimpleKey;

/** The expected texts are the stored format: a change to one loses users their entries. */
class KeyTextTest {
  private final KeyText keys = new KeyText(ClassPatterns.NONE, field -> field.trySetAccessible());

  record Isbn(String group, int number) {}

  record Caseless(String text) {
    @Override
    public boolean equals(Object other) {
      return other instanceof Caseless that && text.equalsIgnoreCase(that.text);
    }

    @Override
    public int hashCode() {
      return text.length();
    }
  }

  static final class Shelf {
    final int row;
    transient int visits;

    Shelf(int row, int visits) {
      this.row = row;
      this.visits = visits;
    }

    @Override
    public boolean equals(Object other) {
      return other instanceof Shelf that && row == that.row;
    }

    @Override
    public int hashCode() {
      return row;
    }
  }

  @Test
  @SuppressWarnings("JavaUtilDate")
  void scalarsHaveFixedTexts() {
    ZonedDateTime time = ZonedDateTime.of(2020, 2, 3, 4, 5, 6, 7000, ZoneId.of("Europe/Paris"));
    Stream<Object> values =
        Stream.of(
            "a b{é}€😀\ud800%",
            -1,
            2L,
            (short) 3,
            (byte) 4,
            '*',
            true,
            1.5f,
            -0.0,
            BigInteger.TEN,
            new BigDecimal("1.50"),
            new UUID(1, 2),
            TimeUnit.DAYS,
            String.class,
            Locale.CANADA_FRENCH,
            java.util.Currency.getInstance("EUR"),
            new Date(5),
            Timestamp.from(Instant.ofEpochSecond(1, 2)),
            Instant.ofEpochSecond(-1, 2),
            Duration.ofMillis(-1500),
            java.time.Period.of(1, 2, 3),
            time,
            time.getZone(),
            time.toOffsetDateTime(),
            time.toOffsetDateTime().toOffsetTime(),
            time.toLocalDateTime(),
            time.toLocalDate(),
            time.toLocalTime(),
            java.time.Year.from(time),
            java.time.YearMonth.from(time),
            java.time.MonthDay.from(time));
    assertThat(values.map(keys::of))
        .containsExactly(
            "s:a%20b%7B%C3%A9%7D%E2%82%AC%F0%9F%98%80%ED%A0%80%25",
            "i:-1",
            "l:2",
            "short:3",
            "byte:4",
            "char:%2A",
            "boolean:true",
            "float:3fc00000",
            "double:8000000000000000",
            "bigint:10",
            "decimal:150e-2",
            "uuid:00000000-0000-0001-0000-000000000002",
            "enum:java.util.concurrent.TimeUnit.DAYS",
            "class:java.lang.String",
            "locale:fr_CA/fr-CA",
            "currency:EUR",
            "date:5",
            "timestamp:1+2",
            "instant:-1+2",
            "duration:-2+500000000",
            "period:1/2/3",
            "zoneddatetime:2020-02-03T04:05:06.000007+01:00@Europe/Paris",
            "zone:Europe/Paris",
            "offsetdatetime:2020-02-03T04:05:06.000007+01:00",
            "offsettime:04:05:06.000007+01:00",
            "localdatetime:2020-02-03T04:05:06.000007",
            "localdate:2020-02-03",
            "localtime:04:05:06.000007",
            "year:2020",
            "yearmonth:2020/2",
            "monthday:2/3");
  }

  @Test
  void compoundsHaveFixedTexts() {
    assertThat(keys.of(Arrays.asList(1, null, new int[] {2}, new byte[] {15}, new String[] {"x"})))
        .isEqualTo("list(i:1,null,ints(i:2),bytes:0f,array(s:x))");
    assertThat(keys.of(Map.of("b", Set.of(2, 1), "a", List.of())))
        .isEqualTo("map(s:a=list(),s:b=set(i:1,i:2))");
    assertThat(keys.of(new Isbn("x", 1)))
        .isEqualTo("@dev.satsuma.redis.internal.format.KeyTextTest$Isbn(group=s:x,number=i:1)");
  }

  @Test
  void frameworksKeysHaveFixedTextsWithoutTheirHashCodes() {
    assertThat(keys.of(new DefaultCacheKey(new Object[] {"a", null})))
        .isEqualTo("cdi(parameters=array(s:a,null))");
    assertThat(keys.of(new SimpleKey("a", 1L))).isEqualTo("spring(params=array(s:a,l:1))");
    assertThat(keys.of(new BasicCacheKeyImplementation(7L, "com.acme.Book", 123)))
        .isEqualTo("hibernate.id(entityOrRoleName=s:com.acme.Book,id=l:7)");
    assertThat(keys.of(new CacheKeyImplementation(new Object[] {1, "a"}, "Book", "t", 456)))
        .isEqualTo("hibernate.key(entityOrRoleName=s:Book,id=array(i:1,s:a),tenantId=s:t)");
    assertThat(keys.of(new NaturalIdCacheKey(new Object[] {"x"}, "Book", null, 789)))
        .isEqualTo(
            "hibernate.naturalId(entityName=s:Book,naturalIdValues=array(s:x),tenantId=null)");
  }

  @Test
  void keysHaveTheSameTextExactlyIfTheyAreEqual() {
    var random = new Random(1);
    Map<Object, String> texts = new HashMap<>();
    Map<String, Object> owners = new HashMap<>();
    for (int i = 0; i < 20_000; i++) {
      Object key = randomKey(random, 3);
      String text = keys.of(key);
      assertThat(texts.computeIfAbsent(key, k -> text)).isEqualTo(text);
      assertThat(owners.computeIfAbsent(text, t -> key).equals(key)).as(text).isTrue();
    }
    assertThat(texts.size()).isBetween(1000, 19_000);
  }

  private static Object randomKey(Random random, int depth) {
    List<String> texts =
        List.of("", "1", ",", "s:1", "1,s:1", ")", "null", "?", "\ud800", "%2C", "=");
    int kind = random.nextInt(depth == 0 ? 3 : 8);
    List<Object> parts = new ArrayList<>();
    for (int i = kind < 3 ? 0 : random.nextInt(3); i > 0; i--) {
      parts.add(randomKey(random, depth - 1));
    }
    return switch (kind) {
      case 0 -> texts.get(random.nextInt(texts.size()));
      case 1 -> Integer.valueOf(random.nextInt(2));
      case 2 -> Long.valueOf(random.nextInt(2));
      case 3 -> parts;
      case 4 -> List.copyOf(parts);
      case 5 -> new java.util.LinkedHashSet<>(parts);
      case 6 -> Set.copyOf(parts);
      default -> new SimpleKey(parts.toArray());
    };
  }

  @Test
  void aClassWithItsOwnEqualsMustBeAdmitted() {
    for (Object key : List.of(new Shelf(1, 2), new Caseless("a"))) {
      assertThatThrownBy(() -> keys.of(List.of(key)))
          .isInstanceOf(CacheException.class)
          .hasMessageContaining("shared.keyClasses=" + key.getClass().getName());
    }
    assertThat(
            new KeyText(ClassPatterns.parse("dev.satsuma.**"), field -> field.trySetAccessible())
                .of(new Shelf(1, 2)))
        .endsWith("$Shelf(row=i:1)");
  }

  @Test
  void whatCannotBeCanonicalIsRefusedEvenIfAdmitted() {
    var lenient = new KeyText(ClassPatterns.parse("*"), field -> field.trySetAccessible());
    List<Object> circle = new ArrayList<>();
    circle.add(circle);
    assertThatThrownBy(() -> lenient.of(new Object())).hasMessageContaining("override equals");
    assertThatThrownBy(() -> lenient.of(new byte[1])).hasMessageContaining("equals only itself");
    assertThatThrownBy(() -> lenient.of(new IdentityHashMap<>())).hasMessageContaining("identity");
    assertThatThrownBy(() -> lenient.of(new TreeSet<>(String.CASE_INSENSITIVE_ORDER)))
        .hasMessageContaining("comparator");
    assertThatThrownBy(() -> lenient.of(new TreeMap<>(String.CASE_INSENSITIVE_ORDER)))
        .hasMessageContaining("comparator");
    assertThatThrownBy(() -> lenient.of(circle)).hasMessageContaining("holds itself");
    assertThatThrownBy(() -> lenient.of(URI.create("a:b"))).hasMessageContaining("cannot be read");
  }

  @Test
  void namesAreFixedAndALongKeyIsHashed() {
    var names = new KeyNames("satsuma", "a:*{b}", ClassPatterns.NONE);
    assertThat(names.entry(1L)).isEqualTo("satsuma:a%3A%2A%7Bb%7D:{l:1}");
    assertThat(names.entry("x".repeat(198))).endsWith("xxx}");
    assertThat(names.entry("x".repeat(199)))
        .endsWith(":{sha256:6ee94550c55555c88baae2274113a1230cf1b84b00259eff0eda950b8fc9779c}");
  }
}
