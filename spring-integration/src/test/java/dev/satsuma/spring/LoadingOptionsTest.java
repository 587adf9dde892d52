package dev.satsuma.spring;

import static dev.satsuma.spring.Apps.result;
import static dev.satsuma.spring.Apps.untilItWaits;
import static java.util.concurrent.CompletableFuture.failedFuture;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.satsuma.jcache.SatsumaCachingProvider;
import dev.satsuma.jcache.SatsumaConfiguration;
import java.io.IOException;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Future;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.AtomicLong;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.springframework.cache.Cache;

@Timeout(120)
class LoadingOptionsTest {
  private final SatsumaCachingProvider provider = new SatsumaCachingProvider();

  private Cache open(SatsumaConfiguration<Object, Object> configuration) {
    SatsumaCacheManager manager = new SatsumaCacheManager(provider.getCacheManager());
    manager.getCacheManager().createCache("c", configuration);
    return manager.getCache("c");
  }

  @AfterEach
  void close() {
    provider.close();
  }

  @Test
  void anExpiredValueStandsInForAMethodThatFails() {
    AtomicLong now = new AtomicLong();
    Cache cache =
        open(
            new SatsumaConfiguration<>()
                .setExpireAfterWrite(Duration.ofMinutes(1))
                .setStaleIfError(Duration.ofHours(1))
                .setTickerFactory(() -> now::get));
    cache.put("a", "stale");
    cache.put("b", "stale");
    now.set(Duration.ofMinutes(2).toNanos());
    String blocking =
        cache.get(
            "a",
            () -> {
              throw new IOException("down");
            });
    CompletableFuture<String> async = cache.retrieve("b", () -> failedFuture(new IOException()));
    assertThat(blocking).isEqualTo("stale");
    assertThat(result(async)).isEqualTo("stale");
  }

  @Test
  void aMethodThatTheTimeLimitInterruptsFailsWithATimeout() {
    Cache cache = open(new SatsumaConfiguration<>().setLoadTimeout(Duration.ofMillis(200)));
    assertThatThrownBy(() -> cache.get("a", new CompletableFuture<String>()::get))
        .hasRootCauseInstanceOf(TimeoutException.class);
    assertThat(Thread.interrupted()).isFalse();
  }

  @Test
  void aTimeLimitFreesThoseWhoWaitAndLeavesTheRunningCallItsResult() {
    Cache cache = open(new SatsumaConfiguration<>().setLoadTimeout(Duration.ofMillis(500)));
    CompletableFuture<String> answer = new CompletableFuture<>();
    Future<String> running = untilItWaits(() -> cache.get("a", answer::join));
    // Whether this call joins the first or comes after its time is up, it gets no result.
    assertThatThrownBy(() -> result(cache.retrieve("a", CompletableFuture::new)))
        .hasRootCauseInstanceOf(TimeoutException.class);
    answer.complete("slow");
    assertThat(result(running)).isEqualTo("slow");
  }
}
