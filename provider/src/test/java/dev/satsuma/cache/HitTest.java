package dev.satsuma.cache;

import static org.assertj.core.api.Assertions.assertThat;

import com.sun.management.ThreadMXBean;
import dev.satsuma.cache.internal.segment.Structure;
import dev.satsuma.testing.Task;
import java.lang.management.ManagementFactory;
import java.util.concurrent.Callable;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** What a read that hits may cost. */
class HitTest extends CacheFixture {
  private static final int HITS = 20_000;

  @ParameterizedTest
  @EnumSource
  void aHitWaitsForNoLockAndAllocatesNothing(Variant variant) {
    var cache = loading(variant.apply(listening()), key -> "loaded");
    String[] keys = IntStream.range(0, 50).mapToObj(i -> "key" + i).toArray(String[]::new);
    Stream.of(keys).forEach(key -> cache.put(key, key));
    ThreadMXBean threads = (ThreadMXBean) ManagementFactory.getThreadMXBean();
    Callable<Long> bytesAllocated =
        () -> {
          long before = threads.getCurrentThreadAllocatedBytes();
          for (int i = 0; i < HITS; i++) {
            cache.get(keys[i % keys.length]);
          }
          return threads.getCurrentThreadAllocatedBytes() - before;
        };
    // The first round links call sites, which allocates.
    Task.start(bytesAllocated).join();
    ticker.advance(SECOND);
    assertThat(Task.start(bytesAllocated).join()).isLessThan(HITS);
    Structure.whileLocked(cache, () -> Task.start(bytesAllocated).join());
    assertThat(cache.stats().hitCount()).isEqualTo(3 * HITS);
  }
}
