package dev.satsuma.redis.internal.server;

import io.lettuce.core.RedisChannelHandler;
import io.lettuce.core.RedisConnectionStateListener;
import java.net.SocketAddress;
import java.util.Map;
import java.util.WeakHashMap;
import java.util.concurrent.CompletableFuture;

/**
 * Tells when a new connection takes commands. Now and then Lettuce hands one out a moment sooner,
 * and rejects what is sent on it.
 */
final class Activations implements RedisConnectionStateListener {
  private final Map<Object, CompletableFuture<Boolean>> byConnection = new WeakHashMap<>();

  @Override
  public void onRedisConnected(RedisChannelHandler<?, ?> connection, SocketAddress address) {
    of(connection).complete(true);
  }

  <C> CompletableFuture<C> whenActive(C connection) {
    return of(connection).thenApply(unused -> connection);
  }

  private synchronized CompletableFuture<Boolean> of(Object connection) {
    return byConnection.computeIfAbsent(connection, unused -> new CompletableFuture<>());
  }
}
