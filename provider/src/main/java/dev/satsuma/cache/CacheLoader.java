package dev.satsuma.cache;

import static java.util.Objects.requireNonNull;

import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.function.Function;
import java.util.function.Supplier;

/**
 * Fetches or computes the values of a {@link LoadingCache}. It runs outside the cache's locks and
 * may ask the cache for other keys.
 */
@FunctionalInterface
public interface CacheLoader<K, V> {
  /** Returns the key's value, which must not be null. */
  V load(K key) throws Exception;

  /**
   * Returns the values of several keys. {@link LoadingCache#getAll} calls it once, with the keys
   * that are neither cached nor being loaded. Entries for other keys are cached too, unless they
   * were written or invalidated meanwhile. Where it is not overridden, keys are loaded one by one.
   *
   * <p>The keys are claimed while it runs, so it must not ask the cache for them, on any thread. To
   * load them side by side, hand each to {@link #load}.
   */
  default Map<K, V> loadAll(Iterable<? extends K> keys) throws Exception {
    throw new UnsupportedLoadingOperationException();
  }

  /**
   * Returns a new value for a cached key. By default it calls {@link #load} on the thread that
   * asked for the refresh; while an incomplete future is pending, every reader gets the old value.
   */
  default CompletableFuture<V> reload(K key, V oldValue) throws Exception {
    return CompletableFuture.completedFuture(load(key));
  }

  /** Returns a loader that applies {@code function} to the key. */
  static <K, V> CacheLoader<K, V> from(Function<K, V> function) {
    return function::apply;
  }

  /** Returns a loader that ignores the key. */
  static <V> CacheLoader<Object, V> from(Supplier<V> supplier) {
    requireNonNull(supplier, "supplier");
    return key -> supplier.get();
  }

  /** Returns a loader like {@code loader} whose reloads run on {@code executor}. */
  static <K, V> CacheLoader<K, V> asyncReloading(CacheLoader<K, V> loader, Executor executor) {
    return new AsyncReloader<>(loader, executor);
  }

  /** A loader returned null, or a bulk load left out a key. */
  final class InvalidCacheLoadException extends RuntimeException {
    private static final long serialVersionUID = 1;

    /** Says what was wrong with the result. */
    public InvalidCacheLoadException(String message) {
      super(message);
    }
  }

  /** Thrown by a {@link #loadAll} that was not overridden. */
  final class UnsupportedLoadingOperationException extends UnsupportedOperationException {
    private static final long serialVersionUID = 1;

    UnsupportedLoadingOperationException() {
      super("this loader does not override loadAll");
    }
  }
}
