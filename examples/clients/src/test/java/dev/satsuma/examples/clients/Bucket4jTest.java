package dev.satsuma.examples.clients;

import static org.assertj.core.api.Assertions.assertThat;

import dev.satsuma.jcache.SatsumaCachingProvider;
import io.github.bucket4j.Bucket;
import io.github.bucket4j.BucketConfiguration;
import io.github.bucket4j.grid.jcache.Bucket4jJCache;
import io.github.bucket4j.grid.jcache.CompatibilityTest;
import java.net.URI;
import java.time.Duration;
import java.util.stream.IntStream;
import javax.cache.Cache;
import javax.cache.CacheManager;
import javax.cache.configuration.MutableConfiguration;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

class Bucket4jTest {
  private final CacheManager manager =
      new SatsumaCachingProvider().getCacheManager(URI.create("clients.properties#buckets"), null);

  @AfterEach
  void close() {
    manager.close();
  }

  @Test
  void bucket4jsOwnCompatibilityTestLosesNoIncrement() throws InterruptedException {
    Cache<String, Integer> cache = manager.getCache("counters");
    new CompatibilityTest(cache).test();
    assertThat(cache.iterator().next().getValue()).isEqualTo(4000);
  }

  @Test
  void racingCallersGetExactlyTheBucketsTokens() {
    Cache<String, byte[]> cache = manager.createCache("buckets", new MutableConfiguration<>());
    BucketConfiguration limit =
        BucketConfiguration.builder()
            .addLimit(b -> b.capacity(500).refillIntervally(1, Duration.ofDays(1)))
            .build();
    Bucket bucket =
        Bucket4jJCache.entryProcessorBasedBuilder(cache).build().getProxy("ann", () -> limit);
    assertThat(IntStream.range(0, 2000).parallel().filter(i -> bucket.tryConsume(1)).count())
        .isEqualTo(500);
  }
}
