package dev.satsuma.cache;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.IntSupplier;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Compares eviction with a textbook LRU on seeded traces. */
class HitRateTest extends CacheFixture {
  private static final int REQUESTS = 150_000;

  enum Trace {
    SKEWED,
    DRIFTING,
    SCANS,
    RECENT;

    IntSupplier over(int size, Random random) {
      AtomicInteger step = new AtomicInteger();
      IntSupplier skewed = () -> (int) (20.0 * size * Math.pow(random.nextDouble(), 5));
      return switch (this) {
        case SKEWED -> skewed;
        case DRIFTING ->
            () -> step.incrementAndGet() / 20 + (int) (random.nextGaussian() * size / 2);
        case SCANS ->
            () -> step.incrementAndGet() % (4 * size) < size / 2 ? -step.get() : skewed.getAsInt();
        case RECENT ->
            () -> step.incrementAndGet() / 2 - (int) (-Math.log(random.nextDouble()) * size / 2);
      };
    }
  }

  @ParameterizedTest
  @CsvSource({"64,0", "64,16", "300,4", "3000,0", "20000,64"})
  void aStripedCacheIsWithinHalfAPointOfExactLru(int size, int concurrencyLevel) {
    for (Trace trace : Trace.values()) {
      var builder = builder().maximumSize(size);
      Cache<Integer, Integer> cache =
          checked(
              (concurrencyLevel == 0 ? builder : builder.concurrencyLevel(concurrencyLevel))
                  .build());
      Map<Integer, Integer> exact = new LinkedHashMap<>(16, 0.75f, true);
      IntSupplier keys = trace.over(size, new Random(size));
      int exactHits = 0;
      for (int i = 0; i < REQUESTS; i++) {
        Integer key = keys.getAsInt();
        if (cache.getIfPresent(key) == null) {
          cache.put(key, key);
        }
        if (exact.put(key, key) != null) {
          exactHits++;
        } else if (exact.size() > size) {
          exact.remove(exact.keySet().iterator().next());
        }
      }
      double gap = 100 * (cache.stats().hitRate() - (double) exactHits / REQUESTS);
      System.out.printf(
          "%s, size %d, level %d: %+.2f points%n", trace, size, concurrencyLevel, gap);
      assertThat(gap).as("points from exact LRU on %s", trace).isBetween(-0.5, 0.5);
    }
  }

  @ParameterizedTest
  @CsvSource({"63,16", "500,1"})
  void aSmallOrUnstripedCacheIsExactLru(int size, int concurrencyLevel) {
    Cache<Integer, Integer> cache =
        checked(builder().maximumSize(size).concurrencyLevel(concurrencyLevel).build());
    Set<Integer> oldestFirst = new LinkedHashSet<>();
    Random random = new Random(size);
    for (int run = 0; run < 200; run++) {
      // Long runs of one operation on resident keys fill whatever buffer records their uses.
      int operation = random.nextInt(4);
      List<Integer> resident = new ArrayList<>(oldestFirst);
      for (int i = random.nextInt(200); i >= 0; i--) {
        Integer key =
            operation == 0 || resident.isEmpty()
                ? random.nextInt(4 * size)
                : resident.get(random.nextInt(resident.size()));
        if (operation <= 1 || resident.isEmpty()) {
          cache.put(key, i);
        } else if (operation == 2) {
          cache.asMap().merge(key, 1, Integer::sum);
        } else {
          cache.getIfPresent(key);
        }
        oldestFirst.remove(key);
        oldestFirst.add(key);
        if (oldestFirst.size() > size) {
          oldestFirst.remove(oldestFirst.iterator().next());
        }
      }
      List<Integer> expected = new ArrayList<>(oldestFirst);
      Collections.reverse(expected);
      assertThat(cache.policy().hottest(size)).isEqualTo(expected);
    }
  }
}
