package dev.satsuma.redis.internal.store;

import static java.util.Objects.requireNonNull;

import dev.satsuma.cache.internal.ExclusiveClaim;
import dev.satsuma.redis.internal.server.Reply;
import dev.satsuma.redis.internal.server.Request;
import dev.satsuma.redis.internal.store.LeaseManager.Lease;
import dev.satsuma.redis.internal.store.RedisEntries.Change;
import java.util.ArrayList;
import java.util.List;
import javax.cache.CacheException;
import org.jspecify.annotations.Nullable;

/**
 * A hold on a key across all nodes. The engine's hold queues this process's threads, finds their
 * deadlocks and orders their announcements; a lease in Redis keeps out the other nodes.
 */
final class LeasedHold<K, V> implements ExclusiveClaim<K, V> {
  private final RedisEntries<K, V> redis;
  private final ExclusiveClaim<K, ?> local;
  private final Lease lease;
  private final Reply granted;
  private final long askedAt;

  private @Nullable Snapshot<V> decoded;
  private @Nullable Change change;
  private @Nullable V newValue;
  private @Nullable Request touch;

  LeasedHold(
      RedisEntries<K, V> redis,
      ExclusiveClaim<K, ?> local,
      Lease lease,
      Reply granted,
      long askedAt) {
    this.redis = redis;
    this.local = local;
    this.lease = lease;
    this.granted = granted;
    this.askedAt = askedAt;
  }

  @Override
  public K key() {
    return local.key();
  }

  @Override
  public @Nullable V value() {
    if (decoded == null) {
      decoded = redis.privateSnapshot(lease.name(), granted, askedAt);
    }
    return decoded == null ? null : decoded.value();
  }

  @Override
  public void touch() {
    if (value() != null) {
      touch = redis.ttlPolicy().onRead(key(), lease.name(), requireNonNull(decoded));
    }
  }

  @Override
  public boolean set(V value, long lifetime) {
    byte[] old = granted.at(1).bytes();
    Change staged = redis.change(key(), lease.name(), old, value, lifetime);
    change = staged;
    newValue = value;
    return old != null || !staged.expiresOnCreation();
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

  /** Commits every hold whose lease stands, and then fails if one's does not. */
  static <K, V> void commitAll(RedisEntries<K, V> redis, List<LeasedHold<K, V>> holds) {
    List<LeasedHold<K, V>> asking = new ArrayList<>();
    List<Request> requests = new ArrayList<>();
    for (LeasedHold<K, V> hold : holds) {
      Request request = hold.change != null ? redis.commit(hold.lease, hold.change) : hold.touch;
      if (request == null) {
        hold.local.commit();
      } else {
        asking.add(hold);
        requests.add(request);
      }
    }
    List<Reply> replies = redis.applyAll(requests);
    String lost = null;
    for (int i = 0; i < asking.size(); i++) {
      LeasedHold<K, V> hold = asking.get(i);
      if (hold.change != null) {
        redis.leases().forget(hold.lease);
        if (replies.get(i).at(0).number() == Scripts.LOST) {
          lost = hold.lease.name();
          redis.instances().forget(lost);
          continue;
        }
        redis.wrote(hold.lease.name(), hold.newValue, replies.get(i));
        // Detaches a load in this process, so that later readers do not queue behind it.
        hold.local.remove();
      }
      hold.local.commit();
    }
    if (lost != null) {
      throw new CacheException(
          "The lease on "
              + lost
              + " was lost, so the change was not made. This node stalled or was cut off for longer"
              + " than shared.lease, or Redis lost its data");
    }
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
