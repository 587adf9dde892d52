package dev.satsuma.redis.internal.server;

import java.util.concurrent.Future;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Finds out that a connection has gone silent. It counts heartbeats instead of time, so it does not
 * take a pause of this JVM for the server's silence. Only the timer's thread uses it.
 */
final class Heartbeat {
  private final Supplier<Future<?>> ping;
  private @Nullable Future<?> lastPing;
  private int missed;

  Heartbeat(Supplier<Future<?>> ping) {
    this.ping = ping;
  }

  /** Pings, unless a ping is unanswered, and returns false if that has lasted for the timeout. */
  boolean isAlive(int heartbeatsPerTimeout) {
    // An error is an answer too: a user who may not PING still learns that the server is there.
    if (lastPing == null || lastPing.isDone()) {
      missed = 0;
      lastPing = ping.get();
      return true;
    }
    return ++missed < heartbeatsPerTimeout;
  }
}
