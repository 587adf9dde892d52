package dev.satsuma.cache;

import static java.util.Objects.requireNonNull;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import dev.satsuma.cache.internal.Checks;
import dev.satsuma.cache.internal.Lifetimes;
import dev.satsuma.cache.internal.concurrent.ContextClassLoaders;
import dev.satsuma.cache.internal.concurrent.Scheduler;
import dev.satsuma.cache.internal.engine.Engine;
import dev.satsuma.cache.internal.engine.EngineOptions;
import dev.satsuma.cache.internal.expiry.ExpiryRule;
import dev.satsuma.cache.internal.expiry.Sweeps;
import dev.satsuma.cache.internal.load.RefreshPolicy;
import dev.satsuma.cache.internal.size.SizeEstimator;
import dev.satsuma.cache.internal.spec.ByteSizes;
import dev.satsuma.cache.internal.table.References;
import dev.satsuma.cache.internal.view.ListenerObserver;
import dev.satsuma.cache.internal.view.LoaderAdapter;
import dev.satsuma.cache.internal.view.LoaderCache;
import dev.satsuma.cache.internal.view.ManualCache;
import dev.satsuma.cache.internal.view.StatsCounter;
import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.time.Duration;
import java.util.Collections;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.Executor;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * Builds a {@link Cache} or {@link LoadingCache}. By default it is unbounded, eternal and holds its
 * entries strongly.
 *
 * <p>Setting an option twice ({@link #recordStats} aside), or two options that conflict, throws
 * {@code IllegalStateException}; a negative value throws {@code IllegalArgumentException}.
 */
@SuppressWarnings("exports") // The annotations are not needed to use this type.
public final class CacheBuilder<K, V> {
  private static final Logger LOG = System.getLogger(CacheBuilder.class.getName());

  private static final List<List<String>> CONFLICTS =
      List.of(
          List.of("maximumSize", "maximumWeight"),
          List.of("maximumSize", "weigher"),
          List.of("maximumBytes", "maximumSize"),
          List.of("maximumBytes", "maximumWeight"),
          List.of("maximumBytes", "weigher"),
          List.of("weakValues", "softValues"),
          List.of("expireAfter", "expireAfterWrite"),
          List.of("expireAfter", "expireAfterAccess"),
          List.of("removalListener", "blockingRemovalListener"));

  private final Set<String> chosen = new LinkedHashSet<>();

  /** The options that do not depend on the types of keys and values. */
  private final EngineOptions<K, V> plain = new EngineOptions<>();

  private @Nullable Weigher<? super K, ? super V> weigher;
  private @Nullable Expiry<? super K, ? super V> expiry;
  private @Nullable RemovalListener<? super K, ? super V> listener;
  private @Nullable ScheduledExecutorService scheduler;

  /** A spec may leave a weigher without a use, which the program that adds one cannot know. */
  private boolean fromSpec;

  private CacheBuilder() {}

  /** Returns a builder with no option set. */
  public static CacheBuilder<Object, Object> newBuilder() {
    return new CacheBuilder<>();
  }

  /** Returns a builder with the options of a spec such as {@code "maximumSize=100,weakKeys"}. */
  public static CacheBuilder<Object, Object> from(String spec) {
    return from(CacheBuilderSpec.parse(spec));
  }

  /** Returns a builder with the spec's options. */
  public static CacheBuilder<Object, Object> from(CacheBuilderSpec spec) {
    CacheBuilder<Object, Object> builder = spec.toCacheBuilder();
    builder.fromSpec = true;
    return builder;
  }

  /** Makes room for this many entries from the start. */
  @CanIgnoreReturnValue
  public CacheBuilder<K, V> initialCapacity(int initialCapacity) {
    Checks.notNegative(initialCapacity, "initialCapacity");
    choose("initialCapacity").initialCapacity = initialCapacity;
    return this;
  }

  /**
   * Sets the number of segments, each of which has its own lock for writers. With 1, eviction is
   * exact LRU, at some cost to concurrent reads. The default suits most caches.
   */
  @CanIgnoreReturnValue
  public CacheBuilder<K, V> concurrencyLevel(int concurrencyLevel) {
    Checks.positive(concurrencyLevel, "concurrencyLevel");
    choose("concurrencyLevel").concurrencyLevel = concurrencyLevel;
    return this;
  }

  /** Bounds the number of entries in the whole cache. Nothing is evicted below it. */
  @CanIgnoreReturnValue
  public CacheBuilder<K, V> maximumSize(long maximumSize) {
    Checks.notNegative(maximumSize, "maximumSize");
    choose("maximumSize").maximum = maximumSize;
    return this;
  }

  /**
   * Bounds the total {@linkplain #weigher weight}. An entry that alone is heavier than that is
   * evicted at once, and no other entry with it.
   */
  @CanIgnoreReturnValue
  public CacheBuilder<K, V> maximumWeight(long maximumWeight) {
    Checks.notNegative(maximumWeight, "maximumWeight");
    choose("maximumWeight").maximum = maximumWeight;
    return this;
  }

  /**
   * Bounds the heap that the entries take: their keys, their values and all that those refer to. An
   * entry's size is estimated when it is stored, from its fields and not through its methods. An
   * object that several entries refer to is counted for each.
   */
  @CanIgnoreReturnValue
  public CacheBuilder<K, V> maximumBytes(long maximumBytes) {
    Checks.notNegative(maximumBytes, "maximumBytes");
    choose("maximumBytes").maximum = maximumBytes;
    return this;
  }

  /**
   * Like {@link #maximumBytes(long)}, for a size such as {@code "64MB"} or a share of the maximum
   * heap such as {@code "10%"}.
   */
  @CanIgnoreReturnValue
  public CacheBuilder<K, V> maximumBytes(String sizeOrShare) {
    return maximumBytes(ByteSizes.parse(sizeOrShare));
  }

  /**
   * Says what each entry counts towards {@link #maximumWeight}. In a builder from a spec that sets
   * no {@code maximumWeight}, it is ignored with a warning.
   */
  @CanIgnoreReturnValue
  public <K1 extends K, V1 extends V> CacheBuilder<K1, V1> weigher(
      Weigher<? super K1, ? super V1> weigher) {
    CacheBuilder<K1, V1> self = narrow("weigher", weigher);
    self.weigher = weigher;
    return self;
  }

  /** Chooses how a bounded cache evicts. */
  @CanIgnoreReturnValue
  public CacheBuilder<K, V> eviction(Eviction eviction) {
    requireNonNull(eviction, "eviction");
    choose("eviction").eviction = eviction;
    return this;
  }

  /**
   * Has a bounded cache estimate what other bounds and policies would hit, for {@link
   * Policy#estimatedHitRate}. That takes up to 512 kB, and keeps no keys or values.
   */
  @CanIgnoreReturnValue
  public CacheBuilder<K, V> sizing() {
    choose("sizing").sizing = true;
    return this;
  }

  /** Chooses whether reads that are far from a deadline may skip the system clock. */
  @CanIgnoreReturnValue
  public CacheBuilder<K, V> clock(ClockMode clock) {
    requireNonNull(clock, "clock");
    choose("clock").clock = clock;
    return this;
  }

  /** Expires an entry this long after its value was stored. */
  @CanIgnoreReturnValue
  public CacheBuilder<K, V> expireAfterWrite(Duration duration) {
    Checks.notNegative(duration, "expireAfterWrite");
    choose("expireAfterWrite").expireAfterWrite = Lifetimes.nanos(duration);
    return this;
  }

  /** The same as {@link #expireAfterWrite(Duration)}. */
  @CanIgnoreReturnValue
  public CacheBuilder<K, V> expireAfterWrite(long duration, TimeUnit unit) {
    return expireAfterWrite(Duration.ofNanos(unit.toNanos(duration)));
  }

  /** Expires an entry this long after it was last read or written. */
  @CanIgnoreReturnValue
  public CacheBuilder<K, V> expireAfterAccess(Duration duration) {
    Checks.notNegative(duration, "expireAfterAccess");
    choose("expireAfterAccess").expireAfterAccess = Lifetimes.nanos(duration);
    return this;
  }

  /** The same as {@link #expireAfterAccess(Duration)}. */
  @CanIgnoreReturnValue
  public CacheBuilder<K, V> expireAfterAccess(long duration, TimeUnit unit) {
    return expireAfterAccess(Duration.ofNanos(unit.toNanos(duration)));
  }

  /**
   * Makes the first read after this long {@linkplain CacheLoader#reload reload} the entry, while
   * other readers get the old value. An expired entry is loaded, not refreshed.
   */
  @CanIgnoreReturnValue
  public CacheBuilder<K, V> refreshAfterWrite(Duration duration) {
    Checks.positive(duration, "refreshAfterWrite");
    choose("refreshAfterWrite").refreshAfterWrite = Lifetimes.nanos(duration);
    return this;
  }

  /** The same as {@link #refreshAfterWrite(Duration)}. */
  @CanIgnoreReturnValue
  public CacheBuilder<K, V> refreshAfterWrite(long duration, TimeUnit unit) {
    return refreshAfterWrite(Duration.ofNanos(unit.toNanos(duration)));
  }

  /** Gives each entry a lifetime of its own, in place of the two fixed rules. */
  @CanIgnoreReturnValue
  public <K1 extends K, V1 extends V> CacheBuilder<K1, V1> expireAfter(
      Expiry<? super K1, ? super V1> expiry) {
    CacheBuilder<K1, V1> self = narrow("expireAfter", expiry);
    self.expiry = expiry;
    return self;
  }

  /**
   * Sets the longest pause between failing refreshes of a key; by default, the refresh interval.
   * The next read retries a first failure. Then the pause starts at a 16th of this, and doubles.
   * Zero lets every read retry. It also sets the longest pause of {@link #staleIfError}.
   */
  @CanIgnoreReturnValue
  public CacheBuilder<K, V> refreshBackoff(Duration longestPause) {
    Checks.notNegative(longestPause, "refreshBackoff");
    choose("refreshBackoff").refreshBackoff = Lifetimes.nanos(longestPause);
    return this;
  }

  /**
   * Refreshes in the background, and up to this many keys by one call of {@link
   * CacheLoader#loadAll}. Keys that are due are gathered for 10 ms. It needs {@link
   * #refreshAfterWrite}.
   */
  @CanIgnoreReturnValue
  public CacheBuilder<K, V> refreshBatch(int mostKeys) {
    Checks.positive(mostKeys, "refreshBatch");
    choose("refreshBatch").refreshBatch = mostKeys;
    return this;
  }

  /**
   * Limits how long a call waits for a load, by the system's clock. Its callers then fail with a
   * {@code TimeoutException} as the cause. The load is interrupted, its result is never stored, and
   * the next caller starts afresh. So that a caller can leave, <b>loaders run on other threads</b>.
   */
  @CanIgnoreReturnValue
  public CacheBuilder<K, V> loadTimeout(Duration limit) {
    Checks.positive(limit, "loadTimeout");
    choose("loadTimeout").loadTimeout = Lifetimes.nanos(limit);
    return this;
  }

  /**
   * Keeps a value this long after it has expired, to answer a read whose load fails or times out.
   * Nothing else sees it, and any write or invalidation of its key ends it. After a failure, reads
   * get it at once for a pause that doubles while the failures go on.
   *
   * <p>The removal listener hears of the value when it expires, so it must not close or recycle it.
   */
  @CanIgnoreReturnValue
  public CacheBuilder<K, V> staleIfError(Duration grace) {
    Checks.notNegative(grace, "staleIfError");
    choose("staleIfError").staleIfError = Lifetimes.nanos(grace);
    return this;
  }

  /**
   * Shortens each lifetime and refresh interval by a random share of up to this, from 0 to 1, so
   * that entries which were loaded together do not expire together. The share is drawn for each
   * key.
   */
  @CanIgnoreReturnValue
  public CacheBuilder<K, V> expiryJitter(double share) {
    Checks.share(share, "expiryJitter");
    choose("expiryJitter").expiryJitter = share;
    return this;
  }

  /** Holds keys weakly, and <b>compares them by identity</b>. */
  @CanIgnoreReturnValue
  public CacheBuilder<K, V> weakKeys() {
    choose("weakKeys").weakKeys = true;
    return this;
  }

  /** Holds values weakly, and compares them by identity. */
  @CanIgnoreReturnValue
  public CacheBuilder<K, V> weakValues() {
    choose("weakValues").values = References.Strength.WEAK;
    return this;
  }

  /** Holds values softly, and compares them by identity. */
  @CanIgnoreReturnValue
  public CacheBuilder<K, V> softValues() {
    choose("softValues").values = References.Strength.SOFT;
    return this;
  }

  /**
   * Calls the listener for each value that leaves. Loads and writes of the key do not wait for it.
   */
  public <K1 extends K, V1 extends V> CacheBuilder<K1, V1> removalListener(
      RemovalListener<? super K1, ? super V1> listener) {
    CacheBuilder<K1, V1> self = narrow("removalListener", listener);
    self.listener = listener;
    return self;
  }

  /**
   * Like {@link #removalListener}, but the key is not loaded or written again until the listener
   * has finished. A listener that saves values needs this, or a load could overtake the save.
   */
  public <K1 extends K, V1 extends V> CacheBuilder<K1, V1> blockingRemovalListener(
      RemovalListener<? super K1, ? super V1> listener) {
    CacheBuilder<K1, V1> self = narrow("blockingRemovalListener", listener);
    self.listener = listener;
    return self;
  }

  /** Turns on {@link Cache#stats}. */
  @CanIgnoreReturnValue
  public CacheBuilder<K, V> recordStats() {
    chosen.add("recordStats");
    return this;
  }

  /** Replaces the clock for expiry and refresh. */
  @CanIgnoreReturnValue
  public CacheBuilder<K, V> ticker(Ticker ticker) {
    requireNonNull(ticker, "ticker");
    choose("ticker").ticker = ticker;
    return this;
  }

  /**
   * Sets where {@code getAsync} loads, and where background refreshes run. By default a cache has
   * up to 64 daemon threads for loads, which end when they are idle.
   */
  @CanIgnoreReturnValue
  public CacheBuilder<K, V> executor(Executor executor) {
    requireNonNull(executor, "executor");
    EngineOptions<K, V> options = choose("executor");
    options.loadExecutor = executor;
    options.refreshExecutor = ContextClassLoaders.propagating(executor);
    return this;
  }

  /** Replaces the timer of time limits and refresh batches, for tests. */
  @CanIgnoreReturnValue
  CacheBuilder<K, V> timer(Scheduler timer) {
    choose("timer").scheduler = timer;
    return this;
  }

  /**
   * Cleans up four times a second on the scheduler, so that an idle cache reports its expired
   * entries promptly. The task ends when the cache is garbage collected.
   */
  @CanIgnoreReturnValue
  public CacheBuilder<K, V> scheduler(ScheduledExecutorService scheduler) {
    narrow("scheduler", scheduler).scheduler = scheduler;
    return this;
  }

  /** Builds a cache without a loader. The builder can be used again. */
  public <K1 extends K, V1 extends V> Cache<K1, V1> build() {
    if (chosen.contains("refreshAfterWrite")) {
      throw new IllegalStateException("refreshAfterWrite needs a loader: call build(loader)");
    }
    StatsCounter stats = newStats();
    return new ManualCache<>(start(this.<K1, V1>options(stats)), stats);
  }

  /** Builds a cache that loads absent keys. The builder can be used again. */
  public <K1 extends K, V1 extends V> LoadingCache<K1, V1> build(
      CacheLoader<? super K1, V1> loader) {
    requireNonNull(loader, "loader");
    StatsCounter stats = newStats();
    EngineOptions<K1, V1> options = options(stats);
    CacheLoader<? super K1, V1> direct = loader;
    if (loader instanceof AsyncReloader<? super K1, V1> reloader) {
      direct = reloader.loader();
      options.refreshExecutor = ContextClassLoaders.propagating(reloader.executor());
      options.refreshPlacement = RefreshPolicy.Placement.EXECUTOR;
    }
    return build(options, stats, LoaderAdapter.<K1, V1>of(direct, stats));
  }

  /** Builds a cache whose loader returns stages. The builder can be used again. */
  public <K1 extends K, V1 extends V> LoadingCache<K1, V1> buildAsync(
      AsyncCacheLoader<? super K1, V1> loader) {
    requireNonNull(loader, "loader");
    StatsCounter stats = newStats();
    return build(this.<K1, V1>options(stats), stats, LoaderAdapter.<K1, V1>ofAsync(loader, stats));
  }

  private <K1, V1> LoadingCache<K1, V1> build(
      EngineOptions<K1, V1> options, StatsCounter stats, LoaderAdapter<K1, V1> loader) {
    options.reloader = loader.reloader();
    if (chosen.contains("refreshBatch")) {
      options.bulkReloader = loader.bulk(fault -> {});
      options.refreshPlacement = RefreshPolicy.Placement.EXECUTOR;
    }
    return new LoaderCache<>(start(options), stats, loader);
  }

  private StatsCounter newStats() {
    return chosen.contains("recordStats") ? new StatsCounter.Recording() : new StatsCounter();
  }

  private <K1 extends K, V1 extends V> EngineOptions<K1, V1> options(StatsCounter stats) {
    boolean weighted = chosen.contains("maximumWeight");
    if (fromSpec && weigher != null && !weighted) {
      LOG.log(Level.WARNING, "The weigher is ignored, as the cache's spec sets no maximumWeight");
    } else if (weighted != (weigher != null)) {
      throw new IllegalStateException(
          "maximumWeight and weigher need each other: set both or neither");
    }
    if (chosen.contains("refreshBatch") && !chosen.contains("refreshAfterWrite")) {
      throw new IllegalStateException("refreshBatch needs refreshAfterWrite: set it too");
    }
    if (plain.sizing && plain.maximum == EngineOptions.UNBOUNDED) {
      throw new IllegalStateException(
          "sizing needs a bound to compare others with: set maximumSize, maximumWeight or"
              + " maximumBytes");
    }
    EngineOptions<K1, V1> options = plain.copyUntyped();
    options.weigher = weighted ? weigher : null;
    if (chosen.contains("maximumBytes")) {
      options.weigher = SizeEstimator::weigh;
    }
    if (expiry != null) {
      options.lifetimes = new ExpiryRule<>(expiry);
    }
    @SuppressWarnings("unchecked") // A notification only gives out its key and value.
    RemovalListener<K1, V1> typed = (RemovalListener<K1, V1>) listener;
    options.observer =
        new ListenerObserver<>(typed, chosen.contains("blockingRemovalListener"), stats);
    return options;
  }

  @SuppressWarnings("FutureReturnValueIgnored") // The task cancels itself.
  private <K1, V1> Engine<K1, V1> start(EngineOptions<K1, V1> options) {
    Engine<K1, V1> engine = new Engine<>(options);
    if (scheduler != null) {
      Sweeps.start(scheduler, engine, Engine::cleanUp);
    }
    return engine;
  }

  @CanIgnoreReturnValue
  private EngineOptions<K, V> choose(String option) {
    if (chosen.contains(option)) {
      throw new IllegalStateException(option + " was already set");
    }
    for (List<String> pair : CONFLICTS) {
      boolean excused = fromSpec && pair.contains("weigher");
      if (!excused && pair.contains(option) && !Collections.disjoint(pair, chosen)) {
        throw new IllegalStateException(
            pair.get(0) + " and " + pair.get(1) + " cannot be combined: choose one");
      }
    }
    chosen.add(option);
    return plain;
  }

  @SuppressWarnings("unchecked") // Everything held so far accepts the narrower types too.
  private <K1 extends K, V1 extends V> CacheBuilder<K1, V1> narrow(String option, Object value) {
    requireNonNull(value, option);
    choose(option);
    return (CacheBuilder<K1, V1>) this;
  }

  @Override
  public String toString() {
    return "CacheBuilder" + chosen;
  }
}
