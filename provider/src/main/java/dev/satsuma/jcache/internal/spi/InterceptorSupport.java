package dev.satsuma.jcache.internal.spi;

import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** A cache, as an interceptor needs it: one that reads first, and runs the loader itself. */
public interface InterceptorSupport<K, V> {
  /** Tells whether other processes change this cache too. */
  boolean isShared();

  /** Tells whether an expired value may stand in for a load that fails. */
  boolean keepsStaleValues();

  /** Returns what the cache would keep of a key or value. */
  <T> T copy(T object);

  /** Like {@code SatsumaCache.getAsyncFrom}, for a key whose miss has been counted already. */
  CompletableFuture<@Nullable V> loadAfterMiss(
      K key, Supplier<? extends CompletionStage<? extends @Nullable V>> loader);
}
