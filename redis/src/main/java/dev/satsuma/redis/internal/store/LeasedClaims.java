package dev.satsuma.redis.internal.store;

import static java.util.Objects.requireNonNull;

import dev.satsuma.cache.internal.ClaimScope;
import dev.satsuma.cache.internal.ExclusiveClaim;
import dev.satsuma.jcache.SatsumaConfiguration;
import dev.satsuma.redis.internal.server.Reply;
import dev.satsuma.redis.internal.server.Router;
import dev.satsuma.redis.internal.store.LeasedClaim.Intent;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Adds leases to the exclusive claims that this process has on its own keys. */
final class LeasedClaims<K, V> {
  private final RedisEntries<K, V> redis;
  private final LeaseManager leases;
  private final boolean writesThrough;

  LeasedClaims(RedisEntries<K, V> redis, SatsumaConfiguration<K, V> configuration) {
    this.redis = redis;
    this.leases = redis.leases();
    this.writesThrough =
        configuration.isWriteThrough() && configuration.getCacheWriterFactory() != null;
  }

  LeasedClaim<K, V> claim(ExclusiveClaim<K, ?> local, Intent intent) {
    return (LeasedClaim<K, V>) claimAll(List.of(local), intent).get(0);
  }

  /** Returns the claims in the order given. If it fails, it closes those that it was given. */
  List<ExclusiveClaim<K, V>> claimAll(List<? extends ExclusiveClaim<K, ?>> locals, Intent intent) {
    List<Lease> wanted = List.of();
    try {
      wanted =
          leases.createAll(
              locals.stream().map(local -> redis.names().entry(local.key())).toList(),
              Lease.Purpose.HOLD);
      long askedAt = redis.ticker().read();
      Map<Lease, Reply> grants = claimInOrder(wanted, intent);
      List<ExclusiveClaim<K, V>> claims = new ArrayList<>();
      for (int i = 0; i < locals.size(); i++) {
        Lease lease = wanted.get(i);
        Reply grant = requireNonNull(grants.get(lease));
        claims.add(
            new LeasedClaim<>(redis, locals.get(i), lease, grant, askedAt, intent, writesThrough));
      }
      return claims;
    } catch (RuntimeException | Error e) {
      try (var scope = new ClaimScope<ExclusiveClaim<K, ?>>()) {
        scope.addAll(locals);
        leases.releaseAll(wanted);
      }
      throw e;
    }
  }

  /**
   * Asks for many leases at once, but waits for one only while it has none with a later name. All
   * nodes keep to that order, so they cannot deadlock.
   */
  private Map<Lease, Reply> claimInOrder(List<Lease> wanted, Intent intent) {
    List<Lease> sorted = new ArrayList<>(wanted);
    sorted.sort(Comparator.comparing(lease -> lease.name));
    Map<Lease, Reply> grants = new HashMap<>();
    while (grants.size() < sorted.size()) {
      List<Lease> batch =
          sorted.subList(grants.size(), Math.min(sorted.size(), grants.size() + Router.BATCH));
      List<Reply> replies = leases.claimAll(batch);
      for (int i = 0; i < batch.size(); i++) {
        Lease lease = batch.get(i);
        Reply reply = replies.get(i);
        if (!Scripts.is(Scripts.BUSY, reply)) {
          grants.put(lease, accept(reply, intent));
          continue;
        }
        leases.giveBack(batch.subList(i + 1, batch.size()));
        reply = redis.waits().retryWhileBusy(lease.name, reply, ms -> leases.claim(lease, ms));
        grants.put(lease, accept(reply, intent));
        break;
      }
    }
    return grants;
  }

  private Reply accept(Reply reply, Intent intent) {
    return intent == Intent.OVERWRITE && redis.client().bypasses() ? reply : reply.orThrow();
  }
}
