package dev.satsuma.redis.internal.store;

import static java.lang.System.Logger.Level.WARNING;

import dev.satsuma.jcache.internal.store.StoreObserver;
import dev.satsuma.redis.internal.format.EntryFormat;
import dev.satsuma.redis.internal.format.Event;
import dev.satsuma.redis.internal.format.KeyNames;
import dev.satsuma.redis.internal.server.Subscriber;

/** Acts on what Redis tells one cache: invalidations, and other nodes' events. */
final class CacheSubscriber<K, V> implements Subscriber {
  private static final System.Logger LOG = System.getLogger("dev.satsuma.redis");

  private final RedisEntries<K, V> redis;
  private final StoreObserver<K, V> observer;
  private volatile boolean listening;

  CacheSubscriber(RedisEntries<K, V> redis, StoreObserver<K, V> observer) {
    this.redis = redis;
    this.observer = observer;
  }

  /** Subscribes to the cache's events, or ends that. Changes made after it returns are heard. */
  void listen(boolean wanted) {
    if (wanted || listening) {
      listening = wanted;
      redis.server().updateSubscriptions();
    }
  }

  @Override
  public String namespace() {
    return redis.names().namespace();
  }

  @Override
  public String channel() {
    return redis.names().channel();
  }

  @Override
  public boolean isListening() {
    return listening;
  }

  @Override
  public void invalidated(String name) {
    if (KeyNames.isLease(name)) {
      redis.leases().wakeWaiters(KeyNames.entryOf(name));
    } else {
      redis.near().invalidate(name);
      redis.leases().wakeWaiters(name);
    }
  }

  @Override
  public void trackingLost() {
    redis.near().invalidateAll();
  }

  @Override
  public void message(byte[] message) {
    try {
      Event event = Event.parse(message);
      if (!listening || event.origin().equals(redis.leases().origin())) {
        return;
      }
      // The invalidation comes by another connection, and a listener must not read the old value.
      String name = event.name();
      redis.near().invalidate(name);
      EntryFormat<K, V> entries = redis.entries();
      byte[] before = event.before();
      byte[] after = event.after();
      observer.changedElsewhere(
          entries.key(name, after.length > 0 ? after : before),
          before.length > 0 ? entries.value(name, before) : null,
          after.length > 0 ? entries.value(name, after) : null);
    } catch (RuntimeException e) {
      LOG.log(WARNING, "Listeners miss an event on " + channel() + ", which cannot be read", e);
    }
  }
}
