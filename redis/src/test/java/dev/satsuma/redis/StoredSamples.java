package dev.satsuma.redis;

import static dev.satsuma.redis.Nodes.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import dev.satsuma.cdi.internal.DefaultCacheKey;
import dev.satsuma.jcache.SatsumaCache;
import java.io.Serializable;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.time.DayOfWeek;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.time.Period;
import java.time.ZonedDateTime;
import java.util.Currency;
import java.util.Date;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.UUID;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import javax.cache.Cache;
import org.hibernate.SessionFactory;
import org.springframework.cache.interceptor.SimpleKey;
import org.springframework.cache.support.NullValue;

/** Entries of every kind, which one release stores and another checks. It uses only 0.1.0's API. */
final class StoredSamples {
  record Isbn(String group, int number) implements Serializable {}

  private static final List<Object> KEYS =
      List.of(
          "a b/é{}",
          "long".repeat(100),
          1,
          2L,
          (short) 3,
          (byte) 4,
          'x',
          true,
          1.5f,
          -0.0,
          BigInteger.TEN,
          new BigDecimal("1.50"),
          new UUID(1, 2),
          Currency.getInstance("EUR"),
          Locale.CANADA_FRENCH,
          DayOfWeek.MONDAY,
          String.class,
          Date.from(Instant.EPOCH),
          Instant.ofEpochSecond(1, 2),
          Duration.ofDays(1),
          Period.of(1, 2, 3),
          LocalDate.of(2020, 2, 3),
          ZonedDateTime.parse("2020-02-03T04:05+01:00[Europe/Paris]"),
          List.of(2, 1),
          Set.of(1, 2),
          Map.of("a", 1),
          new Isbn("x", 1),
          new DefaultCacheKey(new Object[] {}),
          new DefaultCacheKey(
              new Object[] {"a", null, DayOfWeek.MONDAY, new int[] {1}, new Isbn("x", 1)}),
          SimpleKey.EMPTY,
          new SimpleKey("a", null, 2L));

  private static final List<Object> VALUES =
      List.of(
          "text",
          1,
          2L,
          new Isbn("y", 2),
          NullValue.INSTANCE,
          new TreeMap<>(Map.of("a", List.of(1.5))),
          new DefaultCacheKey(new Object[] {1}));

  private StoredSamples() {}

  private static Map<Object, Object> entries() {
    return IntStream.range(0, KEYS.size())
        .boxed()
        .collect(Collectors.toMap(KEYS::get, i -> VALUES.get(i % VALUES.size())));
  }

  private static Cache<Object, Object> plain(String uri) {
    return new Nodes()
        .open(
            uri,
            "plain",
            c ->
                c.setSharedOption("allow", Isbn.class.getName())
                    .setExpireAfterWrite(Duration.ofHours(1)));
  }

  private static Cache<Object, Object> coded(String uri) {
    return new Nodes()
        .open(
            uri,
            "coded é",
            c ->
                c.setSharedOption("codec", TextCodec.class.getName())
                    .setSharedOption("keyCodec", TextCodec.class.getName()));
  }

  @SuppressWarnings("unchecked")
  static void store(String uri) {
    try (Cache<Object, Object> plain = plain(uri);
        Cache<Object, Object> coded = coded(uri);
        SessionFactory hibernate = HibernateTest.factory(uri, "30s", "create")) {
      plain.putAll(entries());
      coded.put("k", "v");
      coded.unwrap(SatsumaCache.class).put("own lifetime", "w", Duration.ofHours(1));
      hibernate.inTransaction(session -> session.persist(new HibernateTest.Book()));
      eventually(
          () -> {
            hibernate.getStatistics().clear();
            HibernateTest.read(hibernate);
            assertThat(hibernate.getStatistics().getPrepareStatementCount()).isZero();
          });
    }
  }

  static void check(String uri) {
    try (Cache<Object, Object> plain = plain(uri);
        Cache<Object, Object> coded = coded(uri);
        SessionFactory hibernate = HibernateTest.factory(uri, "30s", "create")) {
      entries().forEach((key, value) -> assertThat(plain.get(key)).as("%s", key).isEqualTo(value));
      assertThat(iterate(plain)).isEqualTo(entries());
      assertThat(iterate(coded)).isEqualTo(Map.of("k", "v", "own lifetime", "w"));
      // This JVM's database is empty, so every answer is from the cache.
      assertThat(HibernateTest.read(hibernate)).isEqualTo("first [tag] [first]");
      assertThat(hibernate.getStatistics().getPrepareStatementCount()).isZero();
    }
  }

  private static Map<Object, Object> iterate(Cache<Object, Object> cache) {
    Map<Object, Object> found = new HashMap<>();
    cache.forEach(entry -> found.put(entry.getKey(), entry.getValue()));
    return found;
  }
}
