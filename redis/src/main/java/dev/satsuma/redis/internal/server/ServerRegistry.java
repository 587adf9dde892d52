package dev.satsuma.redis.internal.server;

import java.util.HashMap;
import java.util.Map;

/** The deployments in use. Their connections and threads end with the last cache on them. */
public final class ServerRegistry {
  private static final Map<Endpoint, Use> IN_USE = new HashMap<>();

  private record Use(Server server, int caches) {}

  private ServerRegistry() {}

  /** Returns a server that may not be connected yet, to be {@linkplain #release released} once. */
  public static synchronized Server acquire(Endpoint endpoint) {
    Use use = IN_USE.get(endpoint);
    use = use == null ? new Use(new Server(endpoint), 1) : new Use(use.server(), use.caches() + 1);
    IN_USE.put(endpoint, use);
    return use.server();
  }

  public static void release(Server server) {
    if (leave(server.endpoint())) {
      server.close();
    }
  }

  /** Returns whether the last cache has left. */
  private static synchronized boolean leave(Endpoint endpoint) {
    return IN_USE.computeIfPresent(
            endpoint,
            (key, use) -> use.caches() == 1 ? null : new Use(use.server(), use.caches() - 1))
        == null;
  }
}
