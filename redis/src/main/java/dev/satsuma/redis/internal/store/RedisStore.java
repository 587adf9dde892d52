package dev.satsuma.redis.internal.store;

import dev.satsuma.cache.Policy;
import dev.satsuma.cache.internal.Condition;
import dev.satsuma.cache.internal.ExclusiveClaim;
import dev.satsuma.cache.internal.LoadMode;
import dev.satsuma.cache.internal.LoadResult;
import dev.satsuma.cache.internal.Loader;
import dev.satsuma.cache.internal.concurrent.ContextClassLoaders;
import dev.satsuma.jcache.internal.store.LocalStore;
import dev.satsuma.jcache.internal.store.SharedState;
import dev.satsuma.jcache.internal.store.Store;
import dev.satsuma.jcache.internal.store.StoreSetup;
import dev.satsuma.redis.internal.server.Router;
import dev.satsuma.redis.internal.server.Server;
import dev.satsuma.redis.internal.server.ServerRegistry;
import dev.satsuma.redis.internal.store.LeasedClaim.Intent;
import java.util.Collection;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.BiPredicate;
import org.jspecify.annotations.Nullable;

/**
 * The store of a shared cache. Redis has the entries and decides every race: a plain write is one
 * script, and user code runs under a lease that the commit checks. This class wires the parts.
 */
final class RedisStore<K, V> implements Store<K, V> {
  private static final int STEP_THREADS = 16;

  private final Server server;
  private final RedisEntries<K, V> redis;
  private final LoadContext<K, V> loads;
  private final LocalStore<K, LeasedLoad<K, V>> local;
  private final KeyLoader<K, V> loader;
  private final Refresher<K, V> refresher;
  private final EntryReader<K, V> reader;
  private final LeasedClaims<K, V> claims;
  private final EntryWriter<K, V> writer;
  private final Keyspace<K, V> keyspace;
  private final CacheSubscriber<K, V> subscriber;
  private final AtomicBoolean closed = new AtomicBoolean();

  RedisStore(StoreSetup<K, V> setup, Server server, RedisEntries<K, V> redis) {
    this.server = server;
    this.redis = redis;
    this.local = LocalStores.forClaims(setup);
    this.loads =
        new LoadContext<>(
            redis,
            local,
            new LoadedValues<>(redis, local),
            new StaleValues<>(redis, setup),
            new LoadTimeLimit(setup, server),
            ContextClassLoaders.using(
                setup.classLoader(), setup.workers().newBoundedExecutor(STEP_THREADS)),
            setup.loadExecutor());
    this.loader = new KeyLoader<>(loads);
    this.refresher = new Refresher<>(loads, setup, server);
    this.reader = new EntryReader<>(redis, refresher);
    this.claims = new LeasedClaims<>(redis, setup.configuration());
    this.writer = new EntryWriter<>(redis, local, claims);
    this.keyspace = new Keyspace<>(redis);
    this.subscriber = new CacheSubscriber<>(redis, server, setup.classLoader());
    server.add(subscriber);
    subscriber.setListening(redis.observer().isListening());
  }

  @Override
  public @Nullable V get(K key) {
    return reader.get(key);
  }

  @Override
  public Map<K, V> getAll(Collection<K> keys) {
    return reader.getAll(keys);
  }

  @Override
  public boolean containsKey(K key) {
    return reader.contains(key);
  }

  @Override
  public void touch(K key) {
    reader.touch(key);
  }

  @Override
  public @Nullable V exchange(K key, @Nullable V value, Condition condition) {
    return writer.exchange(key, value, condition);
  }

  @Override
  public boolean write(K key, @Nullable V value, Condition condition) {
    return writer.write(key, value, condition);
  }

  @Override
  public int writeAll(Map<K, @Nullable V> entries) {
    return writer.writeAll(entries);
  }

  @Override
  public ExclusiveClaim<K, V> claim(K key) {
    return claims.claim(local.claim(key), Intent.ATOMIC);
  }

  @Override
  public ExclusiveClaim<K, V> claimToOverwrite(K key) {
    return claims.claim(local.claim(key), Intent.OVERWRITE);
  }

  @Override
  public ExclusiveClaim<K, V> claimToCompute(K key) {
    return claims.claim(local.claimToCompute(key), Intent.ATOMIC);
  }

  @Override
  public List<ExclusiveClaim<K, V>> claimAll(Set<K> keys) {
    return claims.claimAll(local.claimAll(keys), Intent.OVERWRITE);
  }

  @Override
  public int batchSize() {
    return Router.BATCH;
  }

  @Override
  public void commitAll(List<ExclusiveClaim<K, V>> all) {
    LeasedClaim.commitAll(redis, all.stream().map(claim -> (LeasedClaim<K, V>) claim).toList());
  }

  @Override
  public @Nullable V load(K key, Loader<K, V> function) {
    return loader.load(key, function);
  }

  @Override
  public CompletableFuture<@Nullable V> loadAsync(K key, Loader<K, V> function) {
    return loader.loadAsync(key, function);
  }

  @Override
  public LoadResult<V> loadClaimed(ExclusiveClaim<K, V> claim, Loader<K, V> function) {
    return loader.loadClaimed(claim.key(), function);
  }

  @Override
  public Map<K, V> loadAll(Set<K> keys, LoadMode mode, Loader<Set<K>, Map<K, V>> function) {
    return new BulkLoad<>(loads, keys, mode, function).run();
  }

  @Override
  public CompletableFuture<Map<K, V>> loadAllAsync(
      Set<K> keys, LoadMode mode, Loader<Set<K>, Map<K, V>> function) {
    try {
      return loads.forCaller(new BulkLoad<>(loads, keys, mode, function).runAsync());
    } catch (RuntimeException e) {
      return CompletableFuture.failedFuture(e);
    }
  }

  @Override
  public void settle() {
    local.settle();
    keyspace.settle(Scripts.StaleCopy.DROP);
  }

  @Override
  public void invalidateIf(BiPredicate<K, V> test, Runnable removeMatches) {
    local.settle();
    keyspace.invalidateIf(test, removeMatches);
  }

  @Override
  public Iterator<K> keys() {
    return keyspace.keysToRemove();
  }

  @Override
  public Iterator<Map.Entry<K, V>> entries() {
    return keyspace.entries();
  }

  @Override
  public void clear() {
    // Loads first: one that commits before its turn leaves an entry for the second scan to find.
    settle();
    keyspace.removeEntries();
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
  public SharedState sharedState() {
    return redis.client().state();
  }

  @Override
  public void cleanUp() {
    redis.near().cleanUp();
  }

  @Override
  public void observerChanged() {
    subscriber.setListening(!closed.get() && redis.observer().isListening());
  }

  @Override
  public void close() {
    if (closed.compareAndSet(false, true)) {
      try {
        refresher.close();
        redis.waits().close();
        redis.leases().close();
        redis.client().close();
        subscriber.setListening(false);
        server.remove(subscriber);
        redis.near().close();
        redis.instances().close();
        loads.stale().close();
        local.close();
      } finally {
        ServerRegistry.release(server);
      }
    }
  }

  @Override
  public void destroy() {
    try {
      keyspace.destroy();
    } finally {
      close();
    }
  }
}
