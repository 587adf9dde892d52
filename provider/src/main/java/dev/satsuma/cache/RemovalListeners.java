package dev.satsuma.cache;

import static java.util.Objects.requireNonNull;

import java.util.concurrent.Executor;

/** Adapters for removal listeners. */
public final class RemovalListeners {
  private RemovalListeners() {}

  /**
   * Returns a listener that hands each notice to {@code listener} on {@code executor}. Notices stay
   * in order only if the executor keeps its tasks in order.
   */
  public static <K, V> RemovalListener<K, V> asynchronous(
      RemovalListener<K, V> listener, Executor executor) {
    requireNonNull(listener, "listener");
    requireNonNull(executor, "executor");
    return notification -> executor.execute(() -> listener.onRemoval(notification));
  }
}
