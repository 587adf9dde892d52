package dev.satsuma.cache.internal.concurrent;

import java.util.Collection;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.Future;
import org.jspecify.annotations.Nullable;

/** Combines and cancels futures. */
public final class Futures {
  private Futures() {}

  /** Cancels a stage if that is possible. */
  public static void cancel(@Nullable CompletionStage<?> stage) {
    try {
      if (stage instanceof Future<?> future) {
        future.cancel(/* mayInterruptIfRunning= */ true);
      }
    } catch (UnsupportedOperationException minimalStage) {
      // Its result will be ignored all the same.
    }
  }

  /** Runs an action if the future is cancelled, which its own sources would not hear of. */
  @SuppressWarnings(
      "FutureReturnValueIgnored") // The future's outcome is not this method's concern.
  public static void whenCancelled(CompletableFuture<?> future, Runnable action) {
    future.whenComplete(
        (value, failure) -> {
          if (future.isCancelled()) {
            action.run();
          }
        });
  }

  /** Returns a future of {@code results}, once it has been filled with each key's value in turn. */
  public static <K, V> CompletableFuture<Map<K, V>> collect(
      Collection<Map.Entry<K, CompletableFuture<V>>> futures, Map<K, V> results) {
    return CompletableFuture.allOf(
            futures.stream().map(Map.Entry::getValue).toArray(CompletableFuture<?>[]::new))
        .thenApply(
            allDone -> {
              futures.forEach(each -> results.put(each.getKey(), each.getValue().join()));
              return results;
            });
  }
}
