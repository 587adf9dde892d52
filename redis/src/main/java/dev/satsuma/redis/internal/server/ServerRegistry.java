package dev.satsuma.redis.internal.server;

import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.locks.ReentrantLock;
import javax.cache.CacheException;
import org.jspecify.annotations.Nullable;

/** The deployments in use. Their connections and threads end with the last cache on them. */
public final class ServerRegistry {
  private static final Map<Endpoint, Shared> IN_USE = new HashMap<>();

  private ServerRegistry() {}

  /**
   * Returns a connected server, to be {@linkplain #release released} once.
   *
   * @throws CacheException if it cannot be reached
   */
  public static Server acquire(Endpoint endpoint) {
    Shared shared;
    synchronized (IN_USE) {
      shared = IN_USE.computeIfAbsent(endpoint, unused -> new Shared());
      shared.users++;
    }
    // Each endpoint has its own lock, so that a slow one holds up no other.
    shared.connecting.lock();
    try {
      if (shared.server == null) {
        shared.server = new Server(endpoint);
      }
      return shared.server;
    } catch (RuntimeException | Error e) {
      leave(endpoint);
      throw e;
    } finally {
      shared.connecting.unlock();
    }
  }

  public static void release(Server server) {
    if (leave(server.endpoint())) {
      server.close();
    }
  }

  /** Returns whether the last user has left. */
  private static boolean leave(Endpoint endpoint) {
    synchronized (IN_USE) {
      return IN_USE.computeIfPresent(endpoint, (key, shared) -> --shared.users == 0 ? null : shared)
          == null;
    }
  }

  private static final class Shared {
    final ReentrantLock connecting = new ReentrantLock();
    int users;
    @Nullable Server server;
  }
}
