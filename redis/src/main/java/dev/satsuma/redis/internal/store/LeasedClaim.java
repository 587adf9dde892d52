package dev.satsuma.redis.internal.store;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.satsuma.cache.internal.ExclusiveClaim;
import dev.satsuma.redis.internal.server.Reply;
import dev.satsuma.redis.internal.server.Request;
import dev.satsuma.redis.internal.store.RedisEntries.Change;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import javax.cache.CacheException;
import org.jspecify.annotations.Nullable;

/**
 * An exclusive claim on a key across all nodes. The engine's claim queues this process's threads,
 * finds their deadlocks and orders their announcements; a lease in Redis keeps out the other nodes.
 */
final class LeasedClaim<K, V> implements ExclusiveClaim<K, V> {
  /** What the claim's outcome depends on. */
  enum Intent {
    /** The present value, so it needs Redis. */
    ATOMIC,

    /** Nothing, so that removing the entry is as good as storing the value. */
    OVERWRITE
  }

  private final RedisEntries<K, V> redis;
  private final ExclusiveClaim<K, ?> local;
  private final Lease lease;
  private final Intent intent;
  private final boolean writesThrough;

  /** The reply to the claim of the lease. It is a failure if the claim bypasses Redis. */
  private final Reply grant;

  private final long askedAt;

  private boolean decoded;
  private @Nullable Snapshot<V> old;
  private boolean onlyLoaded;
  private @Nullable Change change;
  private @Nullable V newValue;
  private @Nullable Request touch;

  LeasedClaim(
      RedisEntries<K, V> redis,
      ExclusiveClaim<K, ?> local,
      Lease lease,
      Reply grant,
      long askedAt,
      Intent intent,
      boolean writesThrough) {
    this.redis = redis;
    this.local = local;
    this.lease = lease;
    this.grant = grant;
    this.askedAt = askedAt;
    this.intent = intent;
    this.writesThrough = writesThrough;
  }

  @Override
  public K key() {
    return local.key();
  }

  @Override
  public @Nullable V value() {
    Snapshot<V> entry = old();
    return entry == null ? null : entry.value();
  }

  /** Like {@link #value}, but returns the instance that was put, if this node has it. */
  @Nullable V valueForReader() {
    Snapshot<V> entry = old();
    return entry == null
        ? null
        : requireNonNullElse(
            redis.instances().find(lease.name, entry.header().written()), entry.value());
  }

  private @Nullable Snapshot<V> old() {
    if (!decoded && !grant.isFailure()) {
      old = redis.privateSnapshot(lease.name, grant, askedAt);
      decoded = true;
    }
    return old;
  }

  @Override
  public void touch() {
    Snapshot<V> entry = old();
    if (entry != null) {
      touch = redis.ttlPolicy().onRead(key(), lease.name, entry);
    }
  }

  @Override
  public void markLoaded() {
    onlyLoaded = true;
  }

  @Override
  public boolean set(V value, long lifetime) {
    Change staged = redis.change(key(), old(), value, lifetime);
    change = staged;
    newValue = value;
    return old() != null || !staged.expiresOnCreation();
  }

  @Override
  public void remove() {
    change = Change.REMOVAL;
    newValue = null;
  }

  @Override
  public void announce(Runnable announcement) {
    local.announce(announcement);
  }

  @Override
  public void commit() {
    commitAll(redis, List.of(this));
  }

  /** Commits every claim that can be, and then throws the first failure. */
  static <K, V> void commitAll(RedisEntries<K, V> redis, List<LeasedClaim<K, V>> claims) {
    List<Request> requests = new ArrayList<>();
    for (LeasedClaim<K, V> claim : claims) {
      if (claim.needsRequest()) {
        requests.add(
            claim.change != null
                ? redis.commit(claim.lease, claim.change)
                : requireNonNull(claim.touch));
      }
    }
    Iterator<Reply> replies = redis.applyAll(requests).iterator();
    List<LeasedClaim<K, V>> accepted = new ArrayList<>();
    List<String> outdated = new ArrayList<>();
    CacheException failure = null;
    for (LeasedClaim<K, V> claim : claims) {
      Reply reply = claim.needsRequest() ? replies.next() : claim.grant;
      if (claim.change == null || redis.finishCommit(claim.lease, claim.newValue, reply)) {
        accepted.add(claim);
      } else if (!claim.onlyLoaded) {
        boolean succeeds = claim.succeedsByRemoval(reply);
        if (succeeds || claim.writesThrough) {
          outdated.add(claim.lease.name);
        }
        if (succeeds) {
          accepted.add(claim);
        } else if (failure == null) {
          failure = claim.failure(reply);
        }
      }
    }
    redis.client().discard(outdated);
    accepted.forEach(LeasedClaim::commitLocally);
    if (failure != null) {
      throw failure;
    }
  }

  private boolean needsRequest() {
    return !grant.isFailure() && (change != null || touch != null);
  }

  /**
   * Returns whether a commit that Redis did not make counts as made, once the entry is removed.
   * After a writer, the change has happened, and the removal is no more than an early eviction. But
   * a caller who needed atomicity must learn that the lease was lost.
   */
  private boolean succeedsByRemoval(Reply reply) {
    boolean lostRemoval = newValue == null && !reply.isFailure();
    if (intent == Intent.OVERWRITE && (lostRemoval || redis.client().bypasses())) {
      return true;
    }
    return writesThrough
        && !reply.isUnavailable()
        && (intent == Intent.OVERWRITE || reply.isFailure());
  }

  private CacheException failure(Reply reply) {
    String written = "The CacheWriter has made the change, and the entry is removed from the cache";
    if (reply.isFailure()) {
      return writesThrough
          ? new CacheException(written + " once Redis is back", reply.failure())
          : reply.failure();
    }
    return new CacheException(
        "The lease on "
            + lease.name
            + (writesThrough ? " was lost. " + written : " was lost, so the change was not made")
            + ". This node stalled or was cut off for longer than shared.lease, or Redis lost its"
            + " data");
  }

  private void commitLocally() {
    if (change != null) {
      // Detaches a load in this process, so that later readers do not queue behind it.
      local.remove();
    } else {
      redis.leases().release(lease);
    }
    local.commit();
  }

  @Override
  public void release() {
    try {
      redis.leases().release(lease);
    } finally {
      local.release();
    }
  }

  @Override
  public void resumeWaiters() {
    local.resumeWaiters();
  }

  @Override
  public void notifyListeners() {
    local.notifyListeners();
  }
}
