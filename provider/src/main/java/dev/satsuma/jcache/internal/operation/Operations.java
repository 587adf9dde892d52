package dev.satsuma.jcache.internal.operation;

import static java.util.Objects.requireNonNull;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import dev.satsuma.cache.CacheStats;
import dev.satsuma.cache.Policy;
import dev.satsuma.cache.internal.Checks;
import dev.satsuma.cache.internal.Lifetimes;
import dev.satsuma.cache.internal.LoadMode;
import dev.satsuma.jcache.SatsumaCache;
import dev.satsuma.jcache.internal.operation.WriteOperations.Kind;
import dev.satsuma.jcache.internal.store.Store;
import java.time.Duration;
import java.util.Iterator;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.Executor;
import java.util.function.BiPredicate;
import java.util.function.Function;
import java.util.function.Supplier;
import javax.cache.Cache;
import javax.cache.integration.CompletionListener;
import javax.cache.processor.EntryProcessor;
import javax.cache.processor.EntryProcessorResult;
import org.jspecify.annotations.Nullable;

/** The methods of a cache that use its entries. Each checks its arguments and delegates. */
public abstract class Operations<K, V> implements SatsumaCache<K, V> {
  private final Pipeline<K, V> pipeline;
  private final Boundary<K, V> boundary;
  private final PendingCalls pending;
  private final ReadOperations<K, V> reads;
  private final LoadOperations<K, V> loads;
  private final BackgroundLoads<K, V> backgroundLoads;
  private final WriteOperations<K, V> writes;
  private final Batches<K, V> batches;
  private final ProcessorOperations<K, V> processors;

  protected Operations(Pipeline<K, V> pipeline, Executor loaders) {
    this.pipeline = pipeline;
    this.boundary = pipeline.boundary();
    this.pending = new PendingCalls(boundary);
    this.loads = new LoadOperations<>(pipeline, pending);
    this.reads = new ReadOperations<>(pipeline);
    this.backgroundLoads = new BackgroundLoads<>(pipeline, loaders, pending);
    this.writes = new WriteOperations<>(pipeline);
    this.batches = new Batches<>(pipeline);
    this.processors = new ProcessorOperations<>(pipeline);
  }

  public final Pipeline<K, V> pipeline() {
    return pipeline;
  }

  /** Makes every later operation fail. */
  protected final void markClosed() {
    reads.prepareToClose();
    boundary.close();
  }

  /** Fails the asynchronous calls, and waits briefly for their loader. The cache must be closed. */
  protected final void endPendingCalls() {
    pending.failAll();
    backgroundLoads.awaitRunning();
  }

  @Override
  public final String getName() {
    return boundary.name();
  }

  @Override
  public final boolean isClosed() {
    return boundary.isClosed();
  }

  @Override
  public final @Nullable V get(K key) {
    return reads.get(key);
  }

  @Override
  public final @Nullable V get(K key, Callable<? extends @Nullable V> loader) {
    boundary.checkKey(key);
    return loads.get(key, requireNonNull(loader, "loader"));
  }

  @Override
  public final CompletableFuture<@Nullable V> getAsync(K key) {
    boundary.checkKey(key);
    return loads.getAsync(key);
  }

  @Override
  public final CompletableFuture<@Nullable V> getAsync(
      K key, Callable<? extends @Nullable V> loader) {
    boundary.checkKey(key);
    return loads.getAsync(key, requireNonNull(loader, "loader"));
  }

  @Override
  public final CompletableFuture<@Nullable V> getAsyncFrom(
      K key, Supplier<? extends CompletionStage<? extends @Nullable V>> loader) {
    boundary.checkKey(key);
    return loads.getAsyncFrom(key, requireNonNull(loader, "loader"));
  }

  /** Like {@link #getAsyncFrom}, for a key whose miss has been counted already. */
  public final CompletableFuture<@Nullable V> loadAfterMiss(
      K key, Supplier<? extends CompletionStage<? extends @Nullable V>> loader) {
    boundary.checkKey(key);
    return loads.loadAfterMiss(key, loader);
  }

  @Override
  public final Map<K, V> getAll(Set<? extends K> keys) {
    return reads.getAll(keys);
  }

  @Override
  public final boolean containsKey(K key) {
    return openStore().containsKey(requireNonNull(key, "key"));
  }

  @Override
  public final void loadAll(
      Set<? extends K> keys, boolean replaceExistingValues, @Nullable CompletionListener listener) {
    backgroundLoads.loadAll(
        keys, replaceExistingValues ? LoadMode.REPLACE : LoadMode.ABSENT, listener);
  }

  @Override
  public final Iterator<Cache.Entry<K, V>> iterator() {
    return reads.iterator(this::remove);
  }

  @Override
  public final void put(K key, V value) {
    check(key, value);
    writes.write(Kind.UNCONDITIONAL, key, value);
  }

  @Override
  public final void put(K key, V value, Duration lifetime) {
    check(key, value);
    long nanos = Lifetimes.nanos(Checks.notNegative(lifetime, "lifetime"));
    expectExpiry();
    writes.put(key, value, nanos);
  }

  /** Says that an entry is about to get a deadline, whatever the configuration. */
  protected abstract void expectExpiry();

  @Override
  public final @Nullable V getAndPut(K key, V value) {
    check(key, value);
    return writes.exchange(Kind.EXCHANGE, key, value);
  }

  @Override
  public final boolean putIfAbsent(K key, V value) {
    check(key, value);
    return !writes.write(Kind.IF_ABSENT, key, value);
  }

  @Override
  public final boolean replace(K key, V value) {
    check(key, value);
    return writes.write(Kind.IF_PRESENT, key, value);
  }

  @Override
  public final boolean replace(K key, V oldValue, V newValue) {
    check(key, newValue);
    return writes.compareAndSet(key, boundary.checkValue(oldValue), newValue);
  }

  @Override
  public final @Nullable V getAndReplace(K key, V value) {
    check(key, value);
    return writes.exchange(Kind.IF_PRESENT, key, value);
  }

  @Override
  @CanIgnoreReturnValue
  public final boolean remove(K key) {
    boundary.checkKey(key);
    return writes.write(Kind.UNCONDITIONAL, key, null);
  }

  @Override
  public final boolean remove(K key, V oldValue) {
    check(key, oldValue);
    return writes.compareAndSet(key, oldValue, null);
  }

  @Override
  public final @Nullable V getAndRemove(K key) {
    boundary.checkKey(key);
    return writes.exchange(Kind.EXCHANGE, key, null);
  }

  @Override
  public final @Nullable V computeIfAbsent(
      K key, Function<? super K, ? extends @Nullable V> function) {
    boundary.checkKey(key);
    return writes.computeIfAbsent(key, requireNonNull(function, "function"));
  }

  @Override
  public final void putAll(Map<? extends K, ? extends V> map) {
    batches.putAll(map);
  }

  @Override
  public final void removeAll(Set<? extends K> keys) {
    batches.removeAll(keys);
  }

  @Override
  public final void removeAll() {
    batches.removeAll();
  }

  @Override
  public final void invalidateIf(BiPredicate<? super K, ? super V> test) {
    batches.invalidateIf(test);
  }

  @Override
  public final void clear() {
    openStore().clear();
  }

  @Override
  public final <T> @Nullable T invoke(
      K key, EntryProcessor<K, V, T> processor, Object... arguments) {
    boundary.checkKey(key);
    return processors.invoke(key, requireNonNull(processor, "processor"), arguments);
  }

  @Override
  public final <T> Map<K, EntryProcessorResult<T>> invokeAll(
      Set<? extends K> keys, EntryProcessor<K, V, T> processor, Object... arguments) {
    return processors.invokeAll(
        boundary.checkKeys(keys), requireNonNull(processor, "processor"), arguments);
  }

  @Override
  public final long size() {
    return openStore().size();
  }

  @Override
  public final CacheStats stats() {
    return pipeline.statistics().snapshot();
  }

  @Override
  public final Policy<K> policy() {
    return new CopyingPolicy<>(openStore().policy(), boundary);
  }

  @Override
  public final void cleanUp() {
    openStore().cleanUp();
  }

  private void check(K key, V value) {
    boundary.checkKey(key);
    boundary.checkValue(value);
  }

  private Store<K, V> openStore() {
    boundary.checkOpen();
    return pipeline.store();
  }
}
