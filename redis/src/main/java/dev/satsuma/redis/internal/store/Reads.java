package dev.satsuma.redis.internal.store;

import static java.lang.System.Logger.Level.WARNING;
import static java.util.Objects.requireNonNull;

import dev.satsuma.jcache.internal.store.StoreSetup;
import dev.satsuma.redis.internal.server.Reply;
import dev.satsuma.redis.internal.server.Request;
import dev.satsuma.redis.internal.server.Server;
import dev.satsuma.redis.internal.store.NearCache.Copy;
import dev.satsuma.redis.internal.store.NearCache.Ticket;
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
final class Reads<K, V> {
  private static final System.Logger LOG = System.getLogger("dev.satsuma.redis");

  private final Remote<K, V> remote;
  private final NearCache<K, V> near;
  private final Loads<K, V> loads;
  private final Executor executor;
  private final @Nullable Function<K, @Nullable V> reloader;
  private final long refreshAge;
  private final Set<Refresh> refreshing = ConcurrentHashMap.newKeySet();
  private final boolean readsHaveEffects;

  private record Refresh(String name, long written) {}

  Reads(Remote<K, V> remote, Loads<K, V> loads, StoreSetup<K, V> setup) {
    this.remote = remote;
    this.near = remote.near();
    this.loads = loads;
    this.executor = setup.executor();
    this.refreshAge = Deadlines.millis(setup.configuration().getRefreshAfterWrite());
    this.reloader = refreshAge == Deadlines.FOREVER ? null : setup.reloader();
    this.readsHaveEffects = reloader != null || remote.deadlines().readsCount();
  }

  @Nullable V get(K key) {
    Copy<K, V> copy = near.get(key);
    if (copy == null) {
      return getFar(key);
    }
    if (readsHaveEffects) {
      remote.touch(key, copy.ticket().name, copy.entry());
      refreshIfDue(copy.key(), copy.ticket().name, copy.entry());
    }
    return copy.value();
  }

  private @Nullable V getFar(K key) {
    String name = remote.names().entry(key);
    Ticket<K> ticket = near.issue(name);
    try {
      long askedAt = remote.ticker().read();
      Snapshot<V> entry =
          receive(key, name, ticket, remote.server().call(read(name, ticket)), askedAt);
      if (entry == null) {
        return null;
      }
      remote.touch(key, name, entry);
      return entry.value();
    } finally {
      near.returnIfUnused(ticket);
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
        collect(key, copy.ticket().name, copy.entry(), found, touches);
        refreshIfDue(copy.key(), copy.ticket().name, copy.entry());
      }
    }
    for (int from = 0; from < far.size(); from += Server.BATCH) {
      getAllFar(far.subList(from, Math.min(far.size(), from + Server.BATCH)), found, touches);
    }
    remote.applyAll(touches);
    return found;
  }

  private void getAllFar(List<K> keys, Map<K, V> found, List<Request> touches) {
    List<@Nullable Ticket<K>> tickets = new ArrayList<>();
    try {
      List<Request> requests = new ArrayList<>();
      for (K key : keys) {
        String name = remote.names().entry(key);
        Ticket<K> ticket = near.issue(name);
        tickets.add(ticket);
        requests.add(read(name, ticket));
      }
      long askedAt = remote.ticker().read();
      List<Reply> replies = remote.server().callAll(requests);
      for (int i = 0; i < keys.size(); i++) {
        String name = requests.get(i).keys().get(0);
        Snapshot<V> entry = receive(keys.get(i), name, tickets.get(i), replies.get(i), askedAt);
        if (entry != null) {
          collect(keys.get(i), name, entry, found, touches);
        }
      }
    } finally {
      tickets.forEach(near::returnIfUnused);
    }
  }

  private void collect(
      K key, String name, Snapshot<V> entry, Map<K, V> found, List<Request> touches) {
    found.put(key, entry.value());
    Request touch = remote.deadlines().onRead(key, name, entry);
    if (touch != null) {
      touches.add(touch);
    }
  }

  private Request read(String name, @Nullable Ticket<?> ticket) {
    Request request = Request.idempotent(Scripts.READ, name, readsHaveEffects ? "timed" : "entry");
    return ticket == null ? request : request.withTracking();
  }

  private @Nullable Snapshot<V> receive(
      K key, String name, @Nullable Ticket<K> ticket, Reply reply, long askedAt) {
    Snapshot<V> entry = remote.snapshot(name, reply, askedAt);
    if (entry != null && (ticket != null || reloader != null)) {
      // A key that the caller could change is not ours to keep. The stored one will do, unless it
      // carries a hash code from a JVM that hashes differently.
      K own =
          isImmutable(key) ? key : remote.entries().key(name, requireNonNull(reply.at(1).bytes()));
      if (ticket != null && own.hashCode() == key.hashCode() && own.equals(key)) {
        near.keep(ticket, own, entry);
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
    if (function == null || entry.age(remote.ticker().read()) < refreshAge) {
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
