package dev.satsuma.redis.internal.store;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import dev.satsuma.cache.internal.ClaimScope;
import dev.satsuma.cache.internal.ExclusiveClaim;
import dev.satsuma.cache.internal.Lifetimes;
import dev.satsuma.jcache.internal.store.Store;
import dev.satsuma.redis.internal.server.Reply;
import dev.satsuma.redis.internal.store.RedisEntries.Change;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * Stores what loads and refreshes have fetched, under their leases. A value that Redis will not
 * take is only not cached: its caller has it all the same.
 */
final class LoadedValues<K, V> {
  private final RedisEntries<K, V> redis;
  private final Store<K, ?> local;

  /**
   * The result of one key's load.
   *
   * @param grant the reply that granted the lease, with the entry that was there
   * @param value null if a refresh has found that the source no longer has one
   */
  record Loaded<K, V>(K key, Lease lease, Reply grant, @Nullable V value) {}

  private record Staged<K, V>(Loaded<K, V> loaded, Change change, @Nullable V oldValue) {}

  LoadedValues(RedisEntries<K, V> redis, Store<K, ?> local) {
    this.redis = redis;
    this.local = local;
  }

  /** Returns whether {@link #store} may wait for other threads, as it does for listeners' sake. */
  boolean mayWait() {
    return redis.observer().isListening();
  }

  /**
   * Stores the values whose leases stand, and ends those leases.
   *
   * @param announcements gets the claims that tell listeners when it is closed
   * @return whether no write has overtaken any of the loads
   */
  @CanIgnoreReturnValue
  boolean store(List<Loaded<K, V>> results, ClaimScope<ExclusiveClaim<K, ?>> announcements) {
    List<Staged<K, V>> staged = results.stream().map(this::stage).toList();
    // The engine's claims put the announcements in order with this process's other changes.
    Map<K, ExclusiveClaim<K, ?>> claims = new HashMap<>();
    if (mayWait() && !results.isEmpty()) {
      Set<K> keys = results.stream().map(Loaded::key).collect(Collectors.toSet());
      local.claimAll(keys).forEach(claim -> claims.put(claim.key(), announcements.add(claim)));
    }
    List<Reply> replies =
        redis.applyAll(
            staged.stream()
                .map(each -> redis.commit(each.loaded().lease(), each.change()))
                .toList());
    boolean current = true;
    List<String> outdated = new ArrayList<>();
    for (int i = 0; i < staged.size(); i++) {
      Loaded<K, V> loaded = staged.get(i).loaded();
      Reply reply = replies.get(i);
      if (redis.finishCommit(loaded.lease(), loaded.value(), reply)) {
        announce(staged.get(i), reply, claims.get(loaded.key()));
      } else if (!reply.isFailure()) {
        current = false;
      } else if (loaded.lease().purpose == Lease.Purpose.RELOAD) {
        outdated.add(loaded.lease().name);
      }
    }
    redis.client().discard(outdated);
    return current;
  }

  private Staged<K, V> stage(Loaded<K, V> loaded) {
    Lease lease = loaded.lease();
    V value = loaded.value();
    // A plain load is granted only where there is no entry, or an unreadable one.
    Snapshot<V> old =
        lease.purpose == Lease.Purpose.LOAD
            ? null
            : redis.privateSnapshot(lease.name, loaded.grant(), 0);
    // An entry that expires during its refresh is created anew.
    Change change =
        value == null || lease.purpose == Lease.Purpose.REFRESH
            ? redis.createOrUpdate(loaded.key(), value)
            : redis.change(loaded.key(), old, value, Lifetimes.BY_RULE);
    return new Staged<>(loaded, change, old == null ? null : old.value());
  }

  private void announce(Staged<K, V> staged, Reply reply, @Nullable ExclusiveClaim<K, ?> claim) {
    V oldValue = reply.at(1).bytes() == null ? null : staged.oldValue();
    V value = staged.loaded().value();
    if (claim != null && (oldValue != null || reply.at(2).number() != 0)) {
      claim.announce(() -> redis.observer().loaded(claim.key(), oldValue, value));
      claim.commit();
    }
  }
}
