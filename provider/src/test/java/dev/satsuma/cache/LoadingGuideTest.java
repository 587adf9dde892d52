package dev.satsuma.cache;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;

/** Runs the samples of docs/loading.md. */
class LoadingGuideTest extends CacheFixture {
  private record Order(String customer) {}

  private String fetchProfile(String user) {
    return user + " " + next();
  }

  private CompletableFuture<String> fetchProfileAsync(String user) {
    return CompletableFuture.supplyAsync(() -> fetchProfile(user), executor);
  }

  private String fetchPrice(String item) {
    return item + " " + next();
  }

  @Test
  void aMissingValueIsLoadedOnce() throws Exception {
    LoadingCache<String, String> prices =
        CacheBuilder.newBuilder().maximumSize(10_000).build(item -> fetchPrice(item));

    String price = prices.get("tea");
    assertThat(price).isEqualTo("tea v1").isEqualTo(prices.get("tea"));
  }

  @Test
  void theOptionsCanAllBeCombined() throws Exception {
    CacheLoader<String, String> priceLoader = item -> next();
    LoadingCache<String, String> prices =
        CacheBuilder.newBuilder()
            .maximumSize(10_000)
            .expireAfterWrite(Duration.ofMinutes(5))
            .expiryJitter(0.1)
            .refreshAfterWrite(Duration.ofMinutes(1))
            .refreshBatch(100)
            .loadTimeout(Duration.ofSeconds(2))
            .staleIfError(Duration.ofHours(1))
            .build(priceLoader);
    prices.put("tea", "known");
    assertThat(prices.get("tea")).isEqualTo("known");
  }

  @Test
  void getAsyncLoadsOnTheExecutor() {
    LoadingCache<String, String> profiles =
        CacheBuilder.newBuilder().executor(executor).build(user -> fetchProfile(user));

    CompletableFuture<String> profile = profiles.getAsync("u1");
    executor.runNext();
    assertThat(profile).isCompletedWithValue("u1 v1");
  }

  @Test
  void aLoaderMayReturnAStage() {
    LoadingCache<String, String> profiles =
        CacheBuilder.newBuilder().buildAsync(user -> fetchProfileAsync(user));

    CompletableFuture<Map<String, String>> both = profiles.getAllAsync(List.of("u1", "u2"));
    executor.runAll();
    assertThat(both).isCompletedWithValue(Map.of("u1", "u1 v1", "u2", "u2 v2"));
  }

  @Test
  void reloadsRunOnTheExecutor() throws Exception {
    LoadingCache<String, String> profiles =
        CacheBuilder.newBuilder()
            .refreshAfterWrite(Duration.ofMinutes(1))
            .refreshBackoff(Duration.ofMinutes(5))
            .build(CacheLoader.asyncReloading(user -> fetchProfile(user), executor));
    profiles.get("u1");
    profiles.refresh("u1");
    executor.runNext();
    assertThat(profiles.get("u1")).isEqualTo("u1 v2");
  }

  @Test
  void oneCustomersOrdersAreInvalidated() {
    Cache<Integer, Order> orders = builder().build();
    orders.putAll(Map.of(1, new Order("alice"), 2, new Order("bob")));
    orders.invalidateIf((id, order) -> order.customer().equals("alice"));
    assertThat(orders.asMap()).containsOnlyKeys(2);
  }
}
