package dev.satsuma.cache.internal.eviction;

import static org.assertj.core.api.Assertions.assertThat;

import dev.satsuma.cache.Cache;
import dev.satsuma.cache.CacheBuilder;
import dev.satsuma.cache.Eviction;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.LongStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Takes both policies and a textbook LRU through the same seeded sequence of phases. */
class PhasesPropertyTest {
  private static final int LEAST_REQUESTS = 20_000;

  /**
   * The points that the adaptive policy may lose in a phase that brings a new, large working set.
   */
  private static final double COST_OF_LEARNING = 4;

  /** What happens at the start of a phase. Requests for keys of skewed popularity follow. */
  private enum Change {
    GROWTH,
    SHRINKING,
    CLEARING,
    LIGHT_ENTRIES,
    HEAVY_ENTRIES,
    MIXED_WEIGHTS,
    READ_ONLY_SPELL
  }

  private final Map<Integer, Integer> exact = new LinkedHashMap<>(16, 0.75f, true);
  private Cache<Integer, Integer> lru;
  private Cache<Integer, Integer> adaptive;
  private Random random;

  private long exactWeight;
  private int maximum = 4000;
  private int leastWeight = 1;
  private int greatestWeight = 1;
  private int firstKey;
  private int requests;
  private int exactHits;

  static LongStream seeds() {
    return LongStream.range(0, Long.getLong("seeds", 5));
  }

  @ParameterizedTest
  @MethodSource("seeds")
  void bothPoliciesHoldTheirOwnAgainstExactLruInEveryPhase(long seed) {
    random = new Random(seed);
    int segments = 1 << (1 + random.nextInt(6));
    lru = build(Eviction.LRU, segments);
    adaptive = build(Eviction.ADAPTIVE, segments);
    List<Change> changes = new ArrayList<>(List.of(Change.values()));
    changes.addAll(List.of(Change.values()));
    Collections.shuffle(changes, random);

    for (int phase = 0; phase < changes.size(); phase++) {
      apply(changes.get(phase));
      long lruBefore = lru.stats().hitCount();
      long adaptiveBefore = adaptive.stats().hitCount();
      exactHits = 0;
      int keys = 8 * maximum / (leastWeight + greatestWeight);
      requests = Math.max(LEAST_REQUESTS, 4 * keys);
      for (int i = 0; i < requests; i++) {
        request(firstKey + (int) (keys * Math.pow(random.nextDouble(), 4)));
      }

      String where = "phase " + phase + " of " + changes;
      assertThat(pointsAboveExact(lru, lruBefore)).as("LRU in %s", where).isBetween(-0.5, 0.5);
      assertThat(pointsAboveExact(adaptive, adaptiveBefore))
          .as("adaptive in %s", where)
          .isGreaterThan(changes.get(phase) == Change.LIGHT_ENTRIES ? -COST_OF_LEARNING : -0.5);
    }
  }

  private Cache<Integer, Integer> build(Eviction eviction, int segments) {
    return CacheBuilder.newBuilder()
        .eviction(eviction)
        .concurrencyLevel(segments)
        .maximumWeight(maximum)
        .weigher((Integer key, Integer weight) -> weight)
        .recordStats()
        .build();
  }

  private double pointsAboveExact(Cache<?, ?> cache, long hitsBefore) {
    return 100.0 * (cache.stats().hitCount() - hitsBefore - exactHits) / requests;
  }

  private void apply(Change change) {
    switch (change) {
      case GROWTH -> setMaximum(2 * maximum);
      case SHRINKING -> setMaximum(maximum / 2);
      case CLEARING -> {
        lru.invalidateAll();
        adaptive.invalidateAll();
        exact.clear();
        exactWeight = 0;
      }
      case LIGHT_ENTRIES -> useNewKeys(1, 1);
      case HEAVY_ENTRIES -> useNewKeys(maximum / 50, maximum / 50);
      case MIXED_WEIGHTS -> useNewKeys(1, maximum / 100 + 1);
      case READ_ONLY_SPELL -> {
        // Long enough for the clock of a cache of a few thousand entries to become idle.
        List<Integer> resident = new ArrayList<>(exact.keySet());
        for (int i = 0; i < 300_000 && !resident.isEmpty(); i++) {
          read(resident.get(random.nextInt(resident.size())));
        }
      }
    }
  }

  private void useNewKeys(int least, int greatest) {
    firstKey += 1_000_000;
    leastWeight = least;
    greatestWeight = greatest;
  }

  private void setMaximum(int newMaximum) {
    maximum = newMaximum;
    lru.policy().setMaximum(maximum);
    adaptive.policy().setMaximum(maximum);
    evictFromExact();
  }

  private void read(Integer key) {
    var unusedLru = lru.getIfPresent(key);
    var unusedAdaptive = adaptive.getIfPresent(key);
    var unusedExact = exact.get(key);
  }

  private void request(Integer key) {
    int weight = leastWeight + key % (greatestWeight - leastWeight + 1);
    for (Cache<Integer, Integer> cache : List.of(lru, adaptive)) {
      if (cache.getIfPresent(key) == null) {
        cache.put(key, weight);
      }
    }
    if (exact.put(key, weight) != null) {
      exactHits++;
    } else {
      exactWeight += weight;
      evictFromExact();
    }
  }

  private void evictFromExact() {
    for (Iterator<Integer> oldest = exact.values().iterator(); exactWeight > maximum; ) {
      exactWeight -= oldest.next();
      oldest.remove();
    }
  }
}
