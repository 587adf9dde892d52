package dev.satsuma.redis.internal.store;

import static java.util.concurrent.TimeUnit.MILLISECONDS;

import dev.satsuma.redis.internal.format.KeyNames;
import dev.satsuma.redis.internal.server.Reply;
import dev.satsuma.redis.internal.server.Request;
import dev.satsuma.redis.internal.server.Server;
import java.time.Duration;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.LongFunction;
import javax.cache.CacheException;

/** One cache's waits for keys that others are loading or processing. */
final class LeaseWaits {
  /** A waiter looks again this often, in case the notice of a release is lost. */
  private static final long TRACKED_POLL = MILLISECONDS.toNanos(100);

  private static final long UNTRACKED_POLL = MILLISECONDS.toNanos(10);

  private final String cacheName;
  private final Server server;
  private final CacheClient client;
  private final LeaseManager leases;
  private final long maxWait;
  private final Map<String, CompletableFuture<?>> changes = new ConcurrentHashMap<>();
  private volatile boolean closed;

  LeaseWaits(
      String cacheName, Server server, CacheClient client, LeaseManager leases, Duration maxWait) {
    this.cacheName = cacheName;
    this.server = server;
    this.client = client;
    this.leases = leases;
    this.maxWait = maxWait.toMillis();
  }

  /**
   * Repeats an attempt that has found its key busy until it does not.
   *
   * @param attempt takes the milliseconds waited so far
   */
  Reply retryWhileBusy(String name, Reply first, LongFunction<Reply> attempt) {
    long start = System.nanoTime();
    Reply reply = first;
    while (Scripts.is(Scripts.BUSY, reply)) {
      Waiting.await(name, nextChange(name, reply.at(1).text(), start));
      reply = attempt.apply(millisSince(start));
    }
    return reply;
  }

  /**
   * Returns a future that completes, on a thread that must not wait, when it is time to try again.
   *
   * @param blocker the lease that was in the way, or nothing if it was another waiter's turn
   * @param start when the wait began, by {@link System#nanoTime}
   * @throws CacheException if the wait has lasted for {@code shared.leaseWait}
   * @throws IllegalStateException if it would never end
   */
  @SuppressWarnings("FutureReturnValueIgnored") // The map's futures are completed, never awaited.
  CompletableFuture<?> nextChange(String name, String blocker, long start) {
    if (leases.isOwnedByThisThread(blocker)) {
      throw new IllegalStateException(
          "This thread is loading or processing " + name + ", so it would wait for itself");
    } else if (millisSince(start) >= maxWait) {
      throw new CacheException(
          ("Gave up after %d ms of waiting for %s, which is being loaded or processed. Two nodes may"
                  + " each want a key that the other holds; if the work is only slow, raise"
                  + " shared.leaseWait")
              .formatted(maxWait, name));
    }
    CompletableFuture<?> change = changes.computeIfAbsent(name, any -> new CompletableFuture<>());
    if (closed) {
      wake(name);
      checkOpen();
    }
    server.after(
        blocker.isEmpty() ? UNTRACKED_POLL : watch(name, blocker),
        () -> {
          changes.remove(name, change);
          change.complete(null);
        });
    return change.thenRun(this::checkOpen);
  }

  private void checkOpen() {
    if (closed) {
      throw new IllegalStateException("Cache \"" + cacheName + "\" is closed");
    }
  }

  /** Asks Redis to report the lease's next change, and returns how long to wait for that. */
  private long watch(String name, String blocker) {
    Reply reply =
        client.send(
            Request.idempotent(Scripts.WATCH, KeyNames.lease(name), blocker).withTracking());
    if (!reply.isFailure() && reply.number() == 0) {
      return 0;
    }
    return reply.isTracked() ? TRACKED_POLL : UNTRACKED_POLL;
  }

  private static long millisSince(long start) {
    return (System.nanoTime() - start) / 1_000_000;
  }

  /** Wakes those who wait for an entry's lease. */
  void wake(String name) {
    CompletableFuture<?> change = changes.remove(name);
    if (change != null) {
      change.complete(null);
    }
  }

  void close() {
    closed = true;
    changes.keySet().forEach(this::wake);
  }
}
