package dev.satsuma.tiers;

import static org.assertj.core.api.Assertions.assertThat;

import dev.satsuma.jcache.SatsumaCache;
import dev.satsuma.jcache.SatsumaConfiguration;
import dev.satsuma.testing.Await;
import dev.satsuma.testing.Task;
import java.io.IOException;
import java.io.ObjectOutputStream;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicLongArray;
import java.util.function.Consumer;
import java.util.function.IntConsumer;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class ConcurrencyTest extends TieredFixture {
  private static final int THREADS = 4;
  private static final int OPERATIONS = Integer.getInteger("satsuma.stress.operations", 20_000);

  /** Stands for slow I/O: it is written and read where the bytes are, with the same locks held. */
  static final class Slow implements Serializable {
    private static final long serialVersionUID = 1;
    static volatile Runnable pause = () -> {};

    private void writeObject(ObjectOutputStream out) throws IOException {
      pause.run();
      out.defaultWriteObject();
    }
  }

  private static void inThreads(IntConsumer work) {
    IntStream.range(0, THREADS)
        .mapToObj(id -> Task.run(() -> work.accept(id)))
        .toList()
        .forEach(Task::join);
  }

  /** Runs a check while other threads keep doing something. */
  private static void during(Consumer<SplittableRandom> step, Runnable check) {
    AtomicBoolean over = new AtomicBoolean();
    List<Task<Void>> others = new ArrayList<>();
    for (int id = 0; id < 2; id++) {
      SplittableRandom random = new SplittableRandom(id);
      others.add(
          Task.run(
              () -> {
                while (!over.get()) {
                  step.accept(random);
                }
              }));
    }
    try {
      check.run();
    } finally {
      over.set(true);
      others.forEach(Task::join);
    }
  }

  @Test
  void whileOneEntryIsBeingWrittenDownItsSegmentServesEveryOtherKey() {
    SatsumaConfiguration<String, Object> configuration = tiered(Layout.DISK, 1 << 20);
    configuration.setConcurrencyLevel(1).setStoreByValue(false);
    SatsumaCache<String, Object> cache = open(configuration);
    Slow slow = new Slow();
    cache.put("slow", slow);
    cache.put("hit", 1);
    CountDownLatch writing = new CountDownLatch(1);
    CountDownLatch resume = new CountDownLatch(1);
    Slow.pause =
        () -> {
          writing.countDown();
          Await.open(resume);
        };
    Task<Void> evictor = Task.run(() -> cache.put("third", 3));
    Await.open(writing);

    assertThat(cache.get("hit")).isEqualTo(1);
    cache.putAll(Map.of("a", 1, "b", 2, "c", 3));
    assertThat(cache.get("third")).isEqualTo(3);
    Task<Boolean> removal = Task.start(() -> cache.remove("slow"));
    resume.countDown();
    evictor.join();
    assertThat(removal.join()).isTrue();
    assertThat(cache.get("slow")).isNull();
  }

  @ParameterizedTest
  @EnumSource
  void noReadMissesAnEntryOrSeesAnOlderValueThanTheLastWritten(Layout layout) {
    SatsumaCache<Integer, String> cache = open(tiered(layout, 64 << 10));
    int keys = 50 * THREADS;
    AtomicLongArray versions = new AtomicLongArray(keys);
    IntStream.range(0, keys).forEach(key -> cache.put(key, "0"));
    inThreads(
        id -> {
          SplittableRandom random = new SplittableRandom(id);
          for (int i = 0; i < OPERATIONS; i++) {
            int key = random.nextInt(random.nextBoolean() ? keys : 2 * THREADS);
            long before = versions.get(key);
            if (key % THREADS != id) {
              assertThat(Long.parseLong(cache.get(key))).isGreaterThanOrEqualTo(before);
              continue;
            } else if (random.nextBoolean()) {
              cache.put(key, "" + (before + 1));
            } else {
              assertThat(cache.getAndPut(key, "" + (before + 1))).isEqualTo("" + before);
            }
            versions.set(key, before + 1);
          }
        });

    assertThat(cache.size()).isEqualTo(keys);
    assertThat(warnings()).isEmpty();
  }

  @ParameterizedTest
  @EnumSource
  void inAFullCacheEachValueIsEitherReplacedEvictedOrStillThere(Layout layout) {
    SatsumaCache<Integer, Long> cache = open(tiered(layout, 16 << 10));
    Set<Long> accounted = ConcurrentHashMap.newKeySet();
    List<Long> twice = new ArrayList<>();
    Consumer<Long> account =
        value -> {
          if (value != null && !accounted.add(value)) {
            synchronized (twice) {
              twice.add(value);
            }
          }
        };
    cache.addEvictionListener(notice -> account.accept(notice.getValue()));
    inThreads(
        id -> {
          SplittableRandom random = new SplittableRandom(id);
          for (long i = 0; i < OPERATIONS / 2; i++) {
            account.accept(cache.getAndPut(random.nextInt(800), i * THREADS + id));
            cache.get(random.nextInt(800));
          }
        });
    contents(cache).values().forEach(account);

    assertThat(twice).isEmpty();
    assertThat(accounted.size()).isEqualTo(OPERATIONS / 2 * THREADS);
    assertThat(cache.stats().evictionCount()).isPositive();
  }

  @ParameterizedTest
  @EnumSource
  void anIterationReturnsEachEntryOnceWhileEntriesMoveBetweenTiers(Layout layout) {
    SatsumaCache<Integer, Integer> cache =
        open(this.<Integer, Integer>tiered(layout, 64 << 10).setMaximumSize(20));
    IntStream.range(0, 100).forEach(key -> cache.put(key, key));

    during(
        random -> cache.put(cache.get(random.nextInt(100)), random.nextInt(100)),
        () -> {
          for (int i = 0; i < 100; i++) {
            assertThat(contents(cache)).hasSize(100);
          }
        });
  }

  @Test
  void noEntryEvadesAClearOrRemoveAllByMoving() {
    SatsumaCache<Integer, Integer> cache = open(tiered(Layout.BOTH, 64 << 10));

    during(
        random -> cache.get(random.nextInt(10)),
        () -> {
          for (int i = 0; i < 600; i++) {
            IntStream.range(0, 10).forEach(key -> cache.put(key, key));
            if (i % 2 == 0) {
              cache.clear();
            } else {
              cache.removeAll();
            }
            assertThat(IntStream.range(0, 10).filter(cache::containsKey).count()).isZero();
          }
        });
  }

  @Test
  void aCloseUnderLoadSavesNoValueThatAFinishedWriteReplaced() {
    AtomicLongArray versions = new AtomicLongArray(16);
    for (int run = 0; run < 40; run++) {
      SatsumaCache<Integer, Long> cache = open(persistent());
      contents(cache)
          .forEach((key, value) -> assertThat(value).isGreaterThanOrEqualTo(versions.get(key)));
      inThreads(
          id -> {
            try {
              for (int i = 0; id > 0 || i < 200; i++) {
                int key = id + THREADS * (i % 4);
                cache.put(key, versions.get(key) + 1);
                versions.incrementAndGet(key);
                cache.get(i % 16);
              }
              cache.close();
            } catch (IllegalStateException e) {
              assertThat(e).hasMessageContaining("is closed");
            }
          });
    }
    assertThat(warnings()).isEmpty();
  }
}
