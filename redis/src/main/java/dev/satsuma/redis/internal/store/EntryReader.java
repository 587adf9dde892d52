package dev.satsuma.redis.internal.store;

import static java.lang.System.Logger.Level.WARNING;
import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.satsuma.jcache.internal.store.StoreSetup;
import dev.satsuma.redis.internal.server.Reply;
import dev.satsuma.redis.internal.server.Request;
import dev.satsuma.redis.internal.server.Server;
import dev.satsuma.redis.internal.store.NearCache.Copy;
import dev.satsuma.redis.internal.store.NearCache.Reservation;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executor;
import java.util.concurrent.RejectedExecutionException;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Reads from the near cache or else from Redis, and what follows from a read: expiry and refresh.
 */
final class EntryReader<K, V> {
  private static final System.Logger LOG = System.getLogger("dev.satsuma.redis");

  private final RedisEntries<K, V> redis;
  private final NearCache<K, V> near;
  private final LeasedLoader<K, V> loads;
  private final Executor executor;
  private final @Nullable Function<K, @Nullable V> reloader;
  private final long refreshAge;
  private final Set<Refresh> refreshing = ConcurrentHashMap.newKeySet();
  private final boolean readsHaveEffects;

  private record Refresh(String name, long written) {}

  EntryReader(RedisEntries<K, V> redis, LeasedLoader<K, V> loads, StoreSetup<K, V> setup) {
    this.redis = redis;
    this.near = redis.near();
    this.loads = loads;
    this.executor = setup.executor();
    this.refreshAge = TtlPolicy.millis(setup.configuration().getRefreshAfterWrite());
    var bulk = setup.reloader();
    this.reloader =
        refreshAge == TtlPolicy.FOREVER || bulk == null
            ? null
            : key -> requireNonNullElse(bulk.call(Set.of(key)), Map.<K, V>of()).get(key);
    this.readsHaveEffects = reloader != null || redis.ttlPolicy().readsCount();
  }

  @Nullable V get(K key) {
    Copy<K, V> copy = near.get(key);
    if (copy == null) {
      return getFar(key);
    }
    if (readsHaveEffects) {
      redis.touch(key, copy.reservation().name, copy.entry());
      refreshIfDue(copy.key(), copy.reservation().name, copy.entry());
    }
    return copy.value();
  }

  private @Nullable V getFar(K key) {
    String name = redis.names().entry(key);
    Reservation<K> reservation = near.issue(name);
    try {
      long askedAt = redis.ticker().read();
      Snapshot<V> entry =
          receive(key, name, reservation, redis.server().call(read(name, reservation)), askedAt);
      if (entry == null) {
        return null;
      }
      redis.touch(key, name, entry);
      return entry.value();
    } finally {
      near.returnIfUnused(reservation);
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
        collect(key, copy.reservation().name, copy.entry(), found, touches);
        refreshIfDue(copy.key(), copy.reservation().name, copy.entry());
      }
    }
    for (int from = 0; from < far.size(); from += Server.BATCH) {
      getAllFar(far.subList(from, Math.min(far.size(), from + Server.BATCH)), found, touches);
    }
    redis.applyAll(touches);
    return found;
  }

  private void getAllFar(List<K> keys, Map<K, V> found, List<Request> touches) {
    List<@Nullable Reservation<K>> reservations = new ArrayList<>();
    try {
      List<Request> requests = new ArrayList<>();
      for (K key : keys) {
        String name = redis.names().entry(key);
        Reservation<K> reservation = near.issue(name);
        reservations.add(reservation);
        requests.add(read(name, reservation));
      }
      long askedAt = redis.ticker().read();
      List<Reply> replies = redis.server().callAll(requests);
      for (int i = 0; i < keys.size(); i++) {
        String name = requests.get(i).keys().get(0);
        Snapshot<V> entry =
            receive(keys.get(i), name, reservations.get(i), replies.get(i), askedAt);
        if (entry != null) {
          collect(keys.get(i), name, entry, found, touches);
        }
      }
    } finally {
      reservations.forEach(near::returnIfUnused);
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

  private Request read(String name, @Nullable Reservation<?> reservation) {
    Request request = Request.idempotent(Scripts.READ, name, readsHaveEffects ? "timed" : "entry");
    return reservation == null ? request : request.withTracking();
  }

  private @Nullable Snapshot<V> receive(
      K key, String name, @Nullable Reservation<K> reservation, Reply reply, long askedAt) {
    Snapshot<V> entry = redis.snapshot(name, reply, askedAt);
    if (entry != null && (reservation != null || reloader != null)) {
      // A key that the caller could change is not ours to keep. The stored one will do, unless it
      // carries a hash code from a JVM that hashes differently.
      K own =
          isImmutable(key) ? key : redis.entries().key(name, requireNonNull(reply.at(1).bytes()));
      if (reservation != null && own.hashCode() == key.hashCode() && own.equals(key)) {
        near.keep(reservation, own, entry);
      }
      refreshIfDue(own, name, entry);
    }
    return entry;
  }

  private static boolean isImmutable(Object key) {
    return key instanceof String
        || key instanceof Long
        || key instanceof Integer
        || key instanceof UUID
        || key instanceof Enum;
  }

  private void refreshIfDue(K ownKey, String name, Snapshot<V> entry) {
    Function<K, @Nullable V> function = reloader;
    if (function == null || entry.age(redis.ticker().read()) < refreshAge) {
      return;
    }
    var refresh = new Refresh(name, entry.header().written());
    if (!refreshing.add(refresh)) {
      return;
    }
    try {
      executor.execute(
          () -> {
            try {
              loads.refresh(ownKey, name, refresh.written(), function);
            } finally {
              refreshing.remove(refresh);
            }
          });
    } catch (RejectedExecutionException e) {
      refreshing.remove(refresh);
      LOG.log(WARNING, "The executor refused to refresh " + name, e);
    }
  }
}
