package dev.satsuma.redis.internal.store;

import static java.util.Objects.requireNonNull;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import dev.satsuma.cache.Ticker;
import dev.satsuma.cache.internal.Condition;
import dev.satsuma.cache.internal.Lifetimes;
import dev.satsuma.redis.internal.format.EntryFormat;
import dev.satsuma.redis.internal.format.KeyNames;
import dev.satsuma.redis.internal.server.Reply;
import dev.satsuma.redis.internal.server.Request;
import dev.satsuma.redis.internal.server.Server;
import dev.satsuma.redis.internal.store.LeaseManager.Lease;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** One cache's entries in Redis: the requests that change them, and the reading of replies. */
record RedisEntries<K, V>(
    Server server,
    KeyNames names,
    EntryFormat<K, V> entries,
    TtlPolicy<K, V> ttlPolicy,
    LeaseManager leases,
    NearCache<K, V> near,
    WrittenInstances<V> instances,
    Ticker ticker) {

  /**
   * A value to store, or with no body a removal. Making one runs all the user's code that it needs.
   *
   * @param kept the deadline to keep if the entry has expired under its holder
   */
  @SuppressWarnings("ArrayRecordComponent") // Never compared.
  record Change(byte[] body, int flags, long onCreate, long onUpdate, long kept, long limit) {
    static final Change REMOVAL = new Change(new byte[0], 0, 0, 0, 0, 0);

    /** Returns whether an absent key would stay absent. */
    boolean expiresOnCreation() {
      return onCreate == 0 || limit == 0;
    }
  }

  /** Returns a change for a key that may or may not be present. The rule must be a fixed one. */
  Change unleasedChange(K key, @Nullable V value) {
    if (value == null) {
      return Change.REMOVAL;
    }
    return new Change(
        entries.body(key, value),
        entries.flags(),
        ttlPolicy.onCreate(key, value),
        ttlPolicy.onUpdate(key, value),
        0,
        ttlPolicy.limit());
  }

  /**
   * Returns a change for a key under a lease.
   *
   * @param old the entry when the lease was taken
   * @param lifetime nanoseconds, or {@link Lifetimes#BY_RULE}
   */
  Change change(K key, String name, byte @Nullable [] old, V value, long lifetime) {
    byte[] body = entries.body(key, value);
    if (lifetime != Lifetimes.BY_RULE) {
      long own = TtlPolicy.millis(lifetime);
      return new Change(
          body, entries.flags() | EntryFormat.OWN_LIFETIME, own, own, 0, TtlPolicy.FOREVER);
    }
    long ruled = old == null ? ttlPolicy.onCreate(key, value) : ttlPolicy.onUpdate(key, value);
    long kept = old == null ? 0 : entries.header(name, old).deadline();
    return new Change(body, entries.flags(), ruled, ruled, kept, ttlPolicy.limit());
  }

  Request write(
      String name, Change change, Condition condition, boolean wantOld, String token, long waited) {
    return request(name, change, condition.name(), wantOld, token, waited);
  }

  /** Returns the request that makes a change if the lease stands, and ends the lease. */
  Request commit(Lease lease, Change change) {
    return request(lease.name(), change, "LEASED", false, lease.token(), 0);
  }

  private Request request(
      String name, Change change, String condition, boolean wantOld, String token, long waited) {
    return Request.once(
        Scripts.WRITE,
        LeaseManager.keys(name),
        token,
        waited,
        condition,
        change.body(),
        change.flags(),
        change.onCreate(),
        change.onUpdate(),
        change.kept(),
        change.limit(),
        leases.origin(),
        wantOld ? 1 : 0,
        names.channel());
  }

  /**
   * Sends a request that changes its entry. The near copy goes even if the call fails, and without
   * waiting for Redis to say so: that is why a node reads its own writes.
   */
  @CanIgnoreReturnValue
  Reply apply(Request request) {
    try {
      return server.call(request);
    } catch (RuntimeException e) {
      instances.forget(request.keys().get(0));
      throw e;
    } finally {
      near.invalidate(request.keys().get(0));
    }
  }

  /** Like {@link #apply}, pipelined. */
  @CanIgnoreReturnValue
  List<Reply> applyAll(List<Request> requests) {
    try {
      return server.callAll(requests);
    } catch (RuntimeException e) {
      requests.forEach(request -> instances.forget(request.keys().get(0)));
      throw e;
    } finally {
      requests.forEach(request -> near.invalidate(request.keys().get(0)));
    }
  }

  /** Takes note of the reply to a write that went ahead. */
  void wrote(String name, @Nullable V value, Reply reply) {
    long written = reply.at(2).number();
    if (value != null && written != 0) {
      instances.remember(name, written, value);
    }
  }

  /** Returns an entry's value for a reader: the instance that was put, if this node has it. */
  V value(String name, byte[] entry) {
    V original = instances.find(name, entries.header(name, entry).written());
    return original != null ? original : entries.value(name, entry);
  }

  /** Returns the entry in the reply to a read or a claim, if it has one. */
  @Nullable Snapshot<V> snapshot(String name, Reply reply, long askedAt) {
    byte[] entry = reply.at(1).bytes();
    return entry == null ? null : snapshot(name, reply, askedAt, value(name, entry));
  }

  /**
   * Like {@link #snapshot}, with a value that nobody else has. A processor may change it in place,
   * and that must leave no trace if its commit fails.
   */
  @Nullable Snapshot<V> privateSnapshot(String name, Reply reply, long askedAt) {
    byte[] entry = reply.at(1).bytes();
    return entry == null ? null : snapshot(name, reply, askedAt, entries.value(name, entry));
  }

  private Snapshot<V> snapshot(String name, Reply reply, long askedAt, V value) {
    byte[] entry = requireNonNull(reply.at(1).bytes());
    return new Snapshot<>(
        value, entries.header(name, entry), askedAt, reply.at(3).number(), reply.at(2).number());
  }

  /** Lets a read move the entry's deadline. */
  void touch(K key, String name, Snapshot<V> entry) {
    Request touch = ttlPolicy.onRead(key, name, entry);
    if (touch != null) {
      apply(touch);
    }
  }
}
