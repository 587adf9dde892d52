package dev.satsuma.cache;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.satsuma.testing.Await;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import org.junit.jupiter.api.Test;

/** Runs the samples of the guide, and shows its differences from Guava on Guava itself. */
class MigrationGuideTest extends CacheFixture {
  private record Token(Duration validFor) {}

  private String fetchProfile(String user) {
    return user + " " + next();
  }

  private void save(Object key, Object value) {
    notices.add(key + "=" + value);
  }

  @Test
  void aLoadingCacheLoadsOnceAndItsBoundCanBeChanged() throws Exception {
    LoadingCache<String, String> profiles =
        CacheBuilder.newBuilder()
            .maximumSize(10_000)
            .expireAfterWrite(Duration.ofMinutes(10))
            .recordStats()
            .build(user -> fetchProfile(user));

    String profile = profiles.get("u1");
    assertThat(profile).isEqualTo("u1 v1").isEqualTo(profiles.get("u1"));

    Policy<String> policy = profiles.policy();
    policy.setMaximum(5_000);
    List<String> hottest = policy.hottest(10);
    assertThat(hottest).containsExactly("u1");
    assertThat(policy.maximum()).hasValue(5_000);
  }

  @Test
  void aPutsLifetimeOverridesTheExpiry() {
    Token guestToken = new Token(Duration.ZERO);
    Cache<String, Token> tokens =
        CacheBuilder.newBuilder()
            .expireAfter((String user, Token token) -> token.validFor())
            .build();

    tokens.put("guest", guestToken, Duration.ofSeconds(30));
    tokens.put("other", guestToken);
    assertThat(tokens.asMap()).containsOnlyKeys("guest");
  }

  @Test
  void aSchedulerSavesAnExpiredDraftOfAnIdleCache() {
    ScheduledExecutorService scheduler = Executors.newSingleThreadScheduledExecutor();
    try {
      Cache<String, String> drafts =
          CacheBuilder.newBuilder()
              .expireAfterAccess(Duration.ofMinutes(5))
              .blockingRemovalListener(notice -> save(notice.getKey(), notice.getValue()))
              .scheduler(scheduler)
              .build();
      drafts.put("d1", "text", Duration.ofMillis(1));
      Await.until("the draft is saved", () -> notices.contains("d1=text"));
      assertThat(drafts.size()).isZero();
    } finally {
      scheduler.shutdownNow();
    }
  }

  private com.google.common.cache.CacheBuilder<Object, Object> guava() {
    return com.google.common.cache.CacheBuilder.newBuilder()
        .ticker(
            new com.google.common.base.Ticker() {
              @Override
              public long read() {
                return ticker.read();
              }
            })
        .removalListener(notice -> notices.add("Guava " + notice + " " + notice.getCause()));
  }

  @Test
  void causesDifferForTheSameInstanceAndForALifetimeOfZero() {
    for (var map : List.of(guava().build().asMap(), listening().build().asMap())) {
      map.put("k", "same");
      map.put("k", "same");
    }
    guava().expireAfterWrite(Duration.ZERO).build().put("k", "v");
    listening().expireAfterWrite(Duration.ZERO).build().put("k", "v");
    assertThat(notices).containsExactly("Guava k=same REPLACED", "Guava k=v SIZE", "k=v EXPIRED");
  }

  @Test
  void onlyGuavaTakesComputeIfAbsentOfAPresentKeyForAWrite() {
    var maps =
        List.of(
            guava().expireAfterWrite(MINUTE).build().asMap(),
            builder().expireAfterWrite(MINUTE).build().asMap());
    maps.forEach(map -> map.put("k", "v"));
    ticker.advance(SECOND);
    maps.forEach(map -> map.computeIfAbsent("k", key -> "never"));
    ticker.advance(MINUTE.minus(SECOND));
    assertThat(maps).map(map -> map.containsKey("k")).containsExactly(true, false);
  }

  @Test
  void onlyGuavaRefreshesWithTheCallable() throws Exception {
    var theirs =
        guava()
            .refreshAfterWrite(SECOND)
            .build(com.google.common.cache.CacheLoader.from(() -> "loader"));
    var ours = loading(builder().refreshAfterWrite(SECOND), key -> "loader");
    theirs.put("k", "old");
    ours.put("k", "old");
    ticker.advance(MINUTE);
    assertThat(ours.asMap().putIfAbsent("k", "never")).isEqualTo("old");
    assertThat(theirs.get("k", () -> "callable")).isEqualTo("callable");
    assertThat(ours.get("k", () -> "callable")).isEqualTo("loader");
  }

  @Test
  void onlyGuavaWrapsTheRefusalOfANestedLoad() {
    var theirs = guava().build();
    var ours = builder().build();
    for (String inner : List.of("k", "other")) {
      assertThatThrownBy(() -> theirs.get("k", () -> theirs.get(inner, () -> null)))
          .isInstanceOf(com.google.common.util.concurrent.UncheckedExecutionException.class);
      assertThatThrownBy(() -> ours.get("k", () -> ours.get(inner, () -> null)))
          .isInstanceOf(
              inner.equals("k")
                  ? IllegalStateException.class
                  : CacheLoader.InvalidCacheLoadException.class);
    }
  }

  @Test
  void guavaStoresALoadThatWasInvalidatedAndReportsOneThatWasOverwritten() throws Exception {
    var theirs = guava().build();
    theirs.get(
        "a",
        () -> {
          theirs.invalidate("a");
          return "stale";
        });
    theirs.get(
        "b",
        () -> {
          theirs.put("b", "written");
          return "discarded";
        });
    assertThat(theirs.getIfPresent("a")).isEqualTo("stale");
    assertThat(notices).containsExactly("Guava b=discarded REPLACED");
  }
}
