package dev.satsuma.redis.internal.store;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import dev.satsuma.redis.internal.server.Reply;
import dev.satsuma.redis.internal.server.Router;
import dev.satsuma.redis.internal.server.SerialTask;
import dev.satsuma.redis.internal.server.Server;
import java.lang.ref.WeakReference;
import java.security.SecureRandom;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Future;
import java.util.concurrent.atomic.AtomicLong;

/** Takes, renews and releases the leases of one cache. */
final class LeaseManager {
  /** A lease of a bulk call is longer by a millisecond for this many keys. */
  private static final int KEYS_PER_EXTRA_MILLISECOND = 5;

  private static final double RENEWAL_AGE = 0.25;
  private static final SecureRandom RANDOM = new SecureRandom();

  private final CacheClient client;
  private final long length;
  private final String origin = HexFormat.of().toHexDigits(RANDOM.nextLong());
  private final AtomicLong serial = new AtomicLong();
  private final SerialTask upkeep;
  private final Future<?> ticks;

  /** The granted leases by token. Weak, so that one whose owner has vanished runs out. */
  private final Map<String, WeakReference<Lease>> granted = new ConcurrentHashMap<>();

  /** Leases that are given up, which Redis has yet to hear. */
  private final Set<Lease> ending = ConcurrentHashMap.newKeySet();

  LeaseManager(Server server, CacheClient client, Duration length) {
    this.client = client;
    this.length = length.toMillis();
    this.upkeep = server.background(this::keepUp);
    this.ticks = server.every(length.toNanos() / 8, this::tick);
  }

  /** Returns the identity of this cache instance among all nodes' instances. */
  String origin() {
    return origin;
  }

  String newToken() {
    return origin + '-' + serial.incrementAndGet();
  }

  Lease create(String name, Lease.Purpose purpose) {
    return new Lease(name, purpose, newToken(), length);
  }

  /** Returns leases that are long enough for their renewal to cost Redis little, however many. */
  List<Lease> createAll(List<String> names, Lease.Purpose purpose) {
    long longer = length + names.size() / KEYS_PER_EXTRA_MILLISECOND;
    return names.stream().map(name -> new Lease(name, purpose, newToken(), longer)).toList();
  }

  /** Asks for a lease once. The reply may be a failure. */
  Reply claim(Lease lease, long waited) {
    long sentAt = System.nanoTime();
    Reply reply = client.send(lease.claim(waited));
    claimed(lease, reply, sentAt);
    return reply;
  }

  /** Like {@link #claim}, pipelined. */
  List<Reply> claimAll(List<Lease> leases) {
    long sentAt = System.nanoTime();
    List<Reply> replies = client.sendAll(leases.stream().map(lease -> lease.claim(0)).toList());
    for (int i = 0; i < leases.size(); i++) {
      claimed(leases.get(i), replies.get(i), sentAt);
    }
    return replies;
  }

  private void claimed(Lease lease, Reply reply, long sentAt) {
    if (Scripts.is(Scripts.DONE, reply)) {
      lease.renewedAt = sentAt;
      lease.owner = Thread.currentThread();
      granted.put(lease.token, new WeakReference<>(lease));
    } else if (reply.isInDoubt()) {
      // Redis may yet grant it.
      client.post(lease.release(Scripts.StaleCopy.KEEP), () -> {});
    }
  }

  /** Returns whether a lease still stands, or may. */
  boolean stands(Lease lease) {
    Reply reply = client.send(lease.renew());
    return reply.isFailure() || reply.number() == 1;
  }

  /** Stops renewing a lease that a commit has ended or found lost. */
  void forget(Lease lease) {
    granted.remove(lease.token);
  }

  /** Gives up a lease if it has been granted, without waiting. */
  void release(Lease lease) {
    if (granted.remove(lease.token) != null) {
      client.post(lease.release(Scripts.StaleCopy.KEEP), () -> releaseLater(lease));
    }
  }

  /** Like {@link #release}. Many are released by a worker, so as not to flood the connection. */
  void releaseAll(List<Lease> leases) {
    if (leases.size() <= Router.BATCH) {
      leases.forEach(this::release);
    } else {
      leases.stream().filter(each -> granted.remove(each.token) != null).forEach(ending::add);
      upkeep.request();
    }
  }

  private void releaseLater(Lease lease) {
    ending.add(lease);
    upkeep.request();
  }

  /** Gives up those of some leases that have been granted, and waits for the replies. */
  @CanIgnoreReturnValue
  List<Reply> releaseNow(List<Lease> leases, Scripts.StaleCopy staleCopy) {
    List<Lease> live = leases.stream().filter(each -> granted.containsKey(each.token)).toList();
    List<Reply> replies =
        client.sendAll(live.stream().map(each -> each.release(staleCopy)).toList());
    for (int i = 0; i < live.size(); i++) {
      forget(live.get(i));
      if (replies.get(i).isFailure()) {
        releaseLater(live.get(i));
      }
    }
    return replies;
  }

  /** Ends leases that will be claimed again, so that no late release may follow. */
  void giveBack(List<Lease> leases) {
    List<Lease> live = leases.stream().filter(each -> granted.remove(each.token) != null).toList();
    client.sendAll(live.stream().map(each -> each.release(Scripts.StaleCopy.KEEP)).toList());
  }

  /** Returns whether a lease, as Redis shows it, is one that this thread has to end. */
  boolean isOwnedByThisThread(String shown) {
    WeakReference<Lease> reference =
        granted.get(shown.endsWith("+") ? shown.substring(0, shown.length() - 1) : shown);
    Lease lease = reference == null ? null : reference.get();
    return lease != null && Thread.currentThread().equals(lease.owner);
  }

  private void tick() {
    if (!granted.isEmpty() || !ending.isEmpty()) {
      upkeep.request();
    }
  }

  private void keepUp() {
    long now = System.nanoTime();
    List<Lease> due = new ArrayList<>();
    for (Iterator<WeakReference<Lease>> all = granted.values().iterator(); all.hasNext(); ) {
      Lease lease = all.next().get();
      if (lease == null) {
        all.remove();
      } else if (lease.isOlderThan(RENEWAL_AGE, now)) {
        due.add(lease);
      }
    }
    List<Reply> replies = client.sendAll(due.stream().map(Lease::renew).toList());
    for (int i = 0; i < due.size(); i++) {
      if (!replies.get(i).isFailure()) {
        due.get(i).renewedAt = now;
      }
    }
    sendReleases(now);
  }

  private void sendReleases(long now) {
    ending.removeIf(lease -> lease.isOlderThan(1, now));
    List<Lease> leases = List.copyOf(ending);
    List<Reply> replies =
        client.sendAll(leases.stream().map(each -> each.release(Scripts.StaleCopy.KEEP)).toList());
    for (int i = 0; i < leases.size(); i++) {
      if (!replies.get(i).isUnavailable()) {
        ending.remove(leases.get(i));
      }
    }
  }

  void close() {
    ticks.cancel(false);
    for (WeakReference<Lease> reference : granted.values()) {
      Lease lease = reference.get();
      if (lease != null) {
        release(lease);
      }
    }
    ending.forEach(lease -> client.post(lease.release(Scripts.StaleCopy.KEEP), () -> {}));
  }
}
