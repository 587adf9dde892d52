package dev.satsuma.cache.internal.concurrent;

import java.util.Collection;
import java.util.Map;
import java.util.concurrent.CompletableFuture;

/** Combines futures. */
public final class Futures {
  private Futures() {}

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
