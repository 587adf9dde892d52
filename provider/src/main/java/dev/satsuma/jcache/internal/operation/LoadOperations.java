package dev.satsuma.jcache.internal.operation;

import dev.satsuma.cache.internal.Failures;
import dev.satsuma.cache.internal.Loader;
import dev.satsuma.jcache.internal.management.Statistics;
import dev.satsuma.jcache.internal.management.StatsRecorder;
import dev.satsuma.jcache.internal.store.Store;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** The reads of one key that the standard lacks: with the caller's loader, or with a future. */
final class LoadOperations<K, V> {
  private final Boundary<K, V> boundary;
  private final Store<K, V> store;
  private final Statistics statistics;
  private final @Nullable LoaderAdapter<K, V> readThrough;
  private final PendingCalls pending;
  private final LoaderWrapper callers;

  LoadOperations(Pipeline<K, V> pipeline, PendingCalls pending) {
    this.boundary = pipeline.boundary();
    this.store = pipeline.store();
    this.statistics = pipeline.statistics();
    this.readThrough = pipeline.readThrough();
    this.pending = pending;
    this.callers = LoaderWrapper.forCallers(boundary, statistics);
  }

  @Nullable V get(K key, Callable<? extends @Nullable V> loader) {
    StatsRecorder recorder = statistics.recorder();
    long start = recorder.startGet();
    V value = boundary.copyIfAny(store.get(key));
    recorder.recordGet(start, value != null);
    return value != null
        ? value
        : boundary.copyIfAny(store.load(boundary.copy(key), blocking(loader)));
  }

  CompletableFuture<@Nullable V> getAsync(K key) {
    return getOrLoadAsync(key, readThrough == null ? null : readThrough::single);
  }

  CompletableFuture<@Nullable V> getAsync(K key, Callable<? extends @Nullable V> loader) {
    return getOrLoadAsync(key, () -> blocking(loader));
  }

  CompletableFuture<@Nullable V> getAsyncFrom(
      K key, Supplier<? extends CompletionStage<? extends @Nullable V>> loader) {
    return getOrLoadAsync(key, () -> async(loader));
  }

  CompletableFuture<@Nullable V> loadAfterMiss(
      K key, Supplier<? extends CompletionStage<? extends @Nullable V>> loader) {
    try {
      return copyOf(store.loadAsync(boundary.copy(key), async(loader)));
    } catch (RuntimeException e) {
      return CompletableFuture.<@Nullable V>failedFuture(e);
    }
  }

  private Loader<K, V> async(Supplier<? extends CompletionStage<? extends @Nullable V>> loader) {
    return callers.<K, V, V>async(same -> loader.get(), this::admit);
  }

  private Loader<K, V> blocking(Callable<? extends @Nullable V> loader) {
    return callers.<K, V, V>blocking(key -> loader.call(), this::admit);
  }

  private V admit(K key, V value) {
    return boundary.admit(value);
  }

  private CompletableFuture<@Nullable V> getOrLoadAsync(
      K key, @Nullable Supplier<Loader<K, V>> loader) {
    try {
      StatsRecorder recorder = statistics.recorder();
      long start = recorder.startGet();
      V value = boundary.copyIfAny(store.getNonBlocking(key));
      recorder.recordGet(start, value != null);
      return value != null || loader == null
          ? CompletableFuture.<@Nullable V>completedFuture(value)
          : copyOf(store.loadAsync(boundary.copy(key), loader.get()));
    } catch (RuntimeException e) {
      return CompletableFuture.<@Nullable V>failedFuture(e);
    }
  }

  @SuppressWarnings("FutureReturnValueIgnored") // Every outcome reaches the returned future.
  private CompletableFuture<@Nullable V> copyOf(CompletableFuture<@Nullable V> load) {
    CompletableFuture<@Nullable V> call = pending.<@Nullable V>begin();
    load.whenComplete(
        (value, failure) -> {
          try {
            Failures.throwIfAny(failure == null ? null : Failures.unwrap(failure));
            call.complete(boundary.copyIfAny(value));
          } catch (Throwable e) {
            call.completeExceptionally(e);
          }
        });
    return call;
  }
}
