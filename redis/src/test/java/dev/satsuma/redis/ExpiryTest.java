package dev.satsuma.redis;

import static dev.satsuma.redis.Nodes.eventually;
import static dev.satsuma.redis.Nodes.increment;
import static dev.satsuma.redis.Nodes.satsuma;
import static dev.satsuma.redis.Nodes.warm;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import dev.satsuma.jcache.SatsumaCache;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import javax.cache.Cache;
import javax.cache.expiry.AccessedExpiryPolicy;
import javax.cache.expiry.CreatedExpiryPolicy;
import org.junit.jupiter.api.Test;

class ExpiryTest extends OnOneServer {
  private static final String NAME = "satsuma:c:{s:k}";
  private static final long MINUTE = 60_000;
  private static final javax.cache.expiry.Duration HOUR = javax.cache.expiry.Duration.ONE_HOUR;

  private final AtomicLong nanos = new AtomicLong(Long.MAX_VALUE - 1000);

  private static void assertMinutesLeft(long minutes) {
    assertThat((Long) redis.call("PTTL", NAME)).isBetween((minutes - 4) * MINUTE, minutes * MINUTE);
  }

  private static long deadline() {
    return ByteBuffer.wrap(((String) redis.call("GET", NAME)).getBytes(ISO_8859_1)).getLong(10);
  }

  @Test
  void anUpdateKeepsTheDeadlineOfACreatedPolicy() {
    Cache<String, Long> first =
        node(c -> c.setExpiryPolicyFactory(CreatedExpiryPolicy.factoryOf(HOUR)));
    Cache<String, Long> later =
        node(
            c ->
                c.setExpiryPolicyFactory(
                    CreatedExpiryPolicy.factoryOf(javax.cache.expiry.Duration.ONE_DAY)));
    first.put("k", 1L);
    long deadline = deadline();

    later.put("k", 2L);
    increment(later, "k");
    later.putAll(Map.of("k", 4L));

    assertThat(deadline()).isEqualTo(deadline);
    assertMinutesLeft(60);
  }

  @Test
  void theEarliestDeadlineIsTheTtl() {
    Cache<String, String> cache =
        node(
            c ->
                c.setExpireAfterWrite(Duration.ofMinutes(30))
                    .setExpireAfterAccess(Duration.ofMinutes(45))
                    .setExpiryPolicyFactory(AccessedExpiryPolicy.factoryOf(HOUR)));
    cache.put("k", "v");
    assertMinutesLeft(30);
    redis.call("PEXPIRE", NAME, 10 * MINUTE);
    assertThat(cache.get("k")).isEqualTo("v");
    assertMinutesLeft(30);
  }

  @Test
  void aNearCopyEndsWithItsEntryWithoutWordFromRedis() {
    Cache<String, String> cache =
        node(c -> c.setExpireAfterWrite(Duration.ofHours(1)).setTickerFactory(() -> nanos::get));
    cache.put("k", "v");
    warm(cache, "k");
    long reads = redis.statistic("keyspace_hits");

    nanos.addAndGet(TimeUnit.MINUTES.toNanos(50));
    cache.get("k");
    assertThat(redis.statistic("keyspace_hits")).isEqualTo(reads);
    nanos.addAndGet(TimeUnit.MINUTES.toNanos(10));
    cache.get("k");
    assertThat(redis.statistic("keyspace_hits")).isGreaterThan(reads);
  }

  @Test
  void aNearHitMovesAnAccessDeadlineOnlyWhenThatGainsEnough() {
    Cache<String, String> cache =
        node(
            c ->
                c.setTickerFactory(() -> nanos::get)
                    .setExpiryPolicyFactory(AccessedExpiryPolicy.factoryOf(HOUR)));
    cache.put("k", "v");
    warm(cache, "k");
    long deadline = deadline();
    long changes = redis.statistic("rdb_changes_since_last_save");

    nanos.addAndGet(TimeUnit.MINUTES.toNanos(1));
    cache.get("k");
    assertThat(redis.statistic("rdb_changes_since_last_save")).isEqualTo(changes);
    nanos.addAndGet(TimeUnit.MINUTES.toNanos(10));
    cache.get("k");
    assertThat(redis.statistic("rdb_changes_since_last_save")).isGreaterThan(changes);
    assertThat(deadline()).isGreaterThanOrEqualTo(deadline);
  }

  @Test
  @SuppressWarnings("unchecked")
  void anEntrysOwnLifetimeOverrulesTheCaches() {
    Cache<String, String> cache = node(c -> c.setExpireAfterAccess(Duration.ofMinutes(10)));
    var extended = (SatsumaCache<String, String>) satsuma(cache);
    extended.put("k", "v", Duration.ofHours(2));
    assertThat(cache.get("k")).isEqualTo("v");
    assertMinutesLeft(120);

    extended.put("k", "v", Duration.ofDays(200 * 365));
    assertMinutesLeft(200L * 365 * 24 * 60);
    extended.put("k", "v", Duration.ofMillis(20));
    eventually(() -> assertThat(cache.get("k")).isNull());
  }
}
