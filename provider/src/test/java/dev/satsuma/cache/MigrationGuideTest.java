package dev.satsuma.cache;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.time.Duration;
import java.util.List;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.Test;

/** Runs the sample of the guide, and shows its differences from Guava on Guava itself. */
class MigrationGuideTest extends CacheFixture {
  private String fetchProfile(String user) {
    return user + " " + next();
  }

  @Test
  void codeInGuavasStyleNeedsOnlyOtherImports() throws Exception {
    LoadingCache<String, String> profiles =
        CacheBuilder.newBuilder()
            .maximumSize(10_000)
            .expireAfterWrite(10, TimeUnit.MINUTES)
            .build(
                new CacheLoader<String, String>() {
                  @Override
                  public String load(String user) {
                    return fetchProfile(user);
                  }
                });
    assertThat(profiles.get("u1")).isEqualTo("u1 v1").isEqualTo(profiles.get("u1"));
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
