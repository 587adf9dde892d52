package dev.satsuma.redis.internal.store;

import static java.lang.System.Logger.Level.WARNING;
import static java.util.Objects.requireNonNull;

import dev.satsuma.cache.internal.ExclusiveClaim;
import dev.satsuma.cache.internal.Lifetimes;
import dev.satsuma.jcache.internal.store.Store;
import dev.satsuma.jcache.internal.store.StoreObserver;
import dev.satsuma.redis.internal.server.Reply;
import dev.satsuma.redis.internal.server.Request;
import dev.satsuma.redis.internal.store.LeaseManager.Lease;
import dev.satsuma.redis.internal.store.LeaseManager.Purpose;
import dev.satsuma.redis.internal.store.RedisEntries.Change;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Loads under a lease, so that one node loads a key while the others wait for the result. Any write
 * deletes the lease, and a load without its lease stores nothing.
 */
final class LeasedLoader<K, V> {
  private static final System.Logger LOG = System.getLogger("dev.satsuma.redis");

  private final RedisEntries<K, V> redis;
  private final LeaseManager leases;
  private final Store<K, Outcome<V>> local;
  private final StoreObserver<K, V> observer;

  /**
   * What a load hands to the threads that joined it.
   *
   * @param current whether no write had overtaken the load at some moment after {@code checkedAt}
   */
  record Outcome<V>(@Nullable V value, Thread loader, boolean current, long checkedAt) {}

  private record Claimed<K>(K key, Lease lease, Reply reply) {}

  LeasedLoader(RedisEntries<K, V> redis, Store<K, Outcome<V>> local, StoreObserver<K, V> observer) {
    this.redis = redis;
    this.leases = redis.leases();
    this.local = local;
    this.observer = observer;
  }

  @Nullable V load(K key, Function<K, @Nullable V> loader) {
    while (true) {
      long start = System.nanoTime();
      List<Runnable> failures = new ArrayList<>(1);
      Outcome<V> outcome = requireNonNull(local.load(key, k -> loadAlone(k, loader, failures)));
      if (outcome.loader().equals(Thread.currentThread())) {
        failures.forEach(Runnable::run);
        return outcome.value();
      }
      // This process does not hear at once of another's write. A thread that joined a load after
      // such a write must not take the result.
      if (outcome.current() && outcome.checkedAt() - start > 0) {
        return outcome.value();
      }
    }
  }

  private Outcome<V> loadAlone(K key, Function<K, @Nullable V> loader, List<Runnable> failures) {
    String name = redis.names().entry(key);
    Lease lease = leases.prepare(name, Purpose.LOAD);
    try {
      long checkedAt = System.nanoTime();
      long askedAt = redis.ticker().read();
      Reply reply = redis.server().call(leases.claim(lease, 0, 0));
      if (reply.at(0).number() == Scripts.BUSY) {
        reply = leases.retryWhileBusy(name, waited -> leases.claim(lease, waited, 0));
      }
      if (reply.at(0).number() == Scripts.PRESENT) {
        leases.forget(lease);
        V value = requireNonNull(redis.snapshot(name, reply, askedAt)).value();
        return new Outcome<>(value, Thread.currentThread(), true, checkedAt);
      }
      V value = loader.apply(key);
      checkedAt = System.nanoTime();
      boolean current =
          value == null
              ? leases.releaseAndCheck(lease)
              : commit(List.of(new Claimed<>(key, lease, reply)), Map.of(key, value), failures);
      return new Outcome<>(value, Thread.currentThread(), current, checkedAt);
    } finally {
      leases.release(lease);
    }
  }

  /** Loads the free keys in one call, and only then waits for the rest: so none can deadlock. */
  Map<K, V> loadAll(Set<K> keys, boolean replace, Function<Set<K>, Map<K, V>> loader) {
    Map<K, V> found = new HashMap<>();
    List<Runnable> failures = new ArrayList<>();
    List<K> rest = List.copyOf(keys);
    for (boolean wait = false; !rest.isEmpty(); wait = true) {
      List<Lease> wanted = new ArrayList<>();
      try {
        for (K key : rest) {
          wanted.add(
              leases.prepare(redis.names().entry(key), replace ? Purpose.RELOAD : Purpose.LOAD));
        }
        rest = loadFree(rest, wanted, claim(wanted, wait), loader, found, failures);
      } finally {
        wanted.forEach(leases::release);
      }
    }
    failures.forEach(Runnable::run);
    return found;
  }

  private List<Reply> claim(List<Lease> wanted, boolean waitForFirst) {
    List<Reply> replies = new ArrayList<>();
    if (waitForFirst) {
      Lease first = wanted.get(0);
      replies.add(leases.retryWhileBusy(first.name(), waited -> leases.claim(first, waited, 0)));
    }
    List<Request> others =
        wanted.stream().skip(replies.size()).map(lease -> leases.claim(lease, 0, 0)).toList();
    replies.addAll(redis.server().callAll(others));
    return replies;
  }

  /** Returns the keys that were busy. */
  private List<K> loadFree(
      List<K> keys,
      List<Lease> wanted,
      List<Reply> replies,
      Function<Set<K>, Map<K, V>> loader,
      Map<K, V> found,
      List<Runnable> failures) {
    List<K> busy = new ArrayList<>();
    Map<K, Claimed<K>> free = new LinkedHashMap<>();
    for (int i = 0; i < keys.size(); i++) {
      K key = keys.get(i);
      Lease lease = wanted.get(i);
      Reply reply = replies.get(i);
      long status = reply.at(0).number();
      if (status == Scripts.DONE) {
        free.put(key, new Claimed<>(key, lease, reply));
        continue;
      }
      leases.forget(lease);
      if (status == Scripts.BUSY) {
        busy.add(key);
      } else {
        found.put(key, redis.value(lease.name(), requireNonNull(reply.at(1).bytes())));
      }
    }
    if (!free.isEmpty()) {
      Map<K, V> loaded = loader.apply(new LinkedHashSet<>(free.keySet()));
      commit(
          free.values().stream().filter(each -> loaded.containsKey(each.key())).toList(),
          loaded,
          failures);
      found.putAll(loaded);
    }
    return busy;
  }

  /** Reloads an entry, unless it has been written since or another node is at it. */
  void refresh(K key, String name, long written, Function<K, @Nullable V> reloader) {
    Lease lease = leases.prepare(name, Purpose.REFRESH);
    try {
      Reply reply = redis.server().call(leases.claim(lease, 0, written));
      V value = reply.at(0).number() == Scripts.DONE ? reloader.apply(key) : null;
      if (value != null) {
        List<Runnable> failures = new ArrayList<>(1);
        commit(List.of(new Claimed<>(key, lease, reply)), Map.of(key, value), failures);
        failures.forEach(Runnable::run);
      }
    } catch (RuntimeException e) {
      LOG.log(WARNING, "Cannot refresh " + name + ", so its old value stays", e);
    } finally {
      leases.release(lease);
    }
  }

  /**
   * Stores the loaded values whose leases stand, and returns whether all did.
   *
   * @param failures gets tasks that throw what listeners threw, which is for the loading thread
   *     only
   */
  private boolean commit(List<Claimed<K>> claims, Map<K, V> values, List<Runnable> failures) {
    List<Request> requests = new ArrayList<>();
    Map<K, Runnable> announcements = new HashMap<>();
    for (Claimed<K> claim : claims) {
      K key = claim.key();
      String name = claim.lease().name();
      V value = requireNonNull(values.get(key));
      byte[] old = claim.reply().at(1).bytes();
      Change change = redis.change(key, name, old, value, Lifetimes.BY_RULE);
      requests.add(redis.commit(claim.lease(), change));
      if (observer.isListening() && (old != null || !change.expiresOnCreation())) {
        V oldValue = old == null ? null : redis.entries().value(name, old);
        announcements.put(key, () -> observer.loaded(key, oldValue, value));
      }
    }
    // The engine's holds put the announcements in order with this process's other changes.
    List<ExclusiveClaim<K, Outcome<V>>> holds =
        announcements.isEmpty() ? List.of() : local.claimAll(announcements.keySet());
    try {
      List<Reply> replies = redis.applyAll(requests);
      boolean all = true;
      for (int i = 0; i < claims.size(); i++) {
        Claimed<K> claim = claims.get(i);
        leases.forget(claim.lease());
        if (replies.get(i).at(0).number() == Scripts.LOST) {
          announcements.remove(claim.key());
          all = false;
        } else {
          redis.wrote(claim.lease().name(), values.get(claim.key()), replies.get(i));
        }
      }
      for (ExclusiveClaim<K, Outcome<V>> hold : holds) {
        Runnable announcement = announcements.get(hold.key());
        if (announcement != null) {
          hold.announce(announcement);
          hold.commit();
        }
      }
      return all;
    } finally {
      for (ExclusiveClaim<K, Outcome<V>> hold : holds) {
        try {
          hold.close();
        } catch (RuntimeException | Error e) {
          failures.add(
              () -> {
                throw e;
              });
        }
      }
    }
  }
}
