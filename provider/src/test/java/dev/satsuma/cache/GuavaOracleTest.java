package dev.satsuma.cache;

import static org.assertj.core.api.Assertions.assertThat;

import dev.satsuma.cache.internal.Failures;
import dev.satsuma.cache.internal.segment.Structure;
import dev.satsuma.testing.FakeTicker;
import dev.satsuma.testing.Logs;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.Callable;
import java.util.concurrent.ConcurrentMap;
import java.util.logging.Level;
import java.util.logging.Logger;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.Combinators;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import net.jqwik.api.RandomDistribution;

/** Runs random operations on a cache and on Guava's, which must agree. */
class GuavaOracleTest {
  enum Kind {
    GET,
    GET_WITH_CALLABLE,
    GET_IF_PRESENT,
    GET_ALL,
    GET_ALL_PRESENT,
    REFRESH,
    PUT,
    PUT_IF_ABSENT,
    REPLACE,
    REPLACE_IF_EQUAL,
    REMOVE,
    REMOVE_IF_EQUAL,
    COMPUTE,
    COMPUTE_IF_ABSENT,
    COMPUTE_IF_PRESENT,
    MERGE,
    MAP_GET,
    CONTAINS_KEY,
    INVALIDATE_SOME,
    INVALIDATE_ALL,
    ADVANCE,
    CLEAN_UP
  }

  /** The number chooses a value's weight, a loader's failure, other keys or a span of time. */
  record Step(Kind kind, int key, int number) {}

  /** Zero turns an option off. */
  record Setup(
      int maximum, boolean weighted, int afterWrite, int afterAccess, int refresh, boolean bulk) {}

  private record Value(int weight, int serial) {}

  private static final int KEYS = 8;

  /** Held so that its level lasts: Guava logs every failed refresh. */
  private static final Logger GUAVA_LOG = Logger.getLogger("com.google.common.cache");

  @Provide
  Arbitrary<Setup> setups() {
    Arbitrary<Boolean> flag = Arbitraries.of(false, true);
    return Combinators.combine(
            Arbitraries.of(0, 1, 3, 6),
            flag,
            Arbitraries.of(0, 7, 20),
            Arbitraries.of(0, 5, 12),
            Arbitraries.of(0, 3),
            flag)
        .as(Setup::new);
  }

  @Provide
  Arbitrary<List<Step>> steps() {
    List<Kind> kinds = new ArrayList<>(List.of(Kind.values()));
    for (int i = 0; i < 3; i++) {
      kinds.addAll(List.of(Kind.GET, Kind.PUT, Kind.ADVANCE));
    }
    Arbitrary<Kind> kind =
        Arbitraries.integers()
            .between(0, kinds.size() - 1)
            .withDistribution(RandomDistribution.uniform())
            .map(kinds::get);
    return Combinators.combine(
            kind, Arbitraries.of(0, 1, 2, 3, 4, 5, 6, 7), Arbitraries.integers().between(0, 7))
        .as(Step::new)
        .list()
        .ofMinSize(1)
        .ofMaxSize(200)
        .withSizeDistribution(RandomDistribution.uniform());
  }

  @Property(tries = 1000, seed = "1")
  void resultsNoticesAndStatisticsAreGuavas(
      @ForAll("setups") Setup setup, @ForAll("steps") List<Step> steps) {
    GUAVA_LOG.setLevel(Level.OFF);
    Logs logs = Logs.capture();
    try (logs) {
      Pair pair = new Pair(setup);
      steps.forEach(pair::take);
      pair.take(new Step(Kind.CLEAN_UP, 0, 0));
    }
  }

  private static final class Pair {
    final FakeTicker ticker = new FakeTicker();
    final Map<Integer, List<String>> ourNotices = new TreeMap<>();
    final Map<Integer, List<String>> guavaNotices = new TreeMap<>();
    final LoadingCache<Integer, Value> ours;
    final com.google.common.cache.LoadingCache<Integer, Value> guava;
    Step step;
    int serial;

    /**
     * Guava counts as a load each function that gives a value; only computeIfAbsent is one here.
     */
    long extraGuavaLoads;

    Pair(Setup setup) {
      var our =
          CacheBuilder.newBuilder()
              .ticker(ticker)
              .recordStats()
              .refreshBackoff(Duration.ZERO)
              .<Integer, Value>removalListener(n -> note(ourNotices, n, n.getCause()));
      var their =
          com.google.common.cache.CacheBuilder.newBuilder()
              .concurrencyLevel(1)
              .recordStats()
              .ticker(
                  new com.google.common.base.Ticker() {
                    @Override
                    public long read() {
                      return ticker.read();
                    }
                  })
              .<Integer, Value>removalListener(n -> note(guavaNotices, n, n.getCause()));
      if (setup.maximum > 0 && setup.weighted) {
        our.maximumWeight(2L * setup.maximum).weigher((key, value) -> value.weight);
        their.maximumWeight(2L * setup.maximum).weigher((key, value) -> value.weight);
      } else if (setup.maximum > 0) {
        our.maximumSize(setup.maximum);
        their.maximumSize(setup.maximum);
      }
      if (setup.afterWrite > 0) {
        our.expireAfterWrite(Duration.ofSeconds(setup.afterWrite));
        their.expireAfterWrite(Duration.ofSeconds(setup.afterWrite));
      }
      if (setup.afterAccess > 0) {
        our.expireAfterAccess(Duration.ofSeconds(setup.afterAccess));
        their.expireAfterAccess(Duration.ofSeconds(setup.afterAccess));
      }
      if (setup.refresh > 0) {
        our.refreshAfterWrite(Duration.ofSeconds(setup.refresh));
        their.refreshAfterWrite(Duration.ofSeconds(setup.refresh));
      }
      ours =
          our.build(
              new CacheLoader<Integer, Value>() {
                @Override
                public Value load(Integer key) throws IOException {
                  return loaded();
                }

                @Override
                public Map<Integer, Value> loadAll(Iterable<? extends Integer> keys)
                    throws Exception {
                  return setup.bulk ? loadedFor(keys) : CacheLoader.super.loadAll(keys);
                }
              });
      guava =
          their.build(
              new com.google.common.cache.CacheLoader<Integer, Value>() {
                @Override
                public Value load(Integer key) throws IOException {
                  return loaded();
                }

                @Override
                public Map<Integer, Value> loadAll(Iterable<? extends Integer> keys)
                    throws Exception {
                  return setup.bulk ? loadedFor(keys) : super.loadAll(keys);
                }
              });
    }

    static void note(
        Map<Integer, List<String>> notices, Map.Entry<Integer, Value> entry, Object cause) {
      notices
          .computeIfAbsent(entry.getKey(), key -> new ArrayList<>())
          .add(entry.getValue() + " " + cause);
    }

    Value fresh() {
      return new Value(step.number, serial);
    }

    Value loaded() throws IOException {
      if (step.number == 7) {
        Failures.throwIfAny(
            List.of(new IOException(), new ArithmeticException(), new LinkageError())
                .get(serial % 3));
      }
      return step.number == 6 ? null : fresh();
    }

    Map<Integer, Value> loadedFor(Iterable<? extends Integer> keys) throws IOException {
      Map<Integer, Value> values = new LinkedHashMap<>();
      for (Integer key : keys) {
        values.put(key, step.number == 5 ? null : loaded());
        if (step.number == 4) {
          break;
        }
      }
      if (step.number < 4) {
        values.putIfAbsent(step.number, fresh());
      }
      return values;
    }

    void take(Step next) {
      step = next;
      serial++;
      int key = step.key;
      List<Integer> keys = List.of(key, (key + step.number) % KEYS, (key + 3) % KEYS);
      switch (step.kind) {
        case GET -> agree(() -> ours.get(key), () -> guava.get(key));
        case GET_WITH_CALLABLE ->
            agree(() -> ours.get(key, this::loaded), () -> guava.get(key, this::loaded));
        case GET_IF_PRESENT -> agree(() -> ours.getIfPresent(key), () -> guava.getIfPresent(key));
        case GET_ALL ->
            agree(() -> ours.getAll(keys).toString(), () -> guava.getAll(keys).toString());
        case GET_ALL_PRESENT ->
            agree(() -> ours.getAllPresent(keys), () -> guava.getAllPresent(keys));
        case REFRESH -> {
          ours.refresh(key);
          guava.refresh(key);
        }
        case INVALIDATE_SOME -> {
          ours.invalidateAll(keys);
          guava.invalidateAll(keys);
        }
        case INVALIDATE_ALL -> {
          ours.invalidateAll();
          guava.invalidateAll();
        }
        case ADVANCE -> ticker.advance(Duration.ofSeconds(step.number));
        case CLEAN_UP -> compareAfterCleaning();
        case COMPUTE_IF_ABSENT -> {
          // Guava's own counts as a write of a present key, so putIfAbsent stands in for it.
          Value present = guava.asMap().putIfAbsent(key, fresh());
          extraGuavaLoads -= present == null ? 1 : 0;
          agree(
              () -> ours.asMap().computeIfAbsent(key, k -> fresh()),
              () -> present == null ? fresh() : present);
        }
        default -> {
          Value held = Map.copyOf(guava.asMap()).get(key);
          Value expected =
              held == null || step.number % 2 == 0 ? fresh() : new Value(held.weight, held.serial);
          long before = guava.stats().loadSuccessCount();
          agree(() -> onMap(ours.asMap(), expected), () -> onMap(guava.asMap(), expected));
          extraGuavaLoads +=
              step.kind == Kind.MAP_GET ? 0 : guava.stats().loadSuccessCount() - before;
        }
      }
      assertThat(Map.copyOf(ours.asMap()))
          .as("after %s", step)
          .isEqualTo(Map.copyOf(guava.asMap()));
    }

    Object onMap(ConcurrentMap<Integer, Value> map, Value expected) {
      int key = step.key;
      Value result = step.number == 6 ? null : fresh();
      return switch (step.kind) {
        case PUT -> map.put(key, fresh());
        case PUT_IF_ABSENT -> map.putIfAbsent(key, fresh());
        case REPLACE -> map.replace(key, fresh());
        case REPLACE_IF_EQUAL -> map.replace(key, expected, fresh());
        case REMOVE -> map.remove(key);
        case REMOVE_IF_EQUAL -> map.remove(key, expected);
        case COMPUTE -> map.compute(key, (k, old) -> result);
        case COMPUTE_IF_PRESENT -> map.computeIfPresent(key, (k, old) -> result);
        case MERGE -> map.merge(key, fresh(), (old, given) -> result);
        case MAP_GET -> map.get(key);
        case CONTAINS_KEY -> map.containsKey(key);
        default -> throw new AssertionError(step);
      };
    }

    void agree(Callable<Object> our, Callable<Object> their) {
      assertThat(outcome(our)).as("%s", step).isEqualTo(outcome(their));
    }

    static Object outcome(Callable<Object> call) {
      try {
        return call.call();
      } catch (Throwable e) {
        return e.getClass().getSimpleName() + " from " + e.getCause();
      }
    }

    /** Neither cache promises when it reports an expiry, except by the end of a clean-up. */
    void compareAfterCleaning() {
      ours.cleanUp();
      guava.cleanUp();
      assertThat(ourNotices).isEqualTo(guavaNotices);
      assertThat(ours.size()).isEqualTo(guava.size());
      var their = guava.stats();
      assertThat(ours.stats())
          .isEqualTo(
              new CacheStats(
                  their.hitCount(),
                  their.missCount(),
                  their.loadSuccessCount() - extraGuavaLoads,
                  their.loadExceptionCount(),
                  ours.stats().totalLoadTime(),
                  their.evictionCount()));
      Structure.validate(ours);
    }
  }
}
