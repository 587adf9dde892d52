package dev.satsuma.redis.internal.store;

import static java.util.Objects.requireNonNull;
import static java.util.concurrent.TimeUnit.SECONDS;

import dev.satsuma.jcache.internal.store.SharedCount;
import dev.satsuma.jcache.internal.store.StoreObserver;
import dev.satsuma.redis.internal.server.Reply;
import dev.satsuma.redis.internal.server.Request;
import dev.satsuma.redis.internal.server.Router;
import dev.satsuma.redis.internal.store.NearCache.Copy;
import dev.satsuma.redis.internal.store.NearCache.Reservation;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/**
 * Reads from the near cache or else from Redis, and what follows from a read: expiry and refresh.
 */
final class EntryReader<K, V> {
  /** How long reads do without GETEX after Redis has refused it. */
  private static final long GETEX_PAUSE = SECONDS.toNanos(5);

  private final RedisEntries<K, V> redis;
  private final CacheClient client;
  private final NearCache<K, V> near;
  private final StoreObserver<K, V> observer;
  private final Refresher<K, V> refresher;
  private final boolean readsHaveEffects;
  private volatile long getexFrom = System.nanoTime();

  /** A key on its way to Redis, and the right to keep the reply if there is one. */
  private record FarRead<K>(K key, String name, @Nullable Reservation<K> reservation) {}

  EntryReader(RedisEntries<K, V> redis, Refresher<K, V> refresher) {
    this.redis = redis;
    this.client = redis.client();
    this.near = redis.near();
    this.observer = redis.observer();
    this.refresher = refresher;
    this.readsHaveEffects = refresher.isOn() || redis.ttlPolicy().readsCount();
  }

  @Nullable V get(K key) {
    Copy<K, V> copy = near.get(key);
    if (copy == null) {
      return getFar(key);
    }
    observer.count(SharedCount.NEAR_HIT);
    if (readsHaveEffects) {
      redis.touch(key, copy.reservation().name, copy.entry());
      refresher.refreshIfDue(copy.key(), copy.reservation().name, copy.entry());
    }
    return copy.value();
  }

  private @Nullable V getFar(K key) {
    FarRead<K> read = begin(key);
    try {
      long askedAt = redis.ticker().read();
      Request request = request(read);
      Snapshot<V> entry = receive(read, request, client.send(request), askedAt);
      if (entry == null) {
        return null;
      }
      redis.touch(key, read.name(), entry);
      return entry.value();
    } finally {
      near.returnIfUnused(read.reservation());
    }
  }

  Map<K, V> getAll(Collection<K> keys) {
    Map<K, V> found = new HashMap<>();
    List<Request> touches = new ArrayList<>();
    List<K> far = new ArrayList<>();
    for (K key : keys) {
      Copy<K, V> copy = near.get(key);
      if (copy == null) {
        far.add(key);
      } else {
        observer.count(SharedCount.NEAR_HIT);
        collect(key, copy.reservation().name, copy.entry(), found, touches);
        refresher.refreshIfDue(copy.key(), copy.reservation().name, copy.entry());
      }
    }
    Router.batches(far).forEach(batch -> getAllFar(batch, found, touches));
    redis.applyAll(touches);
    return found;
  }

  private void getAllFar(List<K> keys, Map<K, V> found, List<Request> touches) {
    List<FarRead<K>> reads = new ArrayList<>();
    try {
      keys.forEach(key -> reads.add(begin(key)));
      List<Request> requests = reads.stream().map(this::request).toList();
      long askedAt = redis.ticker().read();
      List<Reply> replies = client.sendAll(requests);
      for (int i = 0; i < reads.size(); i++) {
        FarRead<K> read = reads.get(i);
        Snapshot<V> entry = receive(read, requests.get(i), replies.get(i), askedAt);
        if (entry != null) {
          collect(read.key(), read.name(), entry, found, touches);
        }
      }
    } finally {
      reads.forEach(read -> near.returnIfUnused(read.reservation()));
    }
  }

  private void collect(
      K key, String name, Snapshot<V> entry, Map<K, V> found, List<Request> touches) {
    found.put(key, entry.value());
    Request touch = redis.ttlPolicy().onRead(key, name, entry);
    if (touch != null) {
      touches.add(touch);
    }
  }

  /**
   * Returns whether the key has an entry that this node can read, which is not an access. A large
   * value stays in Redis and is taken for readable, unless some entry has proved not to be.
   */
  boolean contains(K key) {
    if (near.get(key) != null) {
      return true;
    }
    String name = redis.names().entry(key);
    if (redis.format().hasMetUnreadable()) {
      return peek(name) != null;
    }
    Reply reply = client.send(Request.idempotent(Scripts.READ, name, "brief", "GET"));
    return Scripts.is(Scripts.PRESENT, reply)
        ? redis.key(name, requireNonNull(reply.at(1).bytes())) != null
        : decode(name, reply, redis.ticker().read()) != null;
  }

  /** Counts as an access of the key, if it is present. */
  void touch(K key) {
    if (redis.ttlPolicy().readsCount()) {
      String name = redis.names().entry(key);
      Snapshot<V> entry = peek(name);
      if (entry != null) {
        redis.touch(key, name, entry);
      }
    }
  }

  private @Nullable Snapshot<V> peek(String name) {
    long askedAt = redis.ticker().read();
    return decode(name, client.send(read(name, "GET")), askedAt);
  }

  private FarRead<K> begin(K key) {
    String name = redis.names().entry(key);
    return new FarRead<>(key, name, near.issue(name));
  }

  private Request request(FarRead<K> read) {
    return read.reservation() != null && System.nanoTime() - getexFrom >= 0
        ? read(read.name(), "GETEX").withTracking()
        : read(read.name(), "GET");
  }

  private Request read(String name, String command) {
    return Request.idempotent(Scripts.READ, name, readsHaveEffects ? "timed" : "entry", command);
  }

  private @Nullable Snapshot<V> receive(FarRead<K> read, Request sent, Reply first, long askedAt) {
    Reply reply = read.reservation() == null ? first : readWithoutGetex(read.name(), sent, first);
    Snapshot<V> entry = decode(read.name(), reply, askedAt);
    if (entry == null) {
      return null;
    }
    observer.count(SharedCount.FAR_HIT);
    Reservation<K> reservation = reply.isTracked() ? read.reservation() : null;
    if (reservation != null || refresher.isOn()) {
      // A key that the caller could change is not ours to keep. The stored one will do, unless it
      // carries a hash code from a JVM that hashes differently.
      K key = read.key();
      K own = isImmutable(key) ? key : redis.key(read.name(), requireNonNull(reply.at(1).bytes()));
      if (own != null) {
        if (reservation != null && own.hashCode() == key.hashCode() && own.equals(key)) {
          near.keep(reservation, own, entry);
        }
        refresher.refreshIfDue(own, read.name(), entry);
      }
    }
    return entry;
  }

  /**
   * Completes a read where GETEX cannot be had, as on a server that refuses writes. Only a key that
   * has been found present is then tracked, at the price of a second round trip.
   */
  private Reply readWithoutGetex(String name, Request sent, Reply first) {
    Reply reply = first;
    if (sent.tracked()) {
      if (!reply.isFailure() || !reply.failureReason().contains("(command GETEX)")) {
        return reply;
      }
      getexFrom = System.nanoTime() + GETEX_PAUSE;
      reply = client.send(read(name, "GET"));
    }
    return reply.isFailure() || reply.at(1).bytes() == null
        ? reply
        : client.send(read(name, "GET").withTracking());
  }

  private @Nullable Snapshot<V> decode(String name, Reply reply, long askedAt) {
    return reply.isFailure() && client.bypasses()
        ? null
        : redis.snapshot(name, reply.orThrow(), askedAt);
  }

  private static boolean isImmutable(Object key) {
    return key instanceof String
        || key instanceof Long
        || key instanceof Integer
        || key instanceof UUID
        || key instanceof Enum;
  }
}
