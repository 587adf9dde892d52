package dev.satsuma.jcache.internal.store;

import static java.util.Objects.requireNonNullElse;

import dev.satsuma.cache.Eviction;
import dev.satsuma.cache.Policy;
import dev.satsuma.cache.RemovalCause;
import dev.satsuma.cache.RemovalNotification;
import dev.satsuma.cache.internal.Condition;
import dev.satsuma.cache.internal.Hold;
import dev.satsuma.cache.internal.Lifetimes;
import dev.satsuma.cache.internal.claim.Gate;
import dev.satsuma.cache.internal.notification.Observer;
import dev.satsuma.cache.internal.segment.Engine;
import dev.satsuma.cache.internal.segment.EngineOptions;
import dev.satsuma.cache.internal.segment.Loads;
import dev.satsuma.cache.internal.size.SizeEstimator;
import dev.satsuma.cache.internal.table.References;
import dev.satsuma.jcache.SatsumaConfiguration;
import java.util.Collection;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.function.Function;
import java.util.stream.Stream;
import java.util.stream.StreamSupport;
import javax.cache.integration.CacheLoaderException;
import org.jspecify.annotations.Nullable;

/** The store that keeps its entries in this process, in an engine. */
public final class LocalStore<K, V> implements Store<K, V> {
  private final Engine<K, V> engine;
  private final StoreObserver<K, V> observer;

  public LocalStore(StoreSetup<K, V> setup) {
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
    options.initialCapacity = requireNonNullElse(given.getInitialCapacity(), 0);
    options.concurrencyLevel = requireNonNullElse(given.getConcurrencyLevel(), 0);
    options.weakKeys = given.isWeakKeys();
    if (given.isWeakValues() || given.isSoftValues()) {
      options.values = given.isWeakValues() ? References.Strength.WEAK : References.Strength.SOFT;
    }
    options.ticker = setup.ticker();
    options.lifetimes = setup.lifetimes();
    options.expireAfterWrite = EngineOptions.orForever(given.getExpireAfterWrite());
    options.expireAfterAccess = EngineOptions.orForever(given.getExpireAfterAccess());
    Function<K, @Nullable V> reloader = setup.reloader();
    if (reloader != null) {
      Executor executor = setup.executor();
      options.refreshAfterWrite = EngineOptions.orForever(given.getRefreshAfterWrite());
      options.reloader =
          (key, old) -> CompletableFuture.supplyAsync(() -> reloader.apply(key), executor);
    }
    observer = setup.observer();
    options.observer = new Relay<>(observer);
    engine = new Engine<>(options);
  }

  public Engine<K, V> engine() {
    return engine;
  }

  @Override
  public @Nullable V get(K key) {
    return engine.get(key);
  }

  @Override
  public Map<K, V> getAll(Collection<K> keys) {
    Map<K, V> found = engine.references().newMap();
    for (K key : keys) {
      V value = engine.get(key);
      if (value != null) {
        found.put(key, value);
      }
    }
    return found;
  }

  @Override
  public boolean containsKey(K key) {
    return engine.peek(key) != null;
  }

  @Override
  public @Nullable V exchange(K key, @Nullable V value, Condition condition) {
    V old = engine.write(key, value, condition, Lifetimes.BY_RULE);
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
      try (Hold<K, V> hold = hold(key)) {
        if (hold.value() == value) {
          hold.announce(() -> observer.missed(key, oldValue, value));
          hold.commit();
        }
      } catch (Gate.CycleException expected) {
        // The write has succeeded, and the key's holder, who waits for this thread, comes after it.
      }
    }
  }

  @Override
  public Hold<K, V> hold(K key) {
    return engine.holds().hold(key);
  }

  @Override
  public Hold<K, V> holdToCompute(K key) {
    return engine.holds().holdToCompute(key);
  }

  @Override
  public Hold<K, V> holdAfterLoad(K key) {
    return engine.holds().holdAfterLoad(key);
  }

  @Override
  public List<Hold<K, V>> holdAll(Set<K> keys) {
    return engine.holds().holdAll(keys);
  }

  @Override
  public @Nullable V load(K key, Function<K, @Nullable V> loader) {
    try {
      return engine.loads().load(key, () -> loader.apply(key));
    } catch (Loads.Failed e) {
      throw unchecked(e.reason());
    }
  }

  @Override
  public Map<K, V> loadAll(Set<K> keys, boolean replace, Function<Set<K>, Map<K, V>> loader) {
    Map<K, V> values = engine.references().newMap();
    try {
      engine.loads().loadAll(keys, replace, free -> loader.apply(setOf(free)), values);
    } catch (Loads.Failed e) {
      throw unchecked(e.reason());
    }
    return values;
  }

  private Set<K> setOf(List<K> keys) {
    Set<K> set = engine.references().newKeySet();
    set.addAll(keys);
    return set;
  }

  private static RuntimeException unchecked(Throwable reason) {
    if (reason instanceof Error error) {
      throw error;
    }
    return reason instanceof RuntimeException e ? e : new CacheLoaderException(reason);
  }

  @Override
  public void settle() {
    engine.settle();
  }

  @Override
  public Iterator<K> keys() {
    return liveKeys().iterator();
  }

  @Override
  public Iterator<Map.Entry<K, V>> entries() {
    return liveKeys()
        .<Map.Entry<K, V>>mapMulti(
            (key, results) -> {
              V value = engine.get(key);
              if (value != null) {
                results.accept(Map.entry(key, value));
              }
            })
        .iterator();
  }

  private Stream<K> liveKeys() {
    Iterable<Map.Entry<K, V>> entries = engine::entries;
    return StreamSupport.stream(entries.spliterator(), false).map(Map.Entry::getKey);
  }

  @Override
  public void clear() {
    engine.clear();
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
      engine.stopSwaps();
    }
  }

  @Override
  public void close() {
    engine.discard();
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
    public boolean holdsKeys() {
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
    public @Nullable Runnable announceLoad(K key, @Nullable V oldValue, V value) {
      return observer.isListening() ? () -> observer.loaded(key, oldValue, value) : null;
    }
  }
}
