package dev.satsuma.cache.internal.view;

import static java.util.Objects.requireNonNull;

import dev.satsuma.cache.Cache;
import dev.satsuma.cache.CacheLoader;
import dev.satsuma.cache.CacheStats;
import dev.satsuma.cache.ExecutionError;
import dev.satsuma.cache.Policy;
import dev.satsuma.cache.UncheckedExecutionException;
import dev.satsuma.cache.internal.Checks;
import dev.satsuma.cache.internal.Condition;
import dev.satsuma.cache.internal.Lifetimes;
import dev.satsuma.cache.internal.LoadMode;
import dev.satsuma.cache.internal.Loader;
import dev.satsuma.cache.internal.claim.OwnedLatch;
import dev.satsuma.cache.internal.engine.Engine;
import dev.satsuma.cache.internal.load.LoadException;
import dev.satsuma.cache.internal.operation.ReadMode;
import dev.satsuma.cache.internal.operation.Reader;
import java.time.Duration;
import java.util.Collections;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.ConcurrentMap;
import java.util.concurrent.ExecutionException;
import java.util.function.BiPredicate;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** A {@link Cache} on an engine. */
public class ManualCache<K, V> implements Cache<K, V> {
  final Engine<K, V> engine;
  final StatsCounter stats;
  private final Reader<K, V> reader;
  private final MapView<K, V> map;

  public ManualCache(Engine<K, V> engine, StatsCounter stats) {
    this.engine = engine;
    this.stats = stats;
    this.reader = engine.reader();
    this.map = new MapView<>(engine, stats);
  }

  public Engine<K, V> engine() {
    return engine;
  }

  @Override
  public final @Nullable V getIfPresent(Object key) {
    return count(reader.get(requireNonNull(key, "key")));
  }

  private @Nullable V count(@Nullable V value) {
    if (value == null) {
      stats.misses(1);
    } else {
      stats.hits(1);
    }
    return value;
  }

  @Override
  public V get(K key, Callable<? extends V> loader) throws ExecutionException {
    requireNonNull(loader, "loader");
    V value = getIfPresent(key);
    return value != null ? value : load(key, stats.counting(Loader.blocking(k -> loader.call())));
  }

  final V load(K key, Loader<K, V> loader) throws ExecutionException {
    try {
      return checkLoaded(key, engine.loads().load(key, loader));
    } catch (LoadException e) {
      throw translate(e.reason());
    }
  }

  static <V> V checkLoaded(Object key, @Nullable V value) {
    if (value == null) {
      throw new CacheLoader.InvalidCacheLoadException("The loader gave no value for key " + key);
    }
    return value;
  }

  /** Returns the checked form of a failed load, or throws its unchecked form. */
  static ExecutionException translate(Throwable reason) {
    if (reason instanceof Error error) {
      throw new ExecutionError(error);
    } else if (reason instanceof CacheLoader.InvalidCacheLoadException invalid) {
      throw invalid;
    } else if (reason instanceof OwnedLatch.CycleException cycle) {
      throw cycle;
    } else if (reason instanceof RuntimeException) {
      throw new UncheckedExecutionException(reason);
    }
    return new ExecutionException(reason);
  }

  @Override
  public CompletableFuture<V> getAsync(K key, Callable<? extends V> loader) {
    requireNonNull(loader, "loader");
    V value = getIfPresentWithoutBlocking(key);
    return value != null
        ? CompletableFuture.completedFuture(value)
        : loadAsync(key, stats.counting(Loader.blocking(k -> loader.call())));
  }

  @Override
  public CompletableFuture<V> getAsyncFrom(
      K key, Supplier<? extends CompletionStage<? extends V>> loader) {
    requireNonNull(loader, "loader");
    V value = getIfPresentWithoutBlocking(key);
    return value != null
        ? CompletableFuture.completedFuture(value)
        : loadAsync(key, stats.counting(Loader.<K, V>async(k -> loader.get())));
  }

  final @Nullable V getIfPresentWithoutBlocking(Object key) {
    return count(reader.get(requireNonNull(key, "key"), ReadMode.NON_BLOCKING));
  }

  /** Under a time limit, a bulk read leaves refreshes to the executor, as each could use it up. */
  final @Nullable V getOneOfMany(Object key) {
    return engine.loads().hasTimeLimit() ? getIfPresentWithoutBlocking(key) : getIfPresent(key);
  }

  final CompletableFuture<V> loadAsync(K key, Loader<K, V> loader) {
    return engine.asyncLoads().load(key, LoadMode.READ, loader, value -> checkLoaded(key, value));
  }

  @Override
  public Map<K, V> getAllPresent(Iterable<?> keys) {
    Map<K, V> present = engine.references().newMap();
    for (Object key : keys) {
      V value = getOneOfMany(key);
      if (value != null) {
        present.put(map.asKey(key), value);
      }
    }
    return Collections.unmodifiableMap(present);
  }

  @Override
  public void put(K key, V value) {
    map.put(key, value);
  }

  @Override
  public void put(K key, V value, Duration lifetime) {
    long nanos = Lifetimes.nanos(Checks.notNegative(lifetime, "lifetime"));
    engine
        .writer()
        .write(requireNonNull(key, "key"), requireNonNull(value, "value"), Condition.ALWAYS, nanos);
  }

  @Override
  public void putAll(Map<? extends K, ? extends V> entries) {
    map.putAll(entries);
  }

  @Override
  public void invalidate(Object key) {
    map.remove(requireNonNull(key, "key"));
  }

  @Override
  public void invalidateAll(Iterable<?> keys) {
    for (Object key : keys) {
      map.remove(key);
    }
  }

  @Override
  public void invalidateAll() {
    engine.invalidator().invalidateAll();
  }

  @Override
  public void invalidateIf(BiPredicate<? super K, ? super V> test) {
    engine.invalidator().invalidateIf(requireNonNull(test, "test"));
  }

  @Override
  public long size() {
    return engine.size();
  }

  @Override
  public CacheStats stats() {
    return stats.snapshot();
  }

  @Override
  public void cleanUp() {
    engine.cleanUp();
  }

  @Override
  public ConcurrentMap<K, V> asMap() {
    return map;
  }

  @Override
  public Policy<K> policy() {
    return engine.policy();
  }
}
