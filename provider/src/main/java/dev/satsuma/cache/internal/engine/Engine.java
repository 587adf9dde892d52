package dev.satsuma.cache.internal.engine;

import dev.satsuma.cache.Policy;
import dev.satsuma.cache.RemovalCause;
import dev.satsuma.cache.internal.claim.WaitGroup;
import dev.satsuma.cache.internal.claim.WriteWatchList;
import dev.satsuma.cache.internal.concurrent.ContextClassLoaders;
import dev.satsuma.cache.internal.concurrent.Scheduler;
import dev.satsuma.cache.internal.concurrent.WorkerPool;
import dev.satsuma.cache.internal.eviction.AdaptivePolicy;
import dev.satsuma.cache.internal.eviction.EvictionPolicy;
import dev.satsuma.cache.internal.eviction.ExactLru;
import dev.satsuma.cache.internal.eviction.GenerationalLru;
import dev.satsuma.cache.internal.expiry.Clock;
import dev.satsuma.cache.internal.expiry.CoarseClock;
import dev.satsuma.cache.internal.expiry.ExpiryCalculator;
import dev.satsuma.cache.internal.expiry.Jitter;
import dev.satsuma.cache.internal.expiry.NextExpiry;
import dev.satsuma.cache.internal.load.AsyncLoader;
import dev.satsuma.cache.internal.load.BlockingLoader;
import dev.satsuma.cache.internal.load.LoadContext;
import dev.satsuma.cache.internal.load.LoaderRunner;
import dev.satsuma.cache.internal.load.Refresher;
import dev.satsuma.cache.internal.load.UnclaimedLoader;
import dev.satsuma.cache.internal.notification.NoticeDispatcher;
import dev.satsuma.cache.internal.operation.BoundPolicy;
import dev.satsuma.cache.internal.operation.ClaimAcquirer;
import dev.satsuma.cache.internal.operation.Invalidator;
import dev.satsuma.cache.internal.operation.Reader;
import dev.satsuma.cache.internal.operation.TierOperations;
import dev.satsuma.cache.internal.operation.Writer;
import dev.satsuma.cache.internal.segment.NodeFactory;
import dev.satsuma.cache.internal.segment.SegmentContext;
import dev.satsuma.cache.internal.segment.TotalWeight;
import dev.satsuma.cache.internal.segment.ValuePreparer;
import dev.satsuma.cache.internal.segmentset.Cleaner;
import dev.satsuma.cache.internal.segmentset.Evictor;
import dev.satsuma.cache.internal.segmentset.KeyLocker;
import dev.satsuma.cache.internal.segmentset.Maintenance;
import dev.satsuma.cache.internal.segmentset.SegmentSet;
import dev.satsuma.cache.internal.sizing.HitRateEstimator;
import dev.satsuma.cache.internal.table.Node;
import dev.satsuma.cache.internal.table.References;
import dev.satsuma.cache.internal.table.Table;
import dev.satsuma.cache.internal.tier.HeapTier;
import java.util.concurrent.Executor;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * The cache under both APIs. This class only builds the layers, each from those before it, and
 * hands out the operations. Nothing in them refers back to it.
 *
 * <p>Keys hash to segments. A hit searches its segment's table without a lock. An overwrite that
 * changes only the value takes no lock either, and any other plain write locks the segment briefly.
 * Whatever runs user code claims the key, unlocks, runs the code, and locks again to commit if the
 * claim still stands. A load or refresh takes a claim that a write cancels, and a compute one that
 * a write waits for. Listeners are called after every claim of the call is released. No thread
 * holds two segment locks, or one while it waits for a claim.
 */
public final class Engine<K, V> {
  /** Notices and timeouts have threads apart from users' stages, which may block for long. */
  private static final int BACKGROUND_THREADS = 16;

  private static final int CALLBACK_THREADS = 256;

  private final References<K, V> references;
  private final SegmentSet<K, V> segments;
  private final WaitGroup waits;
  private final Cleaner<K, V> cleaner;
  private final Reader<K, V> reader;
  private final Writer<K, V> writer;
  private final ClaimAcquirer<K, V> claims;
  private final BlockingLoader<K, V> loads;
  private final AsyncLoader<K, V> asyncLoads;
  private final UnclaimedLoader<K> unclaimedLoads;
  private final Refresher<K, V> refresher;
  private final Invalidator<K, V> invalidator;
  private final Policy<K> policy;
  private final HeapTier<K, V> heapTier;

  public Engine(EngineOptions<K, V> options) {
    // Layers 1 and 2: the data structures, and the segments that guard them.
    WorkerPool workers = options.workers;
    Table<Node>[] tables = newTables(options);
    Clock clock = Clock.of(options.ticker);
    HitRateEstimator estimator = options.estimator(clock, () -> Table.sizeOf(tables));
    SegmentContext<K, V> context = newContext(options, tables, clock, estimator);
    references = context.references();
    waits = new WaitGroup(options.description);
    NoticeDispatcher dispatcher = new NoticeDispatcher(executor(null, workers, BACKGROUND_THREADS));
    ValuePreparer<K, V> preparer = new ValuePreparer<>(options.weigher, context.expiry().rule());

    Scheduler scheduler = scheduler(options.scheduler, workers);
    CoarseClock coarseClock =
        options.hasCoarseClock() ? CoarseClock.on(clock, scheduler) : CoarseClock.off(clock);

    // Layer 3: the set of segments.
    segments = new SegmentSet<>(tables, context);
    cleaner = new Cleaner<>(segments, context, coarseClock, dispatcher);
    Evictor<K, V> evictor =
        new Evictor<>(segments, context.weight(), context.evictionPolicy(), cleaner);
    Maintenance<K, V> maintenance = new Maintenance<>(evictor, cleaner, dispatcher);
    KeyLocker<K, V> locker = new KeyLocker<>(dispatcher, waits);

    // Layer 4: the operations.
    LoaderRunner runner =
        new LoaderRunner(
            options.loadTimeout,
            workers,
            scheduler,
            executor(null, workers, BACKGROUND_THREADS),
            waits);
    LoadContext<K, V> loadContext =
        new LoadContext<>(
            segments,
            references,
            preparer,
            maintenance,
            dispatcher,
            context.watches(),
            options.observer,
            waits,
            options.storesExtras);
    loads = new BlockingLoader<>(loadContext, runner);
    Executor loadExecutor = executor(options.loadExecutor, workers, WorkerPool.LOAD_THREADS);
    unclaimedLoads = new UnclaimedLoader<>(loadContext, runner, loadExecutor);
    asyncLoads =
        new AsyncLoader<>(
            loadContext, runner, loadExecutor, workers.newBoundedExecutor(CALLBACK_THREADS));
    refresher =
        new Refresher<>(
            loadContext,
            options.refreshPolicy(),
            locker,
            loads,
            asyncLoads,
            runner,
            scheduler,
            executor(options.refreshExecutor, workers, WorkerPool.REFRESH_THREADS));
    reader = new Reader<>(segments, context, coarseClock, cleaner, dispatcher, refresher);
    claims =
        new ClaimAcquirer<>(segments, context, preparer, locker, maintenance, dispatcher, waits);
    writer =
        new Writer<>(segments, context, preparer, locker, cleaner, maintenance, dispatcher, claims);
    invalidator = new Invalidator<>(segments, context, locker, claims, dispatcher, waits);
    heapTier = new TierOperations<>(segments, context, preparer, reader, evictor, dispatcher);
    policy =
        new BoundPolicy<>(
            segments,
            context,
            options.weigher != null,
            evictor,
            invalidator,
            dispatcher,
            estimator);
  }

  private static Table<Node>[] newTables(EngineOptions<?, ?> options) {
    @SuppressWarnings("unchecked") // It is filled with tables of this type.
    Table<Node>[] tables = (Table<Node>[]) new Table<?>[options.segmentCount()];
    for (int i = 0; i < tables.length; i++) {
      tables[i] = new Table<>(options.expectedSize() / tables.length, options.weakKeys);
    }
    return tables;
  }

  private static <K, V> SegmentContext<K, V> newContext(
      EngineOptions<K, V> options,
      Table<Node>[] tables,
      Clock clock,
      @Nullable HitRateEstimator estimator) {
    References<K, V> references = new References<>(options.weakKeys, options.values);
    ExpiryCalculator<K, V> expiry =
        new ExpiryCalculator<>(
            clock,
            estimator == null
                ? options.lifetimes
                : estimator.watch(options.lifetimes, references::hash),
            options.expireAfterWrite,
            options.expireAfterAccess,
            options.refreshAfterWrite,
            Jitter.upTo(options.expiryJitter));
    TotalWeight weight = new TotalWeight(options.bound());
    boolean lockFreeWrites =
        options.weigher == null
            && options.lowerTier == null
            && references.hasStrongValues()
            && !expiry.refreshes()
            && !expiry.expires()
            && !options.observer.wants(RemovalCause.REPLACED);
    return new SegmentContext<>(
        references,
        new NodeFactory<>(references, expiry, weight, options.weigher),
        clock,
        expiry,
        new NextExpiry(),
        newEvictionPolicy(options, tables.length),
        weight,
        new WriteWatchList(),
        options.observer,
        lockFreeWrites,
        options.lowerTier,
        options.stalePolicy(),
        estimator);
  }

  private static EvictionPolicy newEvictionPolicy(EngineOptions<?, ?> options, int segments) {
    if (options.maximum == EngineOptions.UNBOUNDED) {
      return new EvictionPolicy();
    }
    return switch (options.eviction) {
      case LRU -> options.isExact() ? new ExactLru() : new GenerationalLru(segments);
      case ADAPTIVE -> new AdaptivePolicy(segments);
    };
  }

  /** Returns the given executor, or else workers that take their submitter's class loader. */
  private static Executor executor(@Nullable Executor given, WorkerPool workers, int threads) {
    return given != null
        ? given
        : ContextClassLoaders.propagating(workers.newBoundedExecutor(threads));
  }

  private static Scheduler scheduler(@Nullable Scheduler given, WorkerPool workers) {
    if (given != null) {
      return given;
    }
    return (task, nanos) -> {
      Runnable bound =
          ContextClassLoaders.bind(Thread.currentThread().getContextClassLoader(), task);
      return workers.timer().schedule(bound, nanos, TimeUnit.NANOSECONDS);
    };
  }

  public References<K, V> references() {
    return references;
  }

  public Reader<K, V> reader() {
    return reader;
  }

  public Writer<K, V> writer() {
    return writer;
  }

  public ClaimAcquirer<K, V> claims() {
    return claims;
  }

  public BlockingLoader<K, V> loads() {
    return loads;
  }

  public AsyncLoader<K, V> asyncLoads() {
    return asyncLoads;
  }

  public UnclaimedLoader<K> unclaimedLoads() {
    return unclaimedLoads;
  }

  public Refresher<K, V> refresher() {
    return refresher;
  }

  public Invalidator<K, V> invalidator() {
    return invalidator;
  }

  public HeapTier<K, V> heapTier() {
    return heapTier;
  }

  public Policy<K> policy() {
    return policy;
  }

  /** Returns the number of entries, dead ones included and stale values not. */
  public long size() {
    return segments.size();
  }

  public void cleanUp() {
    cleaner.cleanUp();
  }

  /** Ends every wait, and removes every entry that is not held. It waits for no one. */
  public void close() {
    waits.close();
    invalidator.discard();
  }
}
