package dev.satsuma.benchmarks.workload;

import dev.satsuma.benchmarks.cache.Api;
import dev.satsuma.benchmarks.cache.Contender;
import dev.satsuma.benchmarks.cache.Spec;
import dev.satsuma.benchmarks.cache.Subject;
import java.time.Duration;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;
import org.openjdk.jmh.annotations.AuxCounters;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.TearDown;
import org.openjdk.jmh.infra.ThreadParams;

/** String keys drawn by Zipf's law, on a full cache. */
@State(Scope.Benchmark)
@SuppressWarnings("NullAway.Init") // JMH sets the parameters and runs the set-up.
public class ZipfBenchmark {
  /** How the cache and its keys are set up. */
  public enum Scene {
    PLAIN,
    /** There are 16 times as many keys as fit. */
    CROWDED,
    LIFETIME,
    STATISTICS,
    /** There are a lifetime, statistics, and twice as many keys as fit. */
    TYPICAL;

    int keysPerEntry() {
      return switch (this) {
        case PLAIN, LIFETIME, STATISTICS -> 1;
        case TYPICAL -> 2;
        case CROWDED -> 16;
      };
    }

    boolean alwaysHits() {
      return keysPerEntry() == 1;
    }
  }

  private static final Duration LIFETIME = Duration.ofMinutes(10);

  @Param("LRU")
  public Contender contender;

  @Param("JCACHE")
  public Api api;

  @Param("PLAIN")
  public Scene scene;

  /** A power of two. */
  @Param("65536")
  public int size;

  @Param("false")
  public boolean sizing;

  private Subject<String, String> cache;
  private String[] keys;

  @Setup
  public void fill() {
    Spec<String, String> spec = Spec.bounded(String.class, String.class, size);
    if (sizing) {
      spec = spec.with(Spec.Feature.SIZING);
    }
    cache =
        contender.open(
            api,
            switch (scene) {
              case PLAIN, CROWDED -> spec;
              case LIFETIME -> spec.expiringAfter(LIFETIME);
              case TYPICAL -> spec.expiringAfter(LIFETIME).with(Spec.Feature.STATISTICS);
              case STATISTICS -> spec.with(Spec.Feature.STATISTICS);
            });
    keys = Keys.strings(scene.keysPerEntry() * size);
    // The least popular keys go in, so that a crowded cache gets no head start.
    for (int i = keys.length - size; i < keys.length; i++) {
      String key = scene == Scene.TYPICAL ? copy(keys[i]) : keys[i];
      cache.put(key, key);
    }
    if (scene.alwaysHits()) {
      // A cache that splits its bound between segments evicts a few keys early.
      keys = Arrays.stream(keys).filter(key -> cache.get(key) != null).toArray(String[]::new);
      if (keys.length < size / 2) {
        throw new IllegalStateException(contender + " kept " + keys.length + " keys of " + size);
      }
    }
  }

  /** Returns an equal string that shares nothing with the key, not even its bytes. */
  private static String copy(String key) {
    return new String(key.toCharArray());
  }

  private void close() {
    try (Subject<String, String> closing = cache) {
      if (scene.alwaysHits() && Arrays.stream(keys).anyMatch(key -> closing.get(key) == null)) {
        throw new IllegalStateException(contender + " lost keys, so not every read was a hit");
      }
    }
  }

  /** A thread's own sequence: on a shared one, a follower would hit on what the leader put. */
  @State(Scope.Thread)
  public static class Cursor {
    private String[] sequence;
    private int position;

    @Setup
    public void draw(ZipfBenchmark benchmark, ThreadParams thread) {
      int length =
          (benchmark.scene == Scene.CROWDED ? 32 : 16) * Integer.highestOneBit(benchmark.size);
      sequence = Keys.zipf(benchmark.keys, length, thread.getThreadIndex());
      // Make everything old, as in a cache that has run for a while. A smoke test cannot wait.
      if (thread.getThreadIndex() == 0 && benchmark.size > 1024) {
        System.gc();
      }
    }

    /** See {@link Turn} for why a thread does this. */
    @TearDown
    public void finish(ZipfBenchmark benchmark, ThreadParams thread) {
      if (thread.getThreadIndex() == 0) {
        benchmark.close();
      }
    }

    String next() {
      return sequence[position++ & (sequence.length - 1)];
    }

    String peek() {
      return sequence[position & (sequence.length - 1)];
    }
  }

  /** JMH reports these beside the speed. */
  @State(Scope.Thread)
  @AuxCounters(AuxCounters.Type.EVENTS)
  public static class Outcomes {
    public long hits;
    public long misses;
  }

  @Benchmark
  public @Nullable String read(Cursor cursor) {
    return cache.get(cursor.next());
  }

  /** Every fourth operation overwrites. The next key serves as a value that differs. */
  @Benchmark
  public @Nullable String readOrOverwrite(Cursor cursor) {
    String key = cursor.next();
    if ((cursor.position & 3) != 0) {
      return cache.get(key);
    }
    cache.put(key, cursor.peek());
    return key;
  }

  @Benchmark
  public void readOrInsert(Cursor cursor, Outcomes outcomes) {
    String key = cursor.next();
    if (cache.get(key) != null) {
      outcomes.hits++;
    } else {
      outcomes.misses++;
      cache.put(key, key);
    }
  }

  /** A copy is stored, so that no read finds its key by identity. */
  @Benchmark
  public void readOrInsertCopy(Cursor cursor, Outcomes outcomes) {
    String key = cursor.next();
    if (cache.get(key) != null) {
      outcomes.hits++;
    } else {
      outcomes.misses++;
      String stored = copy(key);
      cache.put(stored, stored);
    }
  }
}
