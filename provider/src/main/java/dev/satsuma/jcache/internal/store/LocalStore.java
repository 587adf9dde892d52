package dev.satsuma.jcache.internal.store;

import static java.util.Objects.requireNonNullElse;

import dev.satsuma.cache.ClockMode;
import dev.satsuma.cache.Eviction;
import dev.satsuma.cache.Policy;
import dev.satsuma.cache.RemovalCause;
import dev.satsuma.cache.RemovalNotification;
import dev.satsuma.cache.internal.Condition;
import dev.satsuma.cache.internal.ExclusiveClaim;
import dev.satsuma.cache.internal.Failures;
import dev.satsuma.cache.internal.Lifetimes;
import dev.satsuma.cache.internal.LoadMode;
import dev.satsuma.cache.internal.LoadResult;
import dev.satsuma.cache.internal.Loader;
import dev.satsuma.cache.internal.claim.OwnedLatch;
import dev.satsuma.cache.internal.engine.Engine;
import dev.satsuma.cache.internal.engine.EngineOptions;
import dev.satsuma.cache.internal.load.LoadException;
import dev.satsuma.cache.internal.load.RefreshPolicy;
import dev.satsuma.cache.internal.notification.Observer;
import dev.satsuma.cache.internal.operation.ReadMode;
import dev.satsuma.cache.internal.operation.Reader;
import dev.satsuma.cache.internal.operation.Writer;
import dev.satsuma.cache.internal.size.SizeEstimator;
import dev.satsuma.cache.internal.table.References;
import dev.satsuma.cache.internal.tier.HeapTier;
import dev.satsuma.cache.internal.tier.LowerTier;
import dev.satsuma.jcache.SatsumaConfiguration;
import java.time.Duration;
import java.util.Collection;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.function.BiPredicate;
import java.util.stream.StreamSupport;
import javax.cache.integration.CacheLoaderException;
import org.jspecify.annotations.Nullable;

/** The store that keeps its entries in this process, in an engine. */
public final class LocalStore<K, V> implements Store<K, V> {
  private final Engine<K, V> engine;
  private final Reader<K, V> reader;
  private final Writer<K, V> writer;
  private final StoreObserver<K, V> observer;

  public LocalStore(StoreSetup<K, V> setup) {
    this(setup, null);
  }

  /** Hands the entries that it would evict to a lower tier, if one is given. */
  public LocalStore(StoreSetup<K, V> setup, @Nullable LowerTier<K, V> lowerTier) {
    SatsumaConfiguration<K, V> given = setup.configuration();
    EngineOptions<K, V> options = new EngineOptions<>();
    Long maximum = setup.weigher() == null ? given.getMaximumSize() : given.getMaximumWeight();
    options.maximum = requireNonNullElse(maximum, EngineOptions.UNBOUNDED);
    options.weigher = setup.weigher();
    if (given.getMaximumBytes() != null) {
      options.maximum = given.getMaximumBytes();
      options.weigher = setup.weigher() != null ? setup.weigher() : SizeEstimator::weigh;
    }
    options.eviction = requireNonNullElse(given.getEviction(), Eviction.LRU);
    options.sizing = given.isSizing();
    options.initialCapacity = requireNonNullElse(given.getInitialCapacity(), 0);
    options.concurrencyLevel = requireNonNullElse(given.getConcurrencyLevel(), 0);
    options.weakKeys = given.isWeakKeys();
    if (given.isWeakValues() || given.isSoftValues()) {
      options.values = given.isWeakValues() ? References.Strength.WEAK : References.Strength.SOFT;
    }
    options.ticker = setup.ticker();
    options.clock = requireNonNullElse(given.getClock(), ClockMode.EXACT);
    options.lifetimes = setup.lifetimes();
    options.expireAfterWrite = EngineOptions.orForever(given.getExpireAfterWrite());
    options.expireAfterAccess = EngineOptions.orForever(given.getExpireAfterAccess());
    options.bulkReloader = setup.reloader();
    if (options.bulkReloader != null) {
      options.refreshAfterWrite = EngineOptions.orForever(given.getRefreshAfterWrite());
      options.refreshBatch = requireNonNullElse(given.getRefreshBatch(), 1);
    }
    options.loadTimeout = EngineOptions.orForever(given.getLoadTimeout());
    options.staleIfError =
        Lifetimes.nanos(requireNonNullElse(given.getStaleIfError(), Duration.ZERO));
    options.expiryJitter = requireNonNullElse(given.getExpiryJitter(), 0.0);
    options.refreshPlacement = RefreshPolicy.Placement.EXECUTOR;
    options.refreshOnMissing = RefreshPolicy.OnMissing.REMOVE;
    options.refreshExecutor = setup.executor();
    options.loadExecutor = setup.loadExecutor();
    options.workers = setup.workers();
    options.storesExtras = false;
    options.description = "Cache \"" + setup.cacheName() + "\"";
    observer = setup.observer();
    options.observer = new Relay<>(observer);
    options.lowerTier = lowerTier;
    engine = new Engine<>(options);
    reader = engine.reader();
    writer = engine.writer();
  }

  public HeapTier<K, V> heapTier() {
    return engine.heapTier();
  }

  public Engine<K, V> engine() {
    return engine;
  }

  @Override
  public @Nullable V get(K key) {
    return reader.get(key);
  }

  @Override
  public @Nullable V getNonBlocking(K key) {
    return reader.get(key, ReadMode.NON_BLOCKING);
  }

  @Override
  public Map<K, V> getAll(Collection<K> keys) {
    Map<K, V> found = engine.references().newMap();
    for (K key : keys) {
      V value = reader.get(key);
      if (value != null) {
        found.put(key, value);
      }
    }
    return found;
  }

  @Override
  public boolean containsKey(K key) {
    return reader.peek(key) != null;
  }

  @Override
  public @Nullable V exchange(K key, @Nullable V value, Condition condition) {
    V old = writer.write(key, value, condition, Lifetimes.BY_RULE);
    if (observer.isListening() && condition.holds(old != null)) {
      committedUnheard(key, old, value);
    }
    return old;
  }

  /**
   * The write comes before this check, and a registration before its caller's next read: so that
   * read sees the write, or the listener hears of it. If the key has changed again, the listener
   * has had a newer event, and this one would mislead it.
   */
  @Override
  public void committedUnheard(K key, @Nullable V oldValue, @Nullable V value) {
    if (observer.isListening() && (oldValue != null || value != null)) {
      try (ExclusiveClaim<K, V> claim = claim(key)) {
        if (claim.value() == value) {
          claim.announce(() -> observer.missed(key, oldValue, value));
          claim.commit();
        }
      } catch (OwnedLatch.CycleException expected) {
        // The write has succeeded, and the key's holder, who waits for this thread, comes after it.
      }
    }
  }

  @Override
  public ExclusiveClaim<K, V> claim(K key) {
    return engine.claims().claim(key);
  }

  @Override
  public ExclusiveClaim<K, V> claimToCompute(K key) {
    return engine.claims().claimToCompute(key);
  }

  @Override
  public ExclusiveClaim<K, V> claimAfterLoad(K key) {
    return engine.claims().claimAfterLoad(key);
  }

  @Override
  public List<ExclusiveClaim<K, V>> claimAll(Set<K> keys) {
    return engine.claims().claimAll(keys);
  }

  @Override
  public @Nullable V load(K key, Loader<K, V> loader) {
    try {
      return engine.loads().load(key, loader);
    } catch (LoadException e) {
      throw Failures.rethrow(translate(e.reason()));
    }
  }

  @Override
  public Map<K, V> loadAll(Set<K> keys, LoadMode mode, Loader<Set<K>, Map<K, V>> loader) {
    try {
      return engine.loads().loadAll(keys, mode, loader);
    } catch (LoadException e) {
      throw Failures.rethrow(translate(e.reason()));
    }
  }

  @Override
  public CompletableFuture<@Nullable V> loadAsync(K key, Loader<K, V> loader) {
    return engine
        .asyncLoads()
        .<@Nullable V>load(key, LoadMode.READ, loader, value -> value)
        .exceptionallyCompose(e -> CompletableFuture.<@Nullable V>failedFuture(translate(e)));
  }

  @Override
  public CompletableFuture<Map<K, V>> loadAllAsync(
      Set<K> keys, LoadMode mode, Loader<Set<K>, Map<K, V>> loader) {
    return engine
        .asyncLoads()
        .loadAll(keys, mode, loader, values -> values)
        .exceptionallyCompose(e -> CompletableFuture.failedFuture(translate(e)));
  }

  @Override
  public LoadResult<V> loadClaimed(ExclusiveClaim<K, V> claim, Loader<K, V> loader) {
    try {
      return engine.loads().loadClaimed(claim.key(), loader);
    } catch (LoadException e) {
      throw Failures.rethrow(translate(e.reason()));
    }
  }

  /** Calls a loader for keys that another store has claimed, and stores nothing. */
  public <I, O> @Nullable O callLoader(Loader<I, O> loader, I input, Collection<K> keys) {
    try {
      return engine.unclaimedLoads().call(loader, input, keys);
    } catch (LoadException e) {
      throw Failures.rethrow(translate(e.reason()));
    }
  }

  /** Like {@link #callLoader}, without waiting. The future's dependent stages must not block. */
  public <I, O> CompletableFuture<@Nullable O> startLoader(
      Loader<I, O> loader, I input, Collection<K> keys) {
    return engine
        .unclaimedLoads()
        .start(loader, input, keys)
        .exceptionallyCompose(e -> CompletableFuture.<@Nullable O>failedFuture(translate(e)));
  }

  /** Returns false while so many calls for a key are stuck that reads must not refresh it. */
  public boolean allowsRefresh(K key) {
    return engine.unclaimedLoads().allowsRefresh(key);
  }

  /** Returns a load's failure as JCache reports it, which is never as a checked exception. */
  private static Throwable translate(Throwable reason) {
    return reason instanceof RuntimeException || reason instanceof Error
        ? reason
        : new CacheLoaderException(reason);
  }

  @Override
  public void settle() {
    invalidateAll(() -> {});
  }

  @Override
  public void invalidateAll(Runnable removeEntries) {
    engine.invalidator().invalidateAll(removeEntries);
  }

  @Override
  public void invalidateIf(BiPredicate<K, V> test, Runnable removeMatches) {
    engine.invalidator().invalidateIf(test, removeMatches);
  }

  @Override
  public Iterator<K> keys() {
    Iterable<Map.Entry<K, V>> entries = reader::entries;
    return StreamSupport.stream(entries.spliterator(), false).map(Map.Entry::getKey).iterator();
  }

  @Override
  public Iterator<Map.Entry<K, V>> entries() {
    return reader.entries();
  }

  @Override
  public void clear() {
    engine.invalidator().invalidateAll();
  }

  @Override
  public long size() {
    return engine.size();
  }

  @Override
  public Policy<K> policy() {
    return engine.policy();
  }

  @Override
  public void cleanUp() {
    engine.cleanUp();
  }

  @Override
  public void observerChanged() {
    // An eviction listener may put its key back, so a live entry can have a notice under way.
    if (observer.wants(RemovalCause.SIZE)) {
      writer.stopLockFreeWrites();
    }
  }

  @Override
  public void close() {
    engine.close();
  }

  private record Relay<K, V>(StoreObserver<K, V> observer) implements Observer<K, V> {
    @Override
    public boolean wants(RemovalCause cause) {
      return observer.wants(cause);
    }

    @Override
    public boolean wantsUnstored() {
      return false;
    }

    @Override
    public boolean blocksKeys() {
      return true;
    }

    @Override
    public void removed(RemovalNotification<K, V> notification) {
      observer.removed(notification);
    }

    @Override
    public void countEviction(RemovalCause cause) {
      observer.countEviction(cause);
    }

    @Override
    public void countStaleHit() {
      observer.countStaleHit();
    }

    @Override
    public @Nullable Runnable announceLoad(K key, @Nullable V oldValue, @Nullable V value) {
      return observer.isListening() ? () -> observer.loaded(key, oldValue, value) : null;
    }
  }
}
