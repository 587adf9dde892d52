package dev.satsuma.jcache;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import dev.satsuma.cache.ClockMode;
import dev.satsuma.cache.Eviction;
import dev.satsuma.cache.Expiry;
import dev.satsuma.cache.Ticker;
import dev.satsuma.cache.Weigher;
import dev.satsuma.cache.internal.Checks;
import dev.satsuma.cache.internal.spec.ByteSizes;
import dev.satsuma.jcache.internal.ImmutableConfiguration;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.Executor;
import javax.cache.configuration.CompleteConfiguration;
import javax.cache.configuration.Factory;
import javax.cache.configuration.MutableConfiguration;
import org.jspecify.annotations.Nullable;

/**
 * A JCache configuration with Satsuma's own options, for {@code CacheManager.createCache}. One of
 * those options that is set here wins over the same option in the settings. The getter of an option
 * that is not set returns null, or false for a flag.
 *
 * <p>The setters inherited from {@code MutableConfiguration} return that type, so in a chain call
 * them last.
 *
 * <p>The instance that {@code Cache.getConfiguration} returns is immutable: its setters throw
 * {@link UnsupportedOperationException}. Copy it with the constructor to change it.
 */
@SuppressWarnings("exports") // The annotations are not needed to use this type.
public sealed class SatsumaConfiguration<K, V> extends MutableConfiguration<K, V>
    permits ImmutableConfiguration {
  private static final long serialVersionUID = 1;

  private @Nullable Long maximumSize;
  private @Nullable Long maximumWeight;
  private @Nullable Long maximumBytes;
  private @Nullable Integer initialCapacity;
  private @Nullable Integer concurrencyLevel;
  private @Nullable Eviction eviction;
  private @Nullable Duration expireAfterWrite;
  private @Nullable Duration expireAfterAccess;
  private @Nullable Duration refreshAfterWrite;
  private @Nullable Duration loadTimeout;
  private @Nullable Duration staleIfError;
  private @Nullable Integer refreshBatch;
  private @Nullable Double expiryJitter;
  private @Nullable ClockMode clock;
  private boolean sizing;
  private boolean weakKeys;
  private boolean weakValues;
  private boolean softValues;
  private @Nullable Factory<? extends Weigher<? super K, ? super V>> weigherFactory;
  private @Nullable Factory<? extends Expiry<? super K, ? super V>> expiryFactory;
  private @Nullable Factory<? extends Copier> copierFactory;
  private @Nullable Factory<? extends Ticker> tickerFactory;
  private @Nullable Factory<? extends Executor> executorFactory;
  private @Nullable Long offHeap;
  private @Nullable Long disk;
  private @Nullable String diskDirectory;
  private boolean diskPersistent;
  private @Nullable String shared;
  private final TreeMap<String, String> sharedOptions = new TreeMap<>();

  /** Starts from JCache's defaults: unbounded, eternal and by value. */
  public SatsumaConfiguration() {}

  /** Copies a configuration, with Satsuma's options if it has them. */
  public SatsumaConfiguration(CompleteConfiguration<K, V> original) {
    super(original);
    if (original instanceof SatsumaConfiguration<K, V> other) {
      maximumSize = other.maximumSize;
      maximumWeight = other.maximumWeight;
      maximumBytes = other.maximumBytes;
      initialCapacity = other.initialCapacity;
      concurrencyLevel = other.concurrencyLevel;
      eviction = other.eviction;
      expireAfterWrite = other.expireAfterWrite;
      expireAfterAccess = other.expireAfterAccess;
      refreshAfterWrite = other.refreshAfterWrite;
      loadTimeout = other.loadTimeout;
      staleIfError = other.staleIfError;
      refreshBatch = other.refreshBatch;
      expiryJitter = other.expiryJitter;
      clock = other.clock;
      sizing = other.sizing;
      weakKeys = other.weakKeys;
      weakValues = other.weakValues;
      softValues = other.softValues;
      weigherFactory = other.weigherFactory;
      expiryFactory = other.expiryFactory;
      copierFactory = other.copierFactory;
      tickerFactory = other.tickerFactory;
      executorFactory = other.executorFactory;
      offHeap = other.offHeap;
      disk = other.disk;
      diskDirectory = other.diskDirectory;
      diskPersistent = other.diskPersistent;
      shared = other.shared;
      sharedOptions.putAll(other.sharedOptions);
    }
  }

  /** Returns the most entries that the cache holds. */
  public @Nullable Long getMaximumSize() {
    return maximumSize;
  }

  /** Sets the most entries that the cache holds. */
  @CanIgnoreReturnValue
  public SatsumaConfiguration<K, V> setMaximumSize(long maximumSize) {
    Checks.notNegative(maximumSize, "maximumSize");
    this.maximumSize = maximumSize;
    return this;
  }

  /** Returns the most that the entries may weigh together. */
  public @Nullable Long getMaximumWeight() {
    return maximumWeight;
  }

  /** Sets the most that the entries may weigh together; it needs a weigher. */
  @CanIgnoreReturnValue
  public SatsumaConfiguration<K, V> setMaximumWeight(long maximumWeight) {
    Checks.notNegative(maximumWeight, "maximumWeight");
    this.maximumWeight = maximumWeight;
    return this;
  }

  /** Returns the most heap that the entries may take, in bytes. */
  public @Nullable Long getMaximumBytes() {
    return maximumBytes;
  }

  /**
   * Sets the most heap that the entries may take, by {@linkplain
   * dev.satsuma.cache.CacheBuilder#maximumBytes(long) an estimate}. For a shared cache, it bounds
   * this node's near copies.
   */
  @CanIgnoreReturnValue
  public SatsumaConfiguration<K, V> setMaximumBytes(long maximumBytes) {
    Checks.notNegative(maximumBytes, "maximumBytes");
    this.maximumBytes = maximumBytes;
    return this;
  }

  /**
   * Sets {@linkplain #setMaximumBytes(long) the most heap} to a size such as {@code "64MB"}, or a
   * share of the heap such as {@code "10%"}.
   */
  @CanIgnoreReturnValue
  public SatsumaConfiguration<K, V> setMaximumBytes(String sizeOrShare) {
    return setMaximumBytes(ByteSizes.parse(sizeOrShare));
  }

  /** Returns the number of entries to make room for at the start. */
  public @Nullable Integer getInitialCapacity() {
    return initialCapacity;
  }

  /** Sets the number of entries to make room for at the start. */
  @CanIgnoreReturnValue
  public SatsumaConfiguration<K, V> setInitialCapacity(int initialCapacity) {
    Checks.notNegative(initialCapacity, "initialCapacity");
    this.initialCapacity = initialCapacity;
    return this;
  }

  /** Returns the number of writers expected at once. */
  public @Nullable Integer getConcurrencyLevel() {
    return concurrencyLevel;
  }

  /** Sets the number of writers expected at once; 1 gives exact LRU. */
  @CanIgnoreReturnValue
  public SatsumaConfiguration<K, V> setConcurrencyLevel(int concurrencyLevel) {
    Checks.positive(concurrencyLevel, "concurrencyLevel");
    this.concurrencyLevel = concurrencyLevel;
    return this;
  }

  /** Returns how a full cache chooses the entry to evict. */
  public @Nullable Eviction getEviction() {
    return eviction;
  }

  /** Sets how a full cache chooses the entry to evict. */
  @CanIgnoreReturnValue
  public SatsumaConfiguration<K, V> setEviction(@Nullable Eviction eviction) {
    this.eviction = eviction;
    return this;
  }

  /** Returns whether the cache estimates what other bounds and policies would hit. */
  public boolean isSizing() {
    return sizing;
  }

  /**
   * Sets whether the cache estimates what other bounds and policies would hit, for {@link
   * dev.satsuma.cache.Policy#estimatedHitRate}. It must be bounded, not shared, and on the heap
   * alone.
   */
  @CanIgnoreReturnValue
  public SatsumaConfiguration<K, V> setSizing(boolean sizing) {
    this.sizing = sizing;
    return this;
  }

  /** Returns whether reads that are far from a deadline may skip the system clock. */
  public @Nullable ClockMode getClock() {
    return clock;
  }

  /** Sets whether reads that are far from a deadline may skip the system clock. */
  @CanIgnoreReturnValue
  public SatsumaConfiguration<K, V> setClock(@Nullable ClockMode clock) {
    this.clock = clock;
    return this;
  }

  /** Returns the longest that an entry lives after a write. */
  public @Nullable Duration getExpireAfterWrite() {
    return expireAfterWrite;
  }

  /** Sets the longest that an entry lives after a write, whatever the expiry policy. */
  @CanIgnoreReturnValue
  public SatsumaConfiguration<K, V> setExpireAfterWrite(@Nullable Duration expireAfterWrite) {
    this.expireAfterWrite =
        expireAfterWrite == null ? null : Checks.notNegative(expireAfterWrite, "expireAfterWrite");
    return this;
  }

  /** Returns the longest that an entry lives unused. */
  public @Nullable Duration getExpireAfterAccess() {
    return expireAfterAccess;
  }

  /** Sets the longest that an entry lives unused, whatever the expiry policy. */
  @CanIgnoreReturnValue
  public SatsumaConfiguration<K, V> setExpireAfterAccess(@Nullable Duration expireAfterAccess) {
    this.expireAfterAccess =
        expireAfterAccess == null
            ? null
            : Checks.notNegative(expireAfterAccess, "expireAfterAccess");
    return this;
  }

  /** Returns the age at which a read reloads an entry in the background. */
  public @Nullable Duration getRefreshAfterWrite() {
    return refreshAfterWrite;
  }

  /** Sets the age at which a read reloads an entry in the background; it needs a loader. */
  @CanIgnoreReturnValue
  public SatsumaConfiguration<K, V> setRefreshAfterWrite(@Nullable Duration refreshAfterWrite) {
    this.refreshAfterWrite =
        refreshAfterWrite == null ? null : Checks.positive(refreshAfterWrite, "refreshAfterWrite");
    return this;
  }

  /** Returns the longest that a caller waits for a load. */
  public @Nullable Duration getLoadTimeout() {
    return loadTimeout;
  }

  /**
   * Sets the longest that a caller waits for a load. It then gets a {@code CacheLoaderException}
   * caused by a {@code TimeoutException}, and the load is interrupted and never stored. Loaders
   * that block then run on other threads than their callers'.
   */
  @CanIgnoreReturnValue
  public SatsumaConfiguration<K, V> setLoadTimeout(@Nullable Duration loadTimeout) {
    this.loadTimeout = loadTimeout == null ? null : Checks.positive(loadTimeout, "loadTimeout");
    return this;
  }

  /** Returns how long after its expiry a value may stand in for a failed load. */
  public @Nullable Duration getStaleIfError() {
    return staleIfError;
  }

  /**
   * Sets how long after its expiry a value may stand in for a load that fails or times out. Nothing
   * else sees such a value, and any write or removal of its key ends it.
   */
  @CanIgnoreReturnValue
  public SatsumaConfiguration<K, V> setStaleIfError(@Nullable Duration staleIfError) {
    this.staleIfError =
        staleIfError == null ? null : Checks.notNegative(staleIfError, "staleIfError");
    return this;
  }

  /** Returns the most keys that one call of the loader's {@code loadAll} refreshes. */
  public @Nullable Integer getRefreshBatch() {
    return refreshBatch;
  }

  /**
   * Sets the most keys that one call of the loader's {@code loadAll} refreshes; it needs {@code
   * refreshAfterWrite}. A key that the result leaves out is removed.
   */
  @CanIgnoreReturnValue
  public SatsumaConfiguration<K, V> setRefreshBatch(int refreshBatch) {
    this.refreshBatch = Checks.positive(refreshBatch, "refreshBatch");
    return this;
  }

  /** Returns the greatest share by which a lifetime or refresh interval is shortened. */
  public @Nullable Double getExpiryJitter() {
    return expiryJitter;
  }

  /**
   * Sets the greatest share, from 0 to 1, by which each lifetime and refresh interval is shortened
   * at random, so that entries which were loaded together do not expire together.
   */
  @CanIgnoreReturnValue
  public SatsumaConfiguration<K, V> setExpiryJitter(double expiryJitter) {
    this.expiryJitter = Checks.share(expiryJitter, "expiryJitter");
    return this;
  }

  /** Returns whether keys are held weakly and compared by identity. */
  public boolean isWeakKeys() {
    return weakKeys;
  }

  /**
   * Sets whether keys are held weakly and compared by identity. The cache must store by reference.
   */
  @CanIgnoreReturnValue
  public SatsumaConfiguration<K, V> setWeakKeys(boolean weakKeys) {
    this.weakKeys = weakKeys;
    return this;
  }

  /** Returns whether values are held weakly. */
  public boolean isWeakValues() {
    return weakValues;
  }

  /** Sets whether values are held weakly. The cache must store by reference. */
  @CanIgnoreReturnValue
  public SatsumaConfiguration<K, V> setWeakValues(boolean weakValues) {
    this.weakValues = weakValues;
    return this;
  }

  /** Returns whether values are held softly. */
  public boolean isSoftValues() {
    return softValues;
  }

  /** Sets whether values are held softly. */
  @CanIgnoreReturnValue
  public SatsumaConfiguration<K, V> setSoftValues(boolean softValues) {
    this.softValues = softValues;
    return this;
  }

  /** Returns the factory of the weigher. */
  public @Nullable Factory<? extends Weigher<? super K, ? super V>> getWeigherFactory() {
    return weigherFactory;
  }

  /** Sets the factory of the weigher. */
  @CanIgnoreReturnValue
  public SatsumaConfiguration<K, V> setWeigherFactory(
      @Nullable Factory<? extends Weigher<? super K, ? super V>> weigherFactory) {
    this.weigherFactory = weigherFactory;
    return this;
  }

  /** Returns the factory of the rule that gives each entry its lifetime. */
  public @Nullable Factory<? extends Expiry<? super K, ? super V>> getExpiryFactory() {
    return expiryFactory;
  }

  /**
   * Sets the factory of the rule that gives each entry its lifetime, which takes the place of the
   * expiry policy.
   */
  @CanIgnoreReturnValue
  public SatsumaConfiguration<K, V> setExpiryFactory(
      @Nullable Factory<? extends Expiry<? super K, ? super V>> expiryFactory) {
    this.expiryFactory = expiryFactory;
    return this;
  }

  /** Returns the factory of the copier that store-by-value uses in place of the built-in one. */
  public @Nullable Factory<? extends Copier> getCopierFactory() {
    return copierFactory;
  }

  /** Sets the factory of the copier that store-by-value uses in place of the built-in one. */
  @CanIgnoreReturnValue
  public SatsumaConfiguration<K, V> setCopierFactory(
      @Nullable Factory<? extends Copier> copierFactory) {
    this.copierFactory = copierFactory;
    return this;
  }

  /** Returns the factory of the clock for expiry and refresh. */
  public @Nullable Factory<? extends Ticker> getTickerFactory() {
    return tickerFactory;
  }

  /** Sets the factory of the clock for expiry and refresh. */
  @CanIgnoreReturnValue
  public SatsumaConfiguration<K, V> setTickerFactory(
      @Nullable Factory<? extends Ticker> tickerFactory) {
    this.tickerFactory = tickerFactory;
    return this;
  }

  /**
   * Returns the factory of the executor for asynchronous listeners, background loads and refresh.
   */
  public @Nullable Factory<? extends Executor> getExecutorFactory() {
    return executorFactory;
  }

  /** Sets the factory of the executor for asynchronous listeners, background loads and refresh. */
  @CanIgnoreReturnValue
  public SatsumaConfiguration<K, V> setExecutorFactory(
      @Nullable Factory<? extends Executor> executorFactory) {
    this.executorFactory = executorFactory;
    return this;
  }

  /** Returns the size in bytes of the tier in native memory, which lies below the heap. */
  public @Nullable Long getOffHeap() {
    return offHeap;
  }

  /**
   * Sets the size in bytes, at least 16 kB, of a tier in native memory below the heap. It needs
   * {@code satsuma-tiers}.
   */
  @CanIgnoreReturnValue
  public SatsumaConfiguration<K, V> setOffHeap(long bytes) {
    this.offHeap = ByteSizes.checkTier(bytes);
    return this;
  }

  /** Sets {@linkplain #setOffHeap(long) the off-heap tier} to a size such as {@code "512MB"}. */
  @CanIgnoreReturnValue
  public SatsumaConfiguration<K, V> setOffHeap(String size) {
    return setOffHeap(ByteSizes.parseTier(size));
  }

  /** Returns the size in bytes of the tier on disk, which is the lowest. */
  public @Nullable Long getDisk() {
    return disk;
  }

  /**
   * Sets the size in bytes, at least 16 kB, of a tier on disk below all others. It needs {@code
   * satsuma-tiers}.
   */
  @CanIgnoreReturnValue
  public SatsumaConfiguration<K, V> setDisk(long bytes) {
    this.disk = ByteSizes.checkTier(bytes);
    return this;
  }

  /** Sets {@linkplain #setDisk(long) the disk tier} to a size such as {@code "2GB"}. */
  @CanIgnoreReturnValue
  public SatsumaConfiguration<K, V> setDisk(String size) {
    return setDisk(ByteSizes.parseTier(size));
  }

  /** Returns the directory under which the disk tier has its files. */
  public @Nullable Path getDiskDirectory() {
    return diskDirectory == null ? null : Path.of(diskDirectory);
  }

  /**
   * Sets the directory under which the disk tier has its files. One process at a time may use it.
   * Without one, the tier is a temporary file.
   */
  @CanIgnoreReturnValue
  public SatsumaConfiguration<K, V> setDiskDirectory(@Nullable Path directory) {
    this.diskDirectory = directory == null ? null : directory.toFile().getPath();
    return this;
  }

  /** Returns whether the entries are kept from the closing of the cache until it is next opened. */
  public boolean isDiskPersistent() {
    return diskPersistent;
  }

  /** Sets whether the entries are kept across a restart; it needs a disk tier and its directory. */
  @CanIgnoreReturnValue
  public SatsumaConfiguration<K, V> setDiskPersistent(boolean diskPersistent) {
    this.diskPersistent = diskPersistent;
    return this;
  }

  /** Returns the URI of the server through which nodes share the cache. */
  public @Nullable String getShared() {
    return shared;
  }

  /** Sets the URI of the server through which nodes share the cache. */
  @CanIgnoreReturnValue
  public SatsumaConfiguration<K, V> setShared(@Nullable String shared) {
    this.shared = shared;
    return this;
  }

  /** Returns the options of the shared store, by their names in the settings without "shared.". */
  public Map<String, String> getSharedOptions() {
    return Collections.unmodifiableMap(sharedOptions);
  }

  /** Sets the option of the shared store that the settings call {@code shared.<name>}. */
  @CanIgnoreReturnValue
  public SatsumaConfiguration<K, V> setSharedOption(String name, @Nullable String value) {
    if (value == null) {
      sharedOptions.remove(name);
    } else {
      sharedOptions.put(name, value);
    }
    return this;
  }

  private List<@Nullable Object> ownOptions() {
    return Arrays.asList(
        maximumSize,
        maximumWeight,
        maximumBytes,
        initialCapacity,
        concurrencyLevel,
        eviction,
        expireAfterWrite,
        expireAfterAccess,
        refreshAfterWrite,
        loadTimeout,
        staleIfError,
        refreshBatch,
        expiryJitter,
        clock,
        sizing,
        weakKeys,
        weakValues,
        softValues,
        weigherFactory,
        expiryFactory,
        copierFactory,
        tickerFactory,
        executorFactory,
        offHeap,
        disk,
        diskDirectory,
        diskPersistent,
        shared,
        sharedOptions);
  }

  /** Compared with a plain {@code MutableConfiguration}, only the standard options count. */
  @Override
  public boolean equals(@Nullable Object other) {
    return super.equals(other)
        && (!(other instanceof SatsumaConfiguration<?, ?> that)
            || ownOptions().equals(that.ownOptions()));
  }

  @Override
  public int hashCode() {
    return super.hashCode();
  }
}
