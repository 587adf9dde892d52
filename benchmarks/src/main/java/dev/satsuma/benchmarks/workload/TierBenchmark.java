package dev.satsuma.benchmarks.workload;

import dev.satsuma.benchmarks.cache.Contender;
import dev.satsuma.benchmarks.cache.Subject;
import dev.satsuma.benchmarks.cache.TieredCaches;
import dev.satsuma.benchmarks.cache.TieredCaches.Tier;
import java.io.IOException;
import java.util.Arrays;
import java.util.concurrent.ThreadLocalRandom;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.TearDown;

/** Reads and overwrites keys drawn evenly, of which the heap holds so many and a tier the rest. */
@State(Scope.Benchmark)
@SuppressWarnings("NullAway.Init")
public class TierBenchmark {
  /** Half of the tier is left free, so that neither cache evicts. */
  private static final int TIER_BYTES_PER_ENTRY = 2560;

  @Param("LRU")
  public Contender contender;

  @Param("OFF_HEAP")
  public Tier tier;

  @Param("false")
  public boolean orders;

  @Param("50000")
  public int size;

  @Param("1000")
  public int heapEntries;

  private TieredCaches caches;
  private Subject<Long, Object> cache;
  private Long[] keys;
  private Object[] values;

  @Setup
  @SuppressWarnings("unchecked") // The cache has the values' own class, as Ehcache picks by that.
  public void fill() throws IOException {
    keys = Keys.numbers(size);
    values = new Object[256];
    Arrays.setAll(values, this::newValue);
    caches = new TieredCaches(contender, tier);
    int megabytes = 4 + (int) (((long) size * TIER_BYTES_PER_ENTRY) >> 20);
    cache = caches.open(Long.class, (Class<Object>) values[0].getClass(), heapEntries, megabytes);
    for (int i = 0; i < size; i++) {
      cache.put(keys[i], newValue(i));
    }
  }

  private Object newValue(int number) {
    if (orders) {
      return new Order(number);
    }
    byte[] bytes = new byte[1024];
    ThreadLocalRandom.current().nextBytes(bytes);
    return bytes;
  }

  @TearDown
  public void close() throws IOException {
    cache.close();
    caches.close();
  }

  @Benchmark
  public Object get() {
    Object value = cache.get(keys[ThreadLocalRandom.current().nextInt(size)]);
    if (value == null) {
      throw new IllegalStateException("The cache has lost an entry for which it has room");
    }
    return value;
  }

  @Benchmark
  public void put() {
    ThreadLocalRandom random = ThreadLocalRandom.current();
    cache.put(keys[random.nextInt(size)], values[random.nextInt(values.length)]);
  }
}
