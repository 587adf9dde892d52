package dev.satsuma.cache;

import static org.assertj.core.api.Assertions.assertThat;

import dev.satsuma.testing.Await;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import org.junit.jupiter.api.Test;

/** Runs the samples of docs/native-api.md. */
class NativeApiGuideTest extends CacheFixture {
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

    CacheStats stats = profiles.stats();
    double hitRate = stats.hitRate();
    assertThat(hitRate).isEqualTo(0.5);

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
              .blockingRemovalListener(
                  notice -> {
                    if (notice.getCause() == RemovalCause.EXPIRED) {
                      save(notice.getKey(), notice.getValue());
                    }
                  })
              .scheduler(scheduler)
              .build();
      drafts.put("d1", "replaced");
      drafts.put("d2", "invalidated");
      drafts.invalidate("d2");
      drafts.put("d1", "text", Duration.ofMillis(1));
      Await.until("the draft is saved", () -> notices.contains("d1=text"));
      assertThat(notices).containsExactly("d1=text");
      assertThat(drafts.size()).isZero();
    } finally {
      scheduler.shutdownNow();
    }
  }

  private static String render(String url) {
    return "The page " + url;
  }

  @Test
  void aCacheWithoutALoaderIsFilledByItsCallers() throws Exception {
    Cache<String, String> pages = CacheBuilder.newBuilder().maximumSize(1_000).build();
    pages.put("/", "Welcome");
    String home = pages.getIfPresent("/");
    String news = pages.get("/news", () -> render("/news"));
    pages.invalidate("/news");

    assertThat(home).isEqualTo("Welcome");
    assertThat(news).isEqualTo("The page /news");
    assertThat(pages.asMap()).containsOnlyKeys("/");
  }

  @Test
  void aSpecSetsTheBound() {
    Cache<String, String> pages =
        CacheBuilder.from("maximumSize=10000, expireAfterWrite=10m").build();
    assertThat(pages.policy().maximum()).hasValue(10_000);
  }
}
