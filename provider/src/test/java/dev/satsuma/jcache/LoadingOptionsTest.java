package dev.satsuma.jcache;

import static dev.satsuma.jcache.Feature.LISTENER;
import static dev.satsuma.jcache.Feature.LOADER;
import static dev.satsuma.jcache.Feature.OWN_POLICY;
import static dev.satsuma.jcache.Feature.REFRESH;
import static dev.satsuma.jcache.Feature.TEN_SECONDS;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.satsuma.testing.Await;
import dev.satsuma.testing.Task;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.function.BooleanSupplier;
import java.util.stream.IntStream;
import javax.management.JMException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** {@code refreshBatch} and {@code expiryJitter}, and how the options for loading are given. */
class LoadingOptionsTest extends JCacheFixture {
  private static final List<String> KEYS = IntStream.range(0, 200).mapToObj(i -> "k" + i).toList();

  private SatsumaCache<String, Object> dueForRefresh(List<String> keys, int batch) {
    var cache = create(with(LOADER, REFRESH, LISTENER).setRefreshBatch(batch));
    keys.forEach(key -> cache.put(key, "old"));
    keys.forEach(key -> backend.data.put(key, "new"));
    advance(3);
    keys.forEach(key -> assertThat(cache.get(key)).isEqualTo("old"));
    events.drain();
    return cache;
  }

  /** The last batch leaves on a timer, so this runs the executor until the calls are in. */
  private void refreshUntil(BooleanSupplier done) {
    Await.until(
        "the refreshes are done",
        () -> {
          executor.runAll();
          return done.getAsBoolean();
        });
  }

  @Test
  void dueKeysAreRefreshedInFullBatches() {
    var cache = dueForRefresh(KEYS, 100);
    refreshUntil(() -> events.heard.size() == 200);
    assertThat(backend.calls).hasSizeBetween(2, 3).allMatch(call -> call.startsWith("loadAll"));
    assertThat(contents(cache).values()).containsOnly("new");
  }

  @Test
  void aBatchThatIsNotFullLeavesByItself() {
    dueForRefresh(List.of("k"), 100);
    refreshUntil(() -> !events.heard.isEmpty());
    assertThat(backend.calls).containsExactly("loadAll [k]");
  }

  @Test
  void aWriteDuringTheBatchWinsAndAKeyLeftOutIsRemoved() {
    var cache = dueForRefresh(List.of("kept", "written", "gone"), 3);
    backend.data.remove("gone");
    backend.hook =
        call -> {
          if (call.contains("written")) {
            Task.run(() -> cache.put("written", "put")).join();
          }
        };
    refreshUntil(() -> events.heard.size() == 3);
    assertThat(contents(cache)).isEqualTo(Map.of("kept", "new", "written", "put"));
  }

  @ParameterizedTest
  @ValueSource(strings = {"standard policy", "own policy", "expireAfterWrite"})
  void jitterSpreadsExpiryAndNeverLengthensALifetime(String rule) {
    var configuration =
        switch (rule) {
          case "standard policy" -> with(TEN_SECONDS);
          case "own policy" -> with(OWN_POLICY);
          default -> with().setExpireAfterWrite(Duration.ofSeconds(10));
        };
    var cache = create(configuration.setExpiryJitter(0.4));
    KEYS.forEach(key -> cache.put(key, "v"));
    ticker.advance(Duration.ofSeconds(6).minusNanos(1));
    assertThat(contents(cache)).hasSize(200);
    advance(2);
    assertThat(contents(cache)).hasSizeBetween(30, 170);
    ticker.advance(Duration.ofSeconds(2).plusNanos(1));
    assertThat(contents(cache)).isEmpty();
  }

  @Test
  void jitterSpreadsRefreshes() {
    var cache = create(with(LOADER, REFRESH).setExpiryJitter(1));
    KEYS.forEach(key -> cache.put(key, "v"));
    advance(1);
    KEYS.forEach(cache::get);
    executor.runAll();
    assertThat(backend.calls).hasSizeBetween(30, 170);
  }

  @Test
  void theOptionsComeFromTheSettingsAndShowInTheMxBean() throws JMException {
    String options = "refreshBatch=100, loadTimeout=2s, staleIfError=1h, expiryJitter=10%";
    var cache = managerWith("template.c", options).createCache("c", with(LOADER, REFRESH));

    var configuration = configurationOf(cache);
    assertThat(configuration.getRefreshBatch()).isEqualTo(100);
    assertThat(configuration.getLoadTimeout()).hasSeconds(2);
    assertThat(configuration.getStaleIfError()).hasHours(1);
    assertThat(configuration.getExpiryJitter()).isEqualTo(0.1);
    assertThat(new SatsumaConfiguration<>(configuration).setExpiryJitter(0.2))
        .isNotEqualTo(configuration);
    assertThat(
            (String) server().getAttribute(beanName("dev.satsuma:type=Cache", cache), "Settings"))
        .contains(options);
  }

  @Test
  void badValuesAreRefusedByName() {
    assertThatThrownBy(() -> with().setLoadTimeout(Duration.ZERO))
        .hasMessageContaining("loadTimeout");
    assertThatThrownBy(() -> with().setStaleIfError(Duration.ofSeconds(-1)))
        .hasMessageContaining("staleIfError");
    assertThatThrownBy(() -> with().setRefreshBatch(0)).hasMessageContaining("refreshBatch");
    assertThatThrownBy(() -> with().setExpiryJitter(10)).hasMessageContaining("0.1 for 10%");
    assertThatThrownBy(() -> create(with(LOADER).setRefreshBatch(10)))
        .hasMessageContaining("refreshBatch needs refreshAfterWrite");
  }
}
