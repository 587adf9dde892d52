package dev.satsuma.redis.internal.store;

import static java.util.Objects.requireNonNull;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import dev.satsuma.cache.Ticker;
import dev.satsuma.cache.internal.Condition;
import dev.satsuma.cache.internal.Lifetimes;
import dev.satsuma.jcache.internal.store.SharedCount;
import dev.satsuma.jcache.internal.store.StoreObserver;
import dev.satsuma.redis.internal.format.EntryFormat;
import dev.satsuma.redis.internal.format.EntryFormat.Header;
import dev.satsuma.redis.internal.format.KeyNames;
import dev.satsuma.redis.internal.format.UnreadableEntryException;
import dev.satsuma.redis.internal.server.Reply;
import dev.satsuma.redis.internal.server.Request;
import java.util.List;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** One cache's entries in Redis: the requests that change them, and the reading of replies. */
record RedisEntries<K, V>(
    CacheClient client,
    KeyNames names,
    EntryFormat<K, V> format,
    TtlPolicy<K, V> ttlPolicy,
    LeaseManager leases,
    LeaseWaits waits,
    NearCache<K, V> near,
    WrittenInstances<V> instances,
    StoreObserver<K, V> observer,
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

  /** What the reply to a write says of the entry that was there. */
  enum Answer {
    PRESENCE,
    OLD_ENTRY
  }

  /** Returns a change that creates or updates, whichever it comes to be. It asks the rule both. */
  Change createOrUpdate(K key, @Nullable V value) {
    if (value == null) {
      return Change.REMOVAL;
    }
    return new Change(
        format.body(key, value),
        format.flags(),
        ttlPolicy.onCreate(key, value),
        ttlPolicy.onUpdate(key, value),
        0,
        ttlPolicy.limit());
  }

  /**
   * Returns a change for a key under a lease.
   *
   * @param old the entry when the lease was taken, if there was a readable one
   * @param lifetime nanoseconds, or {@link Lifetimes#BY_RULE}
   */
  Change change(K key, @Nullable Snapshot<V> old, V value, long lifetime) {
    byte[] body = format.body(key, value);
    if (lifetime != Lifetimes.BY_RULE) {
      long own = TtlPolicy.millis(lifetime);
      return new Change(
          body, format.flags() | EntryFormat.OWN_LIFETIME, own, own, 0, TtlPolicy.FOREVER);
    }
    long ruled = old == null ? ttlPolicy.onCreate(key, value) : ttlPolicy.onUpdate(key, value);
    long kept = old == null ? 0 : old.header().deadline();
    return new Change(body, format.flags(), ruled, ruled, kept, ttlPolicy.limit());
  }

  Request write(
      String name, Change change, Condition condition, Answer answer, String token, long waited) {
    return request(name, change, condition.name(), answer, token, waited);
  }

  /** Returns the request that makes a change if the lease stands, and ends the lease. */
  Request commit(Lease lease, Change change) {
    return request(lease.name, change, "LEASED", Answer.PRESENCE, lease.token, 0);
  }

  private Request request(
      String name, Change change, String condition, Answer answer, String token, long waited) {
    return Request.once(
        Scripts.WRITE,
        KeyNames.all(name),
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
        answer,
        ttlPolicy.jitter(),
        ttlPolicy.grace(),
        names.channel());
  }

  /**
   * Sends a request that changes its entry. The near copy goes even if the call fails, and without
   * waiting for Redis to say so: that is why a node reads its own writes.
   */
  @CanIgnoreReturnValue
  Reply apply(Request request) {
    try {
      return client.send(request);
    } finally {
      near.invalidate(request.name());
    }
  }

  /** Like {@link #apply}, pipelined. */
  @CanIgnoreReturnValue
  List<Reply> applyAll(List<Request> requests) {
    try {
      return client.sendAll(requests);
    } finally {
      requests.forEach(request -> near.invalidate(request.name()));
    }
  }

  /** Takes note of the last reply to a write, and returns whether the write went ahead. */
  @CanIgnoreReturnValue
  boolean finishWrite(String name, @Nullable V value, Reply reply) {
    if (!Scripts.is(Scripts.DONE, reply)) {
      instances.forget(name);
      return false;
    }
    long written = reply.at(2).number();
    if (value != null && written != 0) {
      instances.remember(name, written, value);
    }
    if (reply.at(3).bytes() != null) {
      client.warn(reply.at(3).text(), "listeners on other nodes miss this node's changes");
    }
    return true;
  }

  /** Like {@link #finishWrite}, for a commit, after which its lease may need no release. */
  boolean finishCommit(Lease lease, @Nullable V value, Reply reply) {
    if (!reply.isFailure()) {
      leases.forget(lease);
    }
    return finishWrite(lease.name, value, reply);
  }

  /** Returns an entry's key, or null if it is unreadable. */
  @Nullable K key(String name, byte[] entry) {
    return orMiss(() -> format.key(name, entry));
  }

  /**
   * Returns an entry's value for a reader: the instance that was put, if this node has it. It is
   * null if the entry is absent or unreadable.
   */
  @Nullable V value(String name, byte @Nullable [] entry) {
    if (entry == null) {
      return null;
    }
    return orMiss(
        () -> {
          V instance = instances.find(name, format.header(name, entry).written());
          return instance != null ? instance : format.value(name, entry);
        });
  }

  /** Like {@link #value}, but returns an instance that nobody else has. */
  @Nullable V privateValue(String name, byte @Nullable [] entry) {
    return entry == null ? null : orMiss(() -> format.value(name, entry));
  }

  private <T> @Nullable T orMiss(Supplier<T> decoding) {
    try {
      return decoding.get();
    } catch (UnreadableEntryException e) {
      observer.count(SharedCount.UNREADABLE);
      client.warnOnce(e.reason(), e.getMessage() + ". Such entries are treated as absent");
      return null;
    }
  }

  /** Returns the entry in the reply to a read or a claim, if it has a readable one. */
  @Nullable Snapshot<V> snapshot(String name, Reply reply, long askedAt) {
    return snapshot(name, reply, askedAt, value(name, reply.at(1).bytes()));
  }

  /**
   * Like {@link #snapshot}, with a value that nobody else has. A processor may change it in place,
   * and that must leave no trace if its commit fails.
   */
  @Nullable Snapshot<V> privateSnapshot(String name, Reply reply, long askedAt) {
    return snapshot(name, reply, askedAt, privateValue(name, reply.at(1).bytes()));
  }

  private @Nullable Snapshot<V> snapshot(
      String name, Reply reply, long askedAt, @Nullable V value) {
    if (value == null) {
      return null;
    }
    Header header = format.header(name, requireNonNull(reply.at(1).bytes()));
    return new Snapshot<>(value, header, askedAt, reply.at(3).number(), reply.at(2).number());
  }

  /** Lets a read move the entry's deadline. The read does not fail if Redis will not do that. */
  void touch(K key, String name, Snapshot<V> entry) {
    Request touch = ttlPolicy.onRead(key, name, entry);
    if (touch != null) {
      apply(touch);
    }
  }
}
