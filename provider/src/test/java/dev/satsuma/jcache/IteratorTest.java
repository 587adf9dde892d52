package dev.satsuma.jcache;

import static dev.satsuma.jcache.Feature.LOADER;
import static dev.satsuma.jcache.Feature.REFRESH;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.Map;
import javax.cache.expiry.AccessedExpiryPolicy;
import org.junit.jupiter.api.Test;

/** Of an iterator's methods, only {@code next} is an access. */
class IteratorTest extends JCacheFixture {
  private SatsumaCache<String, Object> expiringAfterAccess() {
    return create(with().setExpiryPolicyFactory(AccessedExpiryPolicy.factoryOf(seconds(10))));
  }

  @Test
  void hasNextDoesNotKeepAnEntryAlive() {
    var cache = expiringAfterAccess();
    cache.put("k", "v");
    advance(6);
    assertThat(cache.iterator().hasNext()).isTrue();
    advance(6);
    assertThat(cache.containsKey("k")).isFalse();
  }

  @Test
  void nextKeepsAliveOnlyTheEntryThatItReturns() {
    var cache = expiringAfterAccess();
    cache.putAll(Map.of("a", 1, "b", 2, "c", 3));
    advance(6);
    var entries = cache.iterator();
    String returned = entries.next().getKey();
    assertThat(entries.hasNext()).isTrue();
    advance(6);
    assertThat(contents(cache)).containsOnlyKeys(returned);
  }

  @Test
  void hasNextStartsNoRefresh() {
    var cache = cache(LOADER, REFRESH);
    cache.put("k", "v");
    advance(3);
    assertThat(cache.iterator().hasNext()).isTrue();
    executor.runAll();
    assertThat(backend.calls).isEmpty();
  }
}
