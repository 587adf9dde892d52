package dev.satsuma.cache;

import static java.time.Duration.ofMillis;
import static java.time.Duration.ofMinutes;
import static java.time.Duration.ofNanos;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.satsuma.cache.internal.Condition;
import dev.satsuma.cache.internal.Lifetimes;
import dev.satsuma.cache.internal.Loader;
import dev.satsuma.cache.internal.engine.Engine;
import dev.satsuma.cache.internal.engine.EngineOptions;
import dev.satsuma.cache.internal.expiry.ExpiryRule;
import dev.satsuma.testing.FakeScheduler;
import dev.satsuma.testing.FakeTicker;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.RejectedExecutionException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** {@code clock=coarse}. The engine is built directly, to give its timer the ticker's time. */
class CoarseClockTest {
  private static final Duration LIFETIME = ofMinutes(10);
  private static final Duration PERIOD = ofMillis(100);
  private static final int BUSY_READS = 256;

  private final FakeTicker ticker = new FakeTicker();
  private final FakeScheduler timer = new FakeScheduler(ticker);
  private final EngineOptions<String, String> options = new EngineOptions<>();
  private Engine<String, String> engine;
  private int clockReads;

  CoarseClockTest() {
    options.clock = ClockMode.COARSE;
    options.scheduler = timer;
    options.expireAfterWrite = LIFETIME.toNanos();
    options.ticker =
        () -> {
          clockReads++;
          return ticker.read();
        };
  }

  private void start() {
    engine = new Engine<>(options);
    put("key", Lifetimes.BY_RULE);
  }

  private void put(String key, long lifetime) {
    engine.writer().write(key, "value", Condition.ALWAYS, lifetime);
  }

  private String get(String key) {
    return engine.reader().get(key);
  }

  /** Reads a key 1,000 times, and returns how often that read the clock. */
  private int burst(String key) {
    clockReads = 0;
    for (int i = 0; i < 1000; i++) {
      get(key);
    }
    return clockReads;
  }

  private void becomeBusy() {
    burst("key");
    assertThat(timer.pending()).isEqualTo(1);
  }

  private void useRuleThatRunsAtEachRead(Runnable action) {
    options.lifetimes =
        new ExpiryRule<>(
            new Expiry<String, String>() {
              @Override
              public Duration afterCreate(String key, String value) {
                return LIFETIME;
              }

              @Override
              public Duration afterRead(String key, String value) {
                action.run();
                return LIFETIME;
              }
            });
  }

  @Test
  void aBusyCacheSparesHitsAndMissesTheClock() {
    start();
    becomeBusy();
    assertThat(burst("key")).isZero();
    assertThat(burst("absent")).isZero();
    assertThat(get("key")).isEqualTo("value");
  }

  @Test
  void theExactClockIsTheDefault() {
    options.clock = new EngineOptions<>().clock;
    start();
    assertThat(burst("key")).isEqualTo(1000);
    assertThat(timer.pending()).isZero();
  }

  @Test
  void theTimerRunsOnlyWhileTheCacheIsBusy() {
    start();
    becomeBusy();
    timer.advance(PERIOD);
    for (int i = 0; i < 1000; i++) {
      assertThat(get("key")).isEqualTo("value");
      assertThat(timer.pending()).isZero();
      timer.advance(ofMillis(1));
    }
    becomeBusy();
  }

  @Test
  void shortLifetimesStartNoTimer() {
    options.expireAfterWrite = ofSeconds(30).toNanos();
    start();
    assertThat(burst("key")).isEqualTo(1000);
    assertThat(timer.pending()).isZero();
  }

  @Test
  void anEntryExpiresOnTheNanosecondThoughTheTimerIs30SecondsLate() {
    start();
    becomeBusy();
    Duration lifetime = ofSeconds(30).plus(PERIOD);
    put("near", lifetime.toNanos());
    ticker.advance(lifetime.minusNanos(1));
    assertThat(get("near")).isEqualTo("value");
    ticker.advance(ofNanos(1));
    assertThat(engine.reader().peek("near")).isNull();
    assertThat(get("near")).isNull();
  }

  @Test
  void aStalledTimerPutsThingsRightAsSoonAsItRuns() {
    start();
    becomeBusy();
    timer.advance(LIFETIME);
    assertThat(get("key")).isNull();
  }

  @Test
  void aReadThatUserCodeHeldUpDoesNotPublishItsOldTime() {
    int[] reads = {0};
    useRuleThatRunsAtEachRead(
        () -> {
          if (++reads[0] == BUSY_READS) {
            ticker.advance(ofMinutes(2));
          }
        });
    start();
    put("brief", ofMinutes(1).toNanos());
    for (int i = 0; i < BUSY_READS; i++) {
      get("key");
    }
    assertThat(timer.pending()).isEqualTo(1);
    assertThat(get("brief")).isNull();
  }

  @Test
  void withoutATimerReadsStayExact() {
    options.scheduler =
        (task, nanos) -> {
          throw new RejectedExecutionException();
        };
    start();
    assertThat(burst("key")).isGreaterThanOrEqualTo(1000);
    ticker.advance(LIFETIME);
    assertThat(get("key")).isNull();
  }

  @Test
  void aRefreshStartsOnTime() {
    options.refreshAfterWrite = ofMillis(50).toNanos();
    options.reloader = Loader.blocking(entry -> "fresh");
    start();
    becomeBusy();
    ticker.advance(ofMillis(51));
    assertThat(get("key")).isEqualTo("fresh");
  }

  @Test
  void readsStillRemoveOtherEntriesThatHaveExpired() {
    start();
    for (int i = 0; i < 10_000; i++) {
      put("brief" + i, ofMillis(50).toNanos());
    }
    becomeBusy();
    timer.advance(PERIOD);
    burst("key");
    assertThat(engine.size()).isEqualTo(1);
  }

  @ParameterizedTest
  @ValueSource(longs = {Lifetimes.FOREVER, 3_600_000_000_000L})
  void readsExtendALifetimeOnceInEachPeriod(long afterWrite) {
    options.expireAfterWrite = afterWrite;
    options.expireAfterAccess = LIFETIME.toNanos();
    start();
    put("other", Lifetimes.BY_RULE);
    timer.advance(ofMinutes(5));
    becomeBusy();
    ticker.advance(ofMillis(10));
    assertThat(burst("other")).isEqualTo(1);
    timer.advance(LIFETIME.minusNanos(1));
    assertThat(engine.reader().peek("other")).isEqualTo("value");
    timer.advance(ofNanos(1));
    assertThat(get("other")).isNull();
  }

  @Test
  void aReadStillShortensALifetime() {
    options.expireAfterWrite = Lifetimes.FOREVER;
    options.lifetimes =
        new Lifetimes.Fixed<>(LIFETIME.toNanos(), Lifetimes.KEEP, ofMinutes(9).toNanos());
    start();
    becomeBusy();
    put("other", Lifetimes.BY_RULE);
    get("other");
    timer.advance(ofMinutes(9));
    assertThat(get("other")).isNull();
  }

  @Test
  void aUsersRuleIsAskedAtEveryRead() {
    int[] asked = {0};
    useRuleThatRunsAtEachRead(() -> asked[0]++);
    start();
    burst("key");
    assertThat(asked[0]).isEqualTo(1000);
  }

  @Test
  void everyAnswerIsThatOfAnExactClock() {
    start();
    var random = new Random(1);
    Map<String, Long> deadlines = new HashMap<>();
    long now = 0;
    int spared = 0;
    for (int step = 0; step < 200_000; step++) {
      String key = "key" + random.nextInt(50);
      if (random.nextInt(2000) == 0) {
        long pause = random.nextLong(ofSeconds(random.nextBoolean() ? 1 : 40).toNanos());
        timer.advance(ofNanos(pause));
        now += pause;
      } else if (random.nextInt(50) == 0) {
        long lifetime = random.nextLong(ofSeconds(90).toNanos());
        put(key, lifetime);
        deadlines.put(key, now + lifetime);
      } else {
        clockReads = 0;
        assertThat(get(key) != null).isEqualTo(now < deadlines.getOrDefault(key, 0L));
        spared += clockReads == 0 ? 1 : 0;
      }
    }
    assertThat(spared).isGreaterThan(50_000);
  }

  @Test
  void aCacheWithItsOwnTickerAlwaysReadsIt() {
    Cache<String, String> cache =
        CacheBuilder.from("expireAfterWrite=10m, clock=coarse").ticker(ticker).build();
    cache.put("key", "value");
    for (int i = 0; i < 1000; i++) {
      assertThat(cache.getIfPresent("key")).isEqualTo("value");
    }
    ticker.advance(LIFETIME);
    assertThat(cache.getIfPresent("key")).isNull();
  }

  @Test
  void aSpecSetsTheClockOrNamesTheChoices() {
    assertThatThrownBy(() -> CacheBuilder.from("clock=coarse").clock(ClockMode.EXACT))
        .isInstanceOf(IllegalStateException.class)
        .hasMessageContaining("clock");
    assertThatThrownBy(() -> CacheBuilder.from("clock=fast"))
        .hasMessageContaining("exact or coarse");
  }
}
