package dev.satsuma.redis.internal.store;

import static java.util.concurrent.TimeUnit.MILLISECONDS;

import dev.satsuma.redis.internal.format.KeyNames;
import dev.satsuma.redis.internal.server.Reply;
import dev.satsuma.redis.internal.server.Request;
import dev.satsuma.redis.internal.server.Server;
import java.security.SecureRandom;
import java.time.Duration;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.Future;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.LongFunction;
import javax.cache.CacheException;

/**
 * The leases that one cache holds, which are renewed while the JVM runs, and its waits for others.
 */
final class LeaseManager {
  /** A waiter looks again this often, in case the notice of a release is lost. */
  private static final long POLL_MILLIS = 100;

  private static final SecureRandom RANDOM = new SecureRandom();

  private final Server server;
  private final long length;
  private final long maxWait;
  private final String origin = HexFormat.of().toHexDigits(RANDOM.nextLong());
  private final AtomicLong serial = new AtomicLong();
  private final Map<String, Lease> held = new ConcurrentHashMap<>();
  private final Map<String, CountDownLatch> waiters = new ConcurrentHashMap<>();
  private final Future<?> renewal;

  enum Purpose {
    HOLD('H'),
    /** A load of a key if it is absent. */
    LOAD('L'),
    /** A load of a key even if it is present. */
    RELOAD('L'),
    REFRESH('R');

    private final char kind;

    Purpose(char kind) {
      this.kind = kind;
    }
  }

  /** A lease that may or may not have been granted yet. It must be released or forgotten. */
  record Lease(String name, String token, Purpose purpose, Thread owner) {}

  LeaseManager(Server server, Duration length, Duration maxWait) {
    this.server = server;
    this.length = length.toMillis();
    this.maxWait = maxWait.toMillis();
    this.renewal = server.every(length.toNanos() / 4, this::renewAll);
  }

  /** Returns the identity of this cache instance among all nodes' instances. */
  String origin() {
    return origin;
  }

  String newToken() {
    return origin + '-' + serial.incrementAndGet();
  }

  static List<String> keys(String name) {
    return List.of(name, KeyNames.lease(name), KeyNames.turn(name));
  }

  Lease prepare(String name, Purpose purpose) {
    var lease = new Lease(name, purpose.kind + newToken(), purpose, Thread.currentThread());
    held.put(lease.token(), lease);
    return lease;
  }

  /**
   * Returns the request that takes a lease.
   *
   * @param written for a refresh, which value it is to replace
   */
  Request claim(Lease lease, long waited, long written) {
    return Request.once(
        Scripts.CLAIM, keys(lease.name()), lease.token(), waited, length, lease.purpose(), written);
  }

  /** Stops renewing a lease that a commit has ended, or that was refused. */
  void forget(Lease lease) {
    held.remove(lease.token());
  }

  /** Gives up a lease, unless it is forgotten, without waiting. */
  void release(Lease lease) {
    if (held.remove(lease.token()) != null) {
      server.post(renew(lease, 0));
    }
  }

  /** Gives up a lease, and returns whether it stood until now. */
  boolean releaseAndCheck(Lease lease) {
    boolean stood = server.call(renew(lease, 0)).number() == 1;
    forget(lease);
    return stood;
  }

  /** Ends leases that will be claimed again. */
  void giveBack(List<Lease> leases) {
    server.callAll(leases.stream().map(lease -> renew(lease, 0)).toList());
  }

  private void renewAll() {
    held.values().forEach(lease -> server.post(renew(lease, length)));
  }

  private static Request renew(Lease lease, long millis) {
    return Request.idempotent(Scripts.RENEW, KeyNames.lease(lease.name()), lease.token(), millis);
  }

  boolean isHeldByThisThread(String token) {
    Lease lease = held.get(token);
    return lease != null && lease.owner().equals(Thread.currentThread());
  }

  /**
   * Repeats a request that found its key busy until it does not.
   *
   * @param attempt makes the request from the milliseconds waited so far
   */
  Reply retryWhileBusy(String name, LongFunction<Request> attempt) {
    long start = System.nanoTime();
    while (true) {
      CountDownLatch changed = waiters.computeIfAbsent(name, unused -> new CountDownLatch(1));
      try {
        // Being tracked, the request has Redis wake this thread when the lease or the entry
        // changes.
        Reply reply = server.call(attempt.apply(millisSince(start)).withTracking());
        if (reply.at(0).number() != Scripts.BUSY) {
          return reply;
        } else if (isHeldByThisThread(reply.at(1).text())) {
          throw new IllegalStateException(
              "This thread is loading or processing " + name + ", so it would wait for itself");
        }
        checkMaxWait(name, start);
        boolean unused = changed.await(POLL_MILLIS, MILLISECONDS);
      } catch (InterruptedException e) {
        throw interrupted(name, e);
      } finally {
        waiters.remove(name, changed);
      }
    }
  }

  /** Waits until a hold that was seen on a lease's key has ended, and ends any load after it. */
  void awaitRelease(String leaseName, String token) {
    long start = System.nanoTime();
    Request look = Request.idempotent(Scripts.CANCEL_LOAD, leaseName);
    while (!isHeldByThisThread(token) && server.call(look).text().equals(token)) {
      checkMaxWait(KeyNames.entryOf(leaseName), start);
      try {
        Thread.sleep(10);
      } catch (InterruptedException e) {
        throw interrupted(KeyNames.entryOf(leaseName), e);
      }
    }
  }

  private void checkMaxWait(String name, long start) {
    if (millisSince(start) >= maxWait) {
      throw new CacheException(
          ("Gave up after %d ms of waiting for %s, which is being loaded or processed. Two nodes may"
                  + " each want a key that the other holds; if the work is only slow, raise"
                  + " shared.leaseWait")
              .formatted(maxWait, name));
    }
  }

  private static CacheException interrupted(String name, InterruptedException e) {
    Thread.currentThread().interrupt();
    return new CacheException("Interrupted while waiting for " + name, e);
  }

  private static long millisSince(long start) {
    return (System.nanoTime() - start) / 1_000_000;
  }

  /** Wakes those who wait for an entry. */
  void wakeWaiters(String name) {
    CountDownLatch changed = waiters.remove(name);
    if (changed != null) {
      changed.countDown();
    }
  }

  void close() {
    renewal.cancel(false);
    held.values().forEach(this::release);
  }
}
