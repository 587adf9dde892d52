package dev.satsuma.examples.clients;

import static org.assertj.core.api.Assertions.assertThat;

import dev.satsuma.jcache.SatsumaCachingProvider;
import dev.satsuma.jcache.SatsumaConfiguration;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.binder.cache.JCacheMetrics;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import java.net.URI;
import java.util.List;
import javax.cache.Cache;
import javax.cache.spi.CachingProvider;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

class MicrometerTest {
  private final CachingProvider provider = new SatsumaCachingProvider();

  @AfterEach
  void close() {
    provider.close();
  }

  @Test
  void aCacheDeclaredInAFileShowsTrueCounts() throws Exception {
    URI file = getClass().getResource("/clients.properties").toURI();
    // Micrometer cannot name the MBean if the checkout's path holds one of these.
    URI uri = file.toString().matches(".*[,=].*") ? URI.create("clients.properties") : file;
    assertTrueCounts(provider.getCacheManager(uri, null).getCache("com.acme.Order"));
  }

  @Test
  void aCacheOfTheDefaultManagerShowsTrueCounts() {
    var configuration = new SatsumaConfiguration<Integer, String>();
    configuration.setMaximumSize(2L);
    configuration.setStatisticsEnabled(true);
    assertTrueCounts(provider.getCacheManager().createCache("metered", configuration));
  }

  private static void assertTrueCounts(Cache<Integer, String> cache) {
    MeterRegistry meters = new SimpleMeterRegistry();
    JCacheMetrics.monitor(meters, cache);
    for (int key = 0; key < 7; key++) {
      cache.put(key, "v");
    }
    List.of(5, 6, 6, 0, 1, 2, 3).forEach(cache::get);
    cache.remove(5);
    cache.remove(6);
    cache.remove(0);

    assertThat(meters.get("cache.gets").tag("result", "hit").functionCounter().count())
        .isEqualTo(3);
    assertThat(meters.get("cache.gets").tag("result", "miss").functionCounter().count())
        .isEqualTo(4);
    assertThat(meters.get("cache.puts").functionCounter().count()).isEqualTo(7);
    assertThat(meters.get("cache.evictions").functionCounter().count()).isEqualTo(5);
    assertThat(meters.get("cache.removals").meter().measure().iterator().next().getValue())
        .isEqualTo(2);
  }
}
