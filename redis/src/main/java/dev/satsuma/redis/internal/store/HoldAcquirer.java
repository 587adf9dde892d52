package dev.satsuma.redis.internal.store;

import static java.util.Objects.requireNonNull;

import dev.satsuma.cache.internal.ExclusiveClaim;
import dev.satsuma.redis.internal.server.Reply;
import dev.satsuma.redis.internal.server.Server;
import dev.satsuma.redis.internal.store.LeaseManager.Lease;
import dev.satsuma.redis.internal.store.LeaseManager.Purpose;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Adds leases to holds that this process has on its own keys. */
final class HoldAcquirer {
  private HoldAcquirer() {}

  /** Returns the holds in the order given. If it fails, it closes those that it was given. */
  static <K, V> List<ExclusiveClaim<K, V>> lease(
      RedisEntries<K, V> redis, List<? extends ExclusiveClaim<K, ?>> locals) {
    List<Lease> wanted = new ArrayList<>();
    try {
      for (ExclusiveClaim<K, ?> local : locals) {
        wanted.add(redis.leases().prepare(redis.names().entry(local.key()), Purpose.HOLD));
      }
      long askedAt = redis.ticker().read();
      Map<Lease, Reply> grants = claimInOrder(redis, wanted);
      List<ExclusiveClaim<K, V>> holds = new ArrayList<>();
      for (int i = 0; i < locals.size(); i++) {
        Lease lease = wanted.get(i);
        holds.add(
            new LeasedHold<>(
                redis, locals.get(i), lease, requireNonNull(grants.get(lease)), askedAt));
      }
      return holds;
    } catch (RuntimeException | Error e) {
      // Also a claim that timed out, which Redis may yet grant.
      wanted.forEach(redis.leases()::release);
      locals.forEach(ExclusiveClaim::close);
      throw e;
    }
  }

  /**
   * Asks for many leases at once, but waits for one only while it has none with a later name. All
   * nodes keep to that order, so they cannot deadlock.
   */
  private static Map<Lease, Reply> claimInOrder(RedisEntries<?, ?> redis, List<Lease> wanted) {
    LeaseManager leases = redis.leases();
    List<Lease> sorted = new ArrayList<>(wanted);
    sorted.sort(Comparator.comparing(Lease::name));
    Map<Lease, Reply> grants = new HashMap<>();
    while (grants.size() < sorted.size()) {
      List<Lease> batch =
          sorted.subList(grants.size(), Math.min(sorted.size(), grants.size() + Server.BATCH));
      List<Reply> replies =
          redis.server().callAll(batch.stream().map(lease -> leases.claim(lease, 0, 0)).toList());
      int busy = 0;
      while (busy < batch.size() && replies.get(busy).at(0).number() == Scripts.DONE) {
        grants.put(batch.get(busy), replies.get(busy));
        busy++;
      }
      if (busy < batch.size()) {
        leases.giveBack(batch.subList(busy + 1, batch.size()));
        Lease lease = batch.get(busy);
        grants.put(
            lease, leases.retryWhileBusy(lease.name(), waited -> leases.claim(lease, waited, 0)));
      }
    }
    return grants;
  }
}
