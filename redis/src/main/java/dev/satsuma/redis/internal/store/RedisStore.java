package dev.satsuma.redis.internal.store;

import dev.satsuma.cache.Policy;
import dev.satsuma.cache.internal.Condition;
import dev.satsuma.cache.internal.ExclusiveClaim;
import dev.satsuma.cache.internal.Lifetimes;
import dev.satsuma.jcache.SatsumaConfiguration;
import dev.satsuma.jcache.internal.store.Store;
import dev.satsuma.jcache.internal.store.StoreObserver;
import dev.satsuma.jcache.internal.store.StoreSetup;
import dev.satsuma.redis.internal.format.EntryFormat;
import dev.satsuma.redis.internal.format.KeyNames;
import dev.satsuma.redis.internal.server.Reply;
import dev.satsuma.redis.internal.server.Request;
import dev.satsuma.redis.internal.server.Scan;
import dev.satsuma.redis.internal.server.Server;
import dev.satsuma.redis.internal.server.ServerRegistry;
import dev.satsuma.redis.internal.store.LeasedLoader.Outcome;
import dev.satsuma.redis.internal.store.RedisEntries.Change;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * The store of a shared cache. Redis has the entries and decides every race: a plain write is one
 * script, and user code runs under a lease that the commit checks.
 */
final class RedisStore<K, V> implements Store<K, V> {
  private final RedisEntries<K, V> redis;
  private final StoreObserver<K, V> observer;
  private final EntryReader<K, V> reads;
  private final LeasedLoader<K, V> loads;
  private final CacheSubscriber<K, V> subscriber;
  private final AtomicBoolean closed = new AtomicBoolean();

  /** This process's holds and loads. Its lifetimes are zero, so it never has an entry. */
  private final Store<K, Outcome<V>> local;

  RedisStore(
      StoreSetup<K, V> setup,
      Server server,
      KeyNames names,
      EntryFormat<K, V> entries,
      Duration lease,
      Duration leaseWait) {
    this.observer = setup.observer();
    this.local =
        new SilentObserver<K, Outcome<V>>()
            .open(
                setup,
                new SatsumaConfiguration<>(),
                new Lifetimes.Fixed<>(0, 0, Lifetimes.KEEP),
                null);
    var near = new NearCache<>(setup, names);
    var leases = new LeaseManager(server, lease, leaseWait);
    this.redis =
        new RedisEntries<>(
            server,
            names,
            entries,
            new TtlPolicy<>(setup),
            leases,
            near,
            new WrittenInstances<>(setup),
            setup.ticker());
    this.loads = new LeasedLoader<>(redis, local, observer);
    this.reads = new EntryReader<>(redis, loads, setup);
    this.subscriber = new CacheSubscriber<>(redis, observer);
    server.add(subscriber);
    subscriber.listen(observer.isListening());
  }

  @Override
  public @Nullable V get(K key) {
    return reads.get(key);
  }

  @Override
  public Map<K, V> getAll(Collection<K> keys) {
    return reads.getAll(keys);
  }

  @Override
  public boolean containsKey(K key) {
    return redis.near().get(key) != null
        || redis.server().call(Request.exists(redis.names().entry(key))).number() == 1;
  }

  @Override
  public @Nullable V exchange(K key, @Nullable V value, Condition condition) {
    Write write = prepare(key, value, condition, true);
    Reply reply = write.retryWhileBusy(redis.apply(write.attempt("", 0)));
    byte[] old = reply.at(1).bytes();
    try {
      return old == null ? null : redis.value(write.name, old);
    } finally {
      redis.wrote(write.name, value, reply);
    }
  }

  @Override
  public boolean write(K key, @Nullable V value, Condition condition) {
    Write write = prepare(key, value, condition, false);
    return write.finish(redis.apply(write.attempt("", 0)));
  }

  @Override
  public int writeAll(Map<K, @Nullable V> entries) {
    // Encode all first, so that one bad value changes nothing.
    List<Write> writes = new ArrayList<>();
    entries.forEach((key, value) -> writes.add(prepare(key, value, Condition.ALWAYS, false)));
    List<Reply> replies =
        redis.applyAll(writes.stream().map(write -> write.attempt("", 0)).toList());
    int present = 0;
    for (int i = 0; i < writes.size(); i++) {
      present += writes.get(i).finish(replies.get(i)) ? 1 : 0;
    }
    return present;
  }

  private Write prepare(K key, @Nullable V value, Condition condition, boolean wantOld) {
    var write =
        new Write(
            redis.names().entry(key), value, redis.unleasedChange(key, value), condition, wantOld);
    // Waits for a hold in this process, where a deadlock can be seen, and detaches a load from the
    // key so that later readers do not queue behind it.
    local.write(key, null, Condition.ALWAYS);
    return write;
  }

  /** A write without a lease. */
  private final class Write {
    final String name;
    final @Nullable V value;
    final Change change;
    final Condition condition;
    final boolean wantOld;

    Write(String name, @Nullable V value, Change change, Condition condition, boolean wantOld) {
      this.name = name;
      this.value = value;
      this.change = change;
      this.condition = condition;
      this.wantOld = wantOld;
    }

    Request attempt(String token, long waited) {
      return redis.write(name, change, condition, wantOld, token, waited);
    }

    /** Sees the write through after its first attempt, and returns whether the key was present. */
    boolean finish(Reply first) {
      Reply reply = retryWhileBusy(first);
      redis.wrote(name, value, reply);
      return reply.at(1).bytes() != null;
    }

    /** Tries again if the first attempt found the key held. */
    Reply retryWhileBusy(Reply first) {
      if (first.at(0).number() != Scripts.BUSY) {
        return first;
      }
      String token = redis.leases().newToken();
      try {
        return redis.leases().retryWhileBusy(name, waited -> attempt(token, waited));
      } catch (RuntimeException e) {
        redis.instances().forget(name);
        throw e;
      } finally {
        redis.near().invalidate(name);
      }
    }
  }

  @Override
  public ExclusiveClaim<K, V> claim(K key) {
    return HoldAcquirer.lease(redis, List.of(local.claim(key))).get(0);
  }

  @Override
  public ExclusiveClaim<K, V> claimToCompute(K key) {
    return HoldAcquirer.lease(redis, List.of(local.claimToCompute(key))).get(0);
  }

  @Override
  public List<ExclusiveClaim<K, V>> claimAll(Set<K> keys) {
    return HoldAcquirer.lease(redis, local.claimAll(keys));
  }

  @Override
  public int batchSize() {
    return Server.BATCH;
  }

  @Override
  public void commitAll(List<ExclusiveClaim<K, V>> holds) {
    LeasedHold.commitAll(redis, holds.stream().map(hold -> (LeasedHold<K, V>) hold).toList());
  }

  @Override
  public @Nullable V load(K key, Function<K, @Nullable V> loader) {
    return loads.load(key, loader);
  }

  @Override
  public Map<K, V> loadAll(Set<K> keys, boolean replace, Function<Set<K>, Map<K, V>> loader) {
    return loads.loadAll(keys, replace, loader);
  }

  @Override
  public void settle() {
    local.settle();
    cancelLoads().forEach(redis.leases()::awaitRelease);
  }

  /** Deletes the leases of all nodes' loads, and returns the names and tokens of the others. */
  private Map<String, String> cancelLoads() {
    Map<String, String> holds = new LinkedHashMap<>();
    Scan scan = redis.server().scan(redis.names().leasesPattern());
    for (List<String> page = scan.next(); !page.isEmpty(); page = scan.next()) {
      List<Reply> replies =
          redis
              .server()
              .callAll(
                  page.stream()
                      .map(name -> Request.idempotent(Scripts.CANCEL_LOAD, name))
                      .toList());
      for (int i = 0; i < page.size(); i++) {
        if (replies.get(i).bytes() != null) {
          holds.put(page.get(i), replies.get(i).text());
        }
      }
    }
    return holds;
  }

  @Override
  public Iterator<K> keys() {
    return ScanIterator.keys(redis);
  }

  @Override
  public Iterator<Map.Entry<K, V>> entries() {
    return ScanIterator.entries(redis);
  }

  @Override
  public void clear() {
    // Loads first: one that commits before its turn leaves an entry for the second pass to find.
    settle();
    removeEntries();
  }

  private void removeEntries() {
    Scan scan = redis.server().scan(redis.names().entriesPattern());
    for (List<String> page = scan.next(); !page.isEmpty(); page = scan.next()) {
      redis.applyAll(page.stream().map(Request::unlink).toList());
    }
    redis.near().invalidateAll();
  }

  @Override
  public long size() {
    return redis.near().size();
  }

  @Override
  public Policy<K> policy() {
    return redis.near().policy();
  }

  @Override
  public void cleanUp() {
    redis.near().cleanUp();
  }

  @Override
  public void observerChanged() {
    subscriber.listen(!closed.get() && observer.isListening());
  }

  @Override
  public void close() {
    if (closed.compareAndSet(false, true)) {
      try {
        redis.leases().close();
        subscriber.listen(false);
        redis.server().remove(subscriber);
        redis.near().close();
        redis.instances().close();
        local.close();
      } finally {
        ServerRegistry.release(redis.server());
      }
    }
  }

  @Override
  public void destroy() {
    try {
      cancelLoads();
      removeEntries();
    } finally {
      close();
    }
  }
}
