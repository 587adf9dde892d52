package dev.satsuma.cdi;

import static org.assertj.core.api.Assertions.assertThat;

import dev.satsuma.cdi.JtaChangeTest.Change;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CyclicBarrier;
import java.util.concurrent.ExecutorCompletionService;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicIntegerArray;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Threads read, write, commit and roll back at random. Every price is written only once. */
class JtaRandomTest extends JtaFixture {
  private static final List<Change> CHANGES = List.of(Change.values());
  private static final int THREADS = 4;
  private static final int ITEMS = 3;
  private static final int ROUNDS = 60;
  private static final int TRANSACTIONS_A_ROUND = 5;

  private final AtomicInteger lastPrice = new AtomicInteger();

  /** The last price of each transaction and item, entered just before the commit. */
  private final Set<Integer> committed = ConcurrentHashMap.newKeySet();

  /** For each item, the newest price whose commit has returned. */
  private final AtomicIntegerArray published = new AtomicIntegerArray(ITEMS);

  @ParameterizedTest
  @ValueSource(longs = {1, 2})
  void readersGetOnlyCommittedPricesAndAtRestTheCacheAgreesWithTheDatabase(long seed)
      throws Exception {
    committed.add(0);
    var atRest = new CyclicBarrier(THREADS, JtaRandomTest::compareWithDatabase);
    ExecutorService pool = Executors.newFixedThreadPool(THREADS);
    try {
      // In the order of their ends, so that a failure is reported and not the others' wait for it.
      var threads = new ExecutorCompletionService<Void>(pool);
      for (int i = 0; i < THREADS; i++) {
        var random = new Random(seed * THREADS + i);
        var unused = threads.submit(() -> work(random, atRest));
      }
      for (int i = 0; i < THREADS; i++) {
        threads.take().get();
      }
    } finally {
      pool.shutdownNow();
      assertThat(pool.awaitTermination(1, TimeUnit.MINUTES)).isTrue();
    }
    assertThat(database.reads.get()).isLessThan(THREADS * ROUNDS * TRANSACTIONS_A_ROUND * 2);
  }

  private Void work(Random random, CyclicBarrier atRest) throws Exception {
    for (int round = 0; round < ROUNDS; round++) {
      for (int n = 0; n < TRANSACTIONS_A_ROUND; n++) {
        try {
          transact(random);
        } finally {
          endTransaction();
        }
        read(random.nextInt(ITEMS));
      }
      atRest.await(60, TimeUnit.SECONDS);
    }
    return null;
  }

  private void transact(Random random) throws Exception {
    Map<Integer, Integer> own = new HashMap<>();
    jta.begin();
    // Rows are locked in their order, so that the database sees no deadlock.
    for (int item = 0; item < ITEMS; item++) {
      while (random.nextInt(4) == 0) {
        database.readForUpdate(item);
        own.put(item, lastPrice.incrementAndGet());
        CHANGES.get(random.nextInt(CHANGES.size())).make(item, own.get(item));
        if (random.nextBoolean()) {
          assertThat(prices.find(item)).isEqualTo(own.get(item));
        }
      }
      if (!own.containsKey(item) && random.nextInt(3) == 0) {
        read(item);
      }
    }
    if (random.nextInt(3) == 0) {
      jta.rollback();
    } else {
      committed.addAll(own.values());
      jta.commit();
      own.forEach((item, price) -> published.accumulateAndGet(item, price, Math::max));
    }
  }

  private void read(int item) {
    int floor = published.get(item);
    int price = prices.find(item);
    assertThat(committed.contains(price)).as("%s is committed", price).isTrue();
    assertThat(price).isGreaterThanOrEqualTo(floor);
  }

  private static void compareWithDatabase() {
    for (int item = 0; item < ITEMS; item++) {
      assertThat(app.cache("prices").get(App.key(item))).isIn(null, database.readForUpdate(item));
    }
  }
}
