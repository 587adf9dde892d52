package dev.satsuma.cache.internal.engine;

import dev.satsuma.cache.ClockMode;
import dev.satsuma.cache.Eviction;
import dev.satsuma.cache.Ticker;
import dev.satsuma.cache.Weigher;
import dev.satsuma.cache.internal.Lifetimes;
import dev.satsuma.cache.internal.Loader;
import dev.satsuma.cache.internal.concurrent.Scheduler;
import dev.satsuma.cache.internal.concurrent.WorkerPool;
import dev.satsuma.cache.internal.expiry.Backoff;
import dev.satsuma.cache.internal.expiry.Clock;
import dev.satsuma.cache.internal.load.RefreshPolicy;
import dev.satsuma.cache.internal.notification.Observer;
import dev.satsuma.cache.internal.segment.StalePolicy;
import dev.satsuma.cache.internal.sizing.ExpiryModel;
import dev.satsuma.cache.internal.sizing.HitRateEstimator;
import dev.satsuma.cache.internal.sizing.Pacer;
import dev.satsuma.cache.internal.sizing.SizedCache;
import dev.satsuma.cache.internal.table.References;
import dev.satsuma.cache.internal.tier.LowerTier;
import java.time.Duration;
import java.util.Map;
import java.util.OptionalLong;
import java.util.Set;
import java.util.concurrent.Executor;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/** What an engine is built from. The caller has checked each value, and how they combine. */
public final class EngineOptions<K, V> {
  public static final long UNBOUNDED = -1;

  public long maximum = UNBOUNDED;
  public @Nullable Weigher<? super K, ? super V> weigher;
  public Eviction eviction = Eviction.LRU;

  /** Whether to estimate the hit rates of other bounds. It needs a bound, and no lower tier. */
  public boolean sizing;

  public int initialCapacity;

  /** Zero leaves the number of segments to the engine. */
  public int concurrencyLevel;

  public boolean weakKeys;
  public References.Strength values = References.Strength.STRONG;
  public Ticker ticker = Ticker.systemTicker();
  public ClockMode clock = ClockMode.EXACT;
  public Lifetimes<K, V> lifetimes = Lifetimes.eternal();
  public long expireAfterWrite = Lifetimes.FOREVER;
  public long expireAfterAccess = Lifetimes.FOREVER;
  public long refreshAfterWrite = Lifetimes.FOREVER;

  /** The longest pause after failed refreshes or loads; negative for the default of each. */
  public long refreshBackoff = -1;

  /** Gives a new value for a key and its old value. */
  public @Nullable Loader<Map.Entry<K, V>, V> reloader;

  /** Gives new values for up to {@link #refreshBatch} keys. If it is set, the executor uses it. */
  public @Nullable Loader<Set<K>, Map<K, V>> bulkReloader;

  public int refreshBatch = 1;
  public RefreshPolicy.Placement refreshPlacement = RefreshPolicy.Placement.CALLER;
  public RefreshPolicy.OnMissing refreshOnMissing = RefreshPolicy.OnMissing.KEEP;
  public long loadTimeout = Lifetimes.FOREVER;

  /** How long an expired value may stand in for a failed load; zero for never. */
  public long staleIfError;

  /** The greatest share, from 0 to 1, by which a lifetime is shortened. */
  public double expiryJitter;

  /** Whether a bulk load's entries for keys that it was not asked for are stored. */
  public boolean storesExtras = true;

  /** The words by which an error refers to the cache. */
  public String description = "The cache";

  /** The threads for whatever has no executor. */
  public WorkerPool workers = WorkerPool.shared();

  /** Runs blocking loaders for asynchronous callers; null for the workers. */
  public @Nullable Executor loadExecutor;

  /** Runs refreshes in the background; null for the workers. */
  public @Nullable Executor refreshExecutor;

  /** Keeps time limits and gathers refreshes; null for the workers' timer. */
  public @Nullable Scheduler scheduler;

  public Observer<K, V> observer = new Observer<>() {};

  /** Takes the entries that would be evicted. It needs strong keys and values. */
  public @Nullable LowerTier<K, V> lowerTier;

  /** Returns a duration's nanoseconds, or forever if there is none. */
  public static long orForever(@Nullable Duration duration) {
    return duration == null ? Lifetimes.FOREVER : Lifetimes.nanos(duration);
  }

  /** Copies the options that do not depend on the types of keys and values. */
  public <K1, V1> EngineOptions<K1, V1> copyUntyped() {
    EngineOptions<K1, V1> copy = new EngineOptions<>();
    copy.maximum = maximum;
    copy.eviction = eviction;
    copy.sizing = sizing;
    copy.initialCapacity = initialCapacity;
    copy.concurrencyLevel = concurrencyLevel;
    copy.weakKeys = weakKeys;
    copy.values = values;
    copy.ticker = ticker;
    copy.clock = clock;
    copy.expireAfterWrite = expireAfterWrite;
    copy.expireAfterAccess = expireAfterAccess;
    copy.refreshAfterWrite = refreshAfterWrite;
    copy.refreshBackoff = refreshBackoff;
    copy.refreshBatch = refreshBatch;
    copy.loadTimeout = loadTimeout;
    copy.staleIfError = staleIfError;
    copy.expiryJitter = expiryJitter;
    copy.loadExecutor = loadExecutor;
    copy.refreshExecutor = refreshExecutor;
    copy.scheduler = scheduler;
    return copy;
  }

  /** Room beyond a bound on the number of entries would never be used. */
  int expectedSize() {
    return maximum == UNBOUNDED || weigher != null
        ? initialCapacity
        : (int) Math.min(initialCapacity, maximum);
  }

  OptionalLong bound() {
    return maximum == UNBOUNDED ? OptionalLong.empty() : OptionalLong.of(maximum);
  }

  @Nullable HitRateEstimator estimator(Clock time, LongSupplier entries) {
    if (!sizing) {
      return null;
    }
    ExpiryModel expiry =
        new ExpiryModel(
            lifetimes, expireAfterWrite, expireAfterAccess, refreshAfterWrite, expiryJitter);
    SizedCache real = new SizedCache(description, maximum, eviction, entries);
    return new HitRateEstimator(real, expiry, time, new Pacer());
  }

  RefreshPolicy<K, V> refreshPolicy() {
    Backoff backoff = new Backoff(refreshBackoff < 0 ? refreshAfterWrite : refreshBackoff);
    int batchSize = bulkReloader == null ? 1 : refreshBatch;
    return new RefreshPolicy<>(
        reloader, bulkReloader, batchSize, backoff, refreshPlacement, refreshOnMissing);
  }

  /** By default a source is tried several times within the grace, and soon after it recovers. */
  @Nullable StalePolicy stalePolicy() {
    Backoff backoff =
        refreshBackoff < 0 ? Backoff.forStaleValues(staleIfError) : new Backoff(refreshBackoff);
    return staleIfError == 0 ? null : new StalePolicy(staleIfError, backoff);
  }

  /** A coarse reading needs a timer on the ticker's time, and the workers' keeps the system's. */
  boolean hasCoarseClock() {
    return clock == ClockMode.COARSE && (scheduler != null || ticker.equals(Ticker.systemTicker()));
  }

  boolean isExact() {
    return maximum != UNBOUNDED && (concurrencyLevel == 1 || maximum < 64);
  }

  /** Left to itself, the engine gives each segment enough entries to judge their order by. */
  int segmentCount() {
    if (isExact()) {
      return 1;
    } else if (concurrencyLevel > 0) {
      return Integer.highestOneBit(2 * Math.min(concurrencyLevel, 256) - 1);
    }
    int wanted = Math.min(64, Math.max(16, 4 * Runtime.getRuntime().availableProcessors()));
    long affordable = maximum == UNBOUNDED ? wanted : Math.max(1, maximum / 1024);
    return Integer.highestOneBit((int) Math.min(wanted, affordable));
  }
}
