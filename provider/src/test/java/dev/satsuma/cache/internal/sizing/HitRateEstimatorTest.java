package dev.satsuma.cache.internal.sizing;

import static dev.satsuma.cache.Eviction.ADAPTIVE;
import static dev.satsuma.cache.Eviction.LRU;
import static dev.satsuma.cache.internal.Lifetimes.FOREVER;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import com.sun.management.ThreadMXBean;
import dev.satsuma.cache.Ticker;
import dev.satsuma.cache.internal.Lifetimes;
import dev.satsuma.cache.internal.expiry.Clock;
import dev.satsuma.cache.internal.table.Node;
import dev.satsuma.testing.FakeTicker;
import java.lang.management.ManagementFactory;
import java.time.Duration;
import java.util.List;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.LongSupplier;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** The real cache is made up here: it hits whatever a test says. */
class HitRateEstimatorTest {
  private static final Node[] NODES =
      IntStream.range(0, 4000).mapToObj(i -> new Node(Sample.rank(i) << 1, i)).toArray(Node[]::new);

  private final Random random = new Random(1);

  private static HitRateEstimator estimator(Pacer pacer) {
    var expiry = new ExpiryModel(Lifetimes.eternal(), FOREVER, FOREVER, FOREVER, 0);
    return new HitRateEstimator(
        new SizedCache("The cache", 1000, LRU, () -> 1000),
        expiry,
        Clock.of(new FakeTicker()),
        pacer);
  }

  private void hit(HitRateEstimator estimator, int keys, int lookups) {
    for (int i = 0; i < lookups; i++) {
      Node node = NODES[random.nextInt(keys)];
      estimator.read(node.hash, node);
    }
  }

  @Test
  void olderLookupsFade() {
    var expiry = new ExpiryModel(Lifetimes.eternal(), FOREVER, FOREVER, FOREVER, 0);
    var simulations = new Simulations(new SizedCache("The cache", 100, LRU, () -> 100), expiry);
    for (int i = 0; i < 10_000; i++) {
      simulations.countReal(1000, 0);
    }
    for (int i = 0; i < 500; i++) {
      simulations.countReal(0, 1000);
    }
    assertThat(simulations.hitRate(200, LRU)).isCloseTo(0.5, within(0.03));
  }

  @Test
  void hitsAllocateNothingOnceTheSimulationsHaveFilled() {
    HitRateEstimator estimator = estimator(new Pacer(new FakeTicker(), 0));
    var threads = (ThreadMXBean) ManagementFactory.getThreadMXBean();
    hit(estimator, 4000, 100_000);
    long before = threads.getCurrentThreadAllocatedBytes();
    hit(estimator, 4000, 100_000);
    // An order may yet meet a longer span of generations than before, and add a few buckets.
    assertThat(threads.getCurrentThreadAllocatedBytes() - before).isLessThan(10_000);
    assertThat(estimator.estimate(500, ADAPTIVE, List.of()).orElseThrow())
        .isCloseTo(0.125, within(0.06));
  }

  @Test
  void hitsGoOnWhileTheLockIsHeldAndRecordingResumesAfterIt() {
    HitRateEstimator estimator = estimator(new Pacer(new FakeTicker(), 0));
    estimator.followMaximum(
        () -> {
          CompletableFuture.runAsync(() -> hit(estimator, 10, 50_000))
              .orTimeout(1, TimeUnit.MINUTES)
              .join();
          return 1000;
        });
    assertThat(estimator.estimate(250, LRU, List.of())).isEmpty();
    hit(estimator, 1000, 50_000);
    assertThat(estimator.estimate(250, LRU, List.of()).orElseThrow()).isCloseTo(0.25, within(0.02));
  }

  @Test
  void simulationsThatAnErrorHasCutShortStartAgain() {
    AtomicBoolean failing = new AtomicBoolean(true);
    LongSupplier entries =
        () -> {
          if (failing.getAndSet(false)) {
            throw new OutOfMemoryError();
          }
          return 1000;
        };
    var estimator =
        new HitRateEstimator(
            new SizedCache("The cache", 1000, LRU, entries),
            new ExpiryModel(Lifetimes.eternal(), FOREVER, FOREVER, FOREVER, 0),
            Clock.of(new FakeTicker()),
            new Pacer(new FakeTicker(), Long.MAX_VALUE));
    assertThatThrownBy(() -> hit(estimator, 10, 50_000)).isInstanceOf(OutOfMemoryError.class);
    assertThat(estimator.estimate(250, LRU, List.of())).isEmpty();
    hit(estimator, 1000, 50_000);
    assertThat(estimator.estimate(250, LRU, List.of()).orElseThrow()).isCloseTo(0.25, within(0.02));
  }

  @Test
  void aBusyCacheIsWatchedInBursts() {
    FakeTicker time = new FakeTicker();
    // Playing a batch takes 100 microseconds, so a burst has about 200 batches.
    Ticker stopwatch =
        () -> {
          time.advance(Duration.ofNanos(100_000));
          return time.read();
        };
    HitRateEstimator estimator = estimator(new Pacer(stopwatch, 0));
    hit(estimator, 100, 20_000);
    double first = estimator.estimate(250, LRU, List.of()).orElseThrow();
    assertThat(first).isGreaterThan(0.99);

    hit(estimator, 4000, 100_000);
    assertThat(estimator.estimate(250, LRU, List.of())).hasValue(first);

    time.advance(Duration.ofSeconds(2));
    hit(estimator, 4000, 100_000);
    assertThat(estimator.estimate(250, LRU, List.of()).orElseThrow()).isBetween(0.4, 0.65);
  }

  @Test
  void theWorkOfABusyCacheIsAHundredthOfTheTime() {
    FakeTicker time = new FakeTicker();
    Pacer pacer = new Pacer(time, 0);
    long origin = time.read();
    long worked = 0;
    while (time.read() - origin < Duration.ofSeconds(100).toNanos()) {
      long start = pacer.now();
      time.advance(Duration.ofMillis(1));
      worked++;
      for (boolean rests = pacer.worked(start, 0, 1); rests && !pacer.isRested(); ) {
        time.advance(Duration.ofMillis(1));
      }
    }
    assertThat(worked).isBetween(950L, 1050L);
  }
}
