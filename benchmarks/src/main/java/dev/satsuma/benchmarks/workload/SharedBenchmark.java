package dev.satsuma.benchmarks.workload;

import dev.satsuma.benchmarks.cache.Contender;
import dev.satsuma.benchmarks.cache.JCaches;
import dev.satsuma.benchmarks.cache.Redis;
import dev.satsuma.benchmarks.cache.Spec;
import dev.satsuma.jcache.SatsumaCache;
import java.io.IOException;
import java.util.Arrays;
import javax.cache.Cache;
import org.jspecify.annotations.Nullable;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.TearDown;

/** Gets and overwrites entries by value, in Redis on loopback or, to compare, in a local cache. */
@State(Scope.Benchmark)
@SuppressWarnings("NullAway.Init") // JMH sets the parameters and runs the set-up.
public class SharedBenchmark {
  private static final int ROOMY = 65_536;

  /** Where the entries are read from. */
  public enum Place {
    LOCAL,
    NEAR,
    /** The near cache is too small for the cycle of keys: each read misses, keeps and evicts. */
    FAR,
    REDISSON
  }

  @Param("NEAR")
  public Place place;

  /** Whether the values are orders, or strings of 100 characters. */
  @Param("true")
  public boolean orders;

  /** The number of keys, a power of two. */
  @Param("1024")
  public int size;

  private String[] keys;
  private Object[] values;
  private Redis redis;
  private Cache<String, Object> cache;

  @Setup
  public void fill() throws IOException {
    keys = Keys.strings(size);
    values = new Object[size];
    redis = new Redis();
    cache =
        switch (place) {
          case LOCAL ->
              JCaches.create(
                  Contender.LRU,
                  "measured",
                  Spec.bounded(String.class, Object.class, ROOMY).with(Spec.Feature.BY_VALUE));
          case NEAR -> redis.satsuma(Object.class, ROOMY);
          case FAR -> redis.satsuma(Object.class, size / 4);
          case REDISSON -> redis.redisson(Object.class);
        };
    Arrays.setAll(values, i -> orders ? new Order(i) : String.format("%100d", i));
    for (int i = 0; i < keys.length; i++) {
      cache.put(keys[i], values[i]);
    }
    if (Arrays.stream(keys).map(cache::get).anyMatch(value -> value == null)) {
      throw new IllegalStateException(place + " has lost an entry");
    }
    if (place == Place.NEAR && cache.unwrap(SatsumaCache.class).size() != keys.length) {
      throw new IllegalStateException("Not every entry has a near copy");
    }
    // As in a cache that has run for a while, the entries are old and the fill's garbage is gone.
    System.gc();
  }

  @TearDown
  public void close() {
    cache.getCacheManager().close();
    redis.close();
  }

  @Benchmark
  public @Nullable Object get(Turn turn) {
    return cache.get(keys[turn.next() & (keys.length - 1)]);
  }

  @Benchmark
  public void put(Turn turn) {
    int next = turn.next() & (keys.length - 1);
    cache.put(keys[next], values[next]);
  }
}
