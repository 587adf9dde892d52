package dev.satsuma.cache;

import static org.assertj.core.api.Assertions.assertThat;

import dev.satsuma.cache.internal.Lifetimes;
import dev.satsuma.cache.internal.claim.OwnedLatch;
import dev.satsuma.cache.internal.engine.Engine;
import dev.satsuma.cache.internal.engine.EngineOptions;
import dev.satsuma.cache.internal.expiry.ExpiryRule;
import dev.satsuma.cache.internal.load.RefreshPolicy;
import dev.satsuma.cache.internal.notification.Observer;
import dev.satsuma.cache.internal.segment.Structure;
import dev.satsuma.cache.internal.view.LoaderAdapter;
import dev.satsuma.cache.internal.view.LoaderCache;
import dev.satsuma.cache.internal.view.StatsCounter;
import dev.satsuma.testing.Await;
import dev.satsuma.testing.FakeTicker;
import dev.satsuma.testing.Logs;
import dev.satsuma.testing.Task;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentMap;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicLongArray;
import java.util.concurrent.atomic.AtomicReference;
import java.util.concurrent.atomic.LongAdder;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/**
 * Many threads mix every operation with eviction, expiry, an executor that stalls, and callbacks
 * that throw or use the cache. The system property {@code satsuma.stress.seconds} sets the length
 * of the whole run.
 */
class StressTest {
  private static final int KEYS = 1024;
  private static final int THREADS = 8;
  private static final long MAXIMUM = 600;

  enum Setup {
    STRIPED_LRU,
    ADAPTIVE_WITH_BLOCKING_LISTENER,
    EXACT_LRU,
    WITH_TIME_LIMIT_AND_STALE_VALUES
  }

  private static final class Planned extends RuntimeException {
    private static final long serialVersionUID = 1;

    Planned() {
      super(null, null, false, false);
    }
  }

  private static final class PlannedError extends Error {
    private static final long serialVersionUID = 1;

    PlannedError() {
      super(null, null, false, false);
    }
  }

  private static final class Value {
    static final long WRITTEN = Long.MAX_VALUE;

    final int key;

    /** The source's version that a loader read, or {@link #WRITTEN}. */
    final long version;

    /** Its length gives the weight. It makes a leak of values fill a small heap soon. */
    final byte[] ballast = new byte[ThreadLocalRandom.current().nextInt(1024)];

    final AtomicBoolean reported = new AtomicBoolean();
    volatile boolean loadStored;
    volatile long expiredFrom = Long.MAX_VALUE;

    Value(int key, long version) {
      this.key = key;
      this.version = version;
    }
  }

  private final FakeTicker ticker = new FakeTicker(0);
  private final AtomicLongArray source = new AtomicLongArray(KEYS);

  /** Each key's newest version whose invalidation has returned. */
  private final AtomicLongArray invalidated = new AtomicLongArray(KEYS);

  private final LongAdder operations = new LongAdder();
  private final LongAdder stored = new LongAdder();
  private final Map<RemovalCause, LongAdder> reported = new ConcurrentHashMap<>();
  private final AtomicReference<Throwable> fault = new AtomicReference<>();
  private final ExecutorService pool =
      new ThreadPoolExecutor(2, 2, 0, TimeUnit.SECONDS, new ArrayBlockingQueue<>(64));

  /** Apart from the pool, whose loaders may be waiting for these stages. */
  private final ExecutorService stages = Executors.newSingleThreadExecutor();

  private LoadingCache<Integer, Value> cache;
  private volatile boolean calm;
  private boolean answersStale;

  @ParameterizedTest
  @EnumSource
  void afterwardsTheStructureIsValidAndEachValueThatLeftHasOneNotice(Setup setup) throws Exception {
    long nanos =
        TimeUnit.SECONDS.toNanos(Long.getLong("satsuma.stress.seconds", 3)) / Setup.values().length;
    cache = build(setup);
    try (Logs logs = Logs.capture()) {
      long start = System.nanoTime();
      BooleanSupplier over =
          () ->
              fault.get() != null
                  || (System.nanoTime() - start > nanos && operations.sum() > 20_000);
      List<Task<Void>> workers =
          Stream.generate(() -> Task.run(() -> work(over))).limit(THREADS).toList();
      while (!over.getAsBoolean()) {
        long before = operations.sum();
        Await.until(
            "the workers get on", () -> operations.sum() > before + 10_000 || over.getAsBoolean());
      }
      workers.forEach(Task::join);
      calm = true;
      stages.shutdown();
      pool.shutdown();
      assertThat(pool.awaitTermination(30, TimeUnit.SECONDS)).isTrue();
      logs.thrown().forEach(this::expectPlanned);
    }
    if (fault.get() != null) {
      throw new AssertionError(fault.get());
    }
    Structure.validateOnceIdle(cache);
    System.out.printf(
        "%s: %s operations, %s values stored, notices %s, %d entries left%n",
        setup, operations, stored, new TreeMap<>(reported), cache.size());
    assertThat(reported)
        .containsOnlyKeys(
            RemovalCause.EXPLICIT, RemovalCause.REPLACED, RemovalCause.EXPIRED, RemovalCause.SIZE);
    assertThat(cache.asMap().values()).noneMatch(value -> value.reported.get());
    assertThat(reported.values().stream().mapToLong(LongAdder::sum).sum() + cache.size())
        .isEqualTo(stored.sum());
  }

  /** Goes beneath the builder, since only an observer learns whether a loaded value was stored. */
  private LoadingCache<Integer, Value> build(Setup setup) {
    StatsCounter stats = new StatsCounter.Recording();
    LoaderAdapter<Integer, Value> loader = LoaderAdapter.of(new Source(), stats);
    EngineOptions<Integer, Value> options = new EngineOptions<>();
    options.ticker = ticker;
    options.maximum = MAXIMUM;
    options.concurrencyLevel = setup == Setup.EXACT_LRU ? 1 : 4;
    options.weigher = (key, value) -> sometimesThrow(value.ballast.length % 5);
    options.refreshAfterWrite = Duration.ofMillis(200).toNanos();
    options.reloader = loader.reloader();
    options.loadExecutor = pool;
    options.refreshExecutor = pool;
    if (setup != Setup.EXACT_LRU) {
      options.refreshPlacement = RefreshPolicy.Placement.EXECUTOR;
    }
    options.observer = new Witness(setup == Setup.ADAPTIVE_WITH_BLOCKING_LISTENER);
    if (setup == Setup.ADAPTIVE_WITH_BLOCKING_LISTENER) {
      options.eviction = Eviction.ADAPTIVE;
      options.lifetimes =
          new ExpiryRule<Integer, Value>(
              (key, value) ->
                  sometimesThrow(
                      Duration.ofMillis(
                          value.ballast.length + (value.version == Value.WRITTEN ? 0 : 1))));
    } else {
      options.expireAfterAccess = Duration.ofMillis(700).toNanos();
      options.expireAfterWrite = setup == Setup.EXACT_LRU ? Lifetimes.FOREVER : 1_000_000_000;
    }
    if (setup == Setup.WITH_TIME_LIMIT_AND_STALE_VALUES) {
      answersStale = true;
      options.loadTimeout = Duration.ofMillis(2).toNanos();
      options.staleIfError = Duration.ofSeconds(2).toNanos();
      options.expiryJitter = 0.2;
      options.refreshBatch = 4;
      options.bulkReloader = loader.bulk(problem -> {});
    }
    return new LoaderCache<>(new Engine<>(options), stats, loader);
  }

  private final class Source implements CacheLoader<Integer, Value> {
    @Override
    public Value load(Integer key) throws Exception {
      Value value = new Value(key, source.get(key));
      if (oneIn(20)) {
        cache.get(anyKey());
      }
      return sometimesThrow(value);
    }

    @Override
    public Map<Integer, Value> loadAll(Iterable<? extends Integer> keys) {
      int extra = anyKey();
      Map<Integer, Value> values =
          new HashMap<>(Map.of(extra, new Value(extra, source.get(extra))));
      keys.forEach(key -> values.put(key, new Value(key, source.get(key))));
      return sometimesThrow(values);
    }
  }

  private final class Witness implements Observer<Integer, Value> {
    private final boolean blocking;

    Witness(boolean blocking) {
      this.blocking = blocking;
    }

    @Override
    public boolean wants(RemovalCause cause) {
      return true;
    }

    @Override
    public boolean blocksKeys() {
      return blocking;
    }

    @Override
    public Runnable announceLoad(Integer key, Value old, Value value) {
      value.loadStored = true;
      stored.increment();
      return null;
    }

    @Override
    public void removed(RemovalNotification<Integer, Value> notice) {
      Value value = notice.getValue();
      expect(!value.reported.getAndSet(true), "a value was reported twice");
      expect(value.version == Value.WRITTEN || value.loadStored, "a discarded load was reported");
      reported.computeIfAbsent(notice.getCause(), cause -> new LongAdder()).increment();
      if (sometimesThrow(oneIn(30))) {
        cache.invalidate(anyKey());
      }
    }
  }

  private void work(BooleanSupplier over) {
    while (!over.getAsBoolean()) {
      try {
        operate(anyKey());
      } catch (Throwable e) {
        expectPlanned(e);
      }
      ticker.advance(Duration.ofNanos(300_000));
      operations.increment();
    }
  }

  private void operate(int key) throws Exception {
    long floor = invalidated.get(key);
    long now = ticker.read();
    Consumer<Value> check =
        value -> {
          expect(value == null || value.key == key, "a value of another key was returned");
          expect(value == null || value.version >= floor, "a load outlived an invalidation");
          expect(
              value == null || answersStale || now < value.expiredFrom,
              "an expired value was returned");
        };
    Value fresh = new Value(key, Value.WRITTEN);
    ConcurrentMap<Integer, Value> map = cache.asMap();
    switch (ThreadLocalRandom.current().nextInt(19)) {
      case 0 -> check.accept(cache.getAll(List.of(anyKey(), key, anyKey())).get(key));
      case 1 -> check.accept(oneIn(4) ? cache.getAsync(key).get() : cache.getIfPresent(key));
      case 2 -> cache.refresh(key);
      case 3 -> {
        long version = source.incrementAndGet(key);
        if (oneIn(2000)) {
          cache.invalidateAll();
        } else if (oneIn(50)) {
          cache.invalidateIf((k, value) -> k == key);
        } else {
          cache.invalidate(key);
        }
        invalidated.accumulateAndGet(key, version, Math::max);
      }
      case 4 -> {
        check.accept(map.put(key, fresh));
        stored.increment();
      }
      case 5 -> {
        cache.put(key, fresh, Duration.ofMillis(20));
        fresh.expiredFrom = ticker.read() + 20_000_000;
        stored.increment();
      }
      case 6 -> countIf(map.putIfAbsent(key, fresh) == null);
      case 7 -> countIf(map.replace(key, map.get(key), fresh));
      case 8 -> countIf(map.computeIfAbsent(key, k -> sometimesThrow(fresh)) == fresh);
      case 9 ->
          countIf(
              map.computeIfPresent(key, (k, old) -> sometimesThrow(oneIn(4) ? null : fresh))
                  == fresh);
      case 10 ->
          countIf(
              map.compute(
                      key,
                      (k, old) -> {
                        check.accept(old);
                        if (oneIn(10)) {
                          cache.getUnchecked(anyKey());
                        }
                        return sometimesThrow(fresh);
                      })
                  == fresh);
      case 11 -> {
        if (oneIn(200)) {
          cache.cleanUp();
          cache.policy().setMaximum(oneIn(3) ? MAXIMUM / 4 : MAXIMUM);
        }
      }
      case 12 -> {
        // A stage that uses the cache, on whichever thread completes it.
        var all = cache.getAllAsync(List.of(key, anyKey()));
        check.accept(
            all.whenComplete((values, failure) -> cache.invalidate(anyKey())).get().get(key));
      }
      case 13 ->
          check.accept(
              cache
                  .getAsyncFrom(
                      key,
                      () ->
                          CompletableFuture.supplyAsync(
                              () -> sometimesThrow(new Value(key, source.get(key))), stages))
                  .get());
      case 14 -> {
        if (oneIn(100)) {
          pool.execute(() -> LockSupport.parkNanos(3_000_000));
        }
      }
      default -> check.accept(cache.get(key));
    }
  }

  private void countIf(boolean wasStored) {
    stored.add(wasStored ? 1 : 0);
  }

  @SuppressWarnings("ThreadPriorityCheck") // Yielding varies the interleavings on few cores.
  private <T> T sometimesThrow(T result) {
    if (oneIn(50)) {
      throw new Planned();
    } else if (oneIn(200)) {
      throw new PlannedError();
    } else if (oneIn(50)) {
      Thread.yield();
    }
    return result;
  }

  private boolean oneIn(int odds) {
    return !calm && ThreadLocalRandom.current().nextInt(odds) == 0;
  }

  /** Half of all operations fall on a few keys, so that they meet. */
  private static int anyKey() {
    ThreadLocalRandom random = ThreadLocalRandom.current();
    return random.nextInt(random.nextBoolean() ? 8 : KEYS);
  }

  private void expectPlanned(Throwable failure) {
    Throwable root = failure;
    while (root.getCause() != null) {
      root = root.getCause();
    }
    if (!(root instanceof Planned
        || root instanceof PlannedError
        || (answersStale
            && (root instanceof TimeoutException || root instanceof InterruptedException))
        || root instanceof OwnedLatch.CycleException
        || root instanceof RejectedExecutionException)) {
      fault.compareAndSet(null, failure);
    }
  }

  private void expect(boolean condition, String otherwise) {
    if (!condition) {
      fault.compareAndSet(null, new AssertionError(otherwise));
    }
  }
}
