package dev.satsuma.redis.internal.store;

import static java.lang.System.Logger.Level.WARNING;

import dev.satsuma.jcache.internal.store.StoreObserver;
import dev.satsuma.redis.internal.format.Entries;
import dev.satsuma.redis.internal.format.Event;
import dev.satsuma.redis.internal.format.Names;
import dev.satsuma.redis.internal.server.Subscriber;

/** Acts on what Redis tells one cache: invalidations, and other nodes' events. */
final class News<K, V> implements Subscriber {
  private static final System.Logger LOG = System.getLogger("dev.satsuma.redis");

  private final Remote<K, V> remote;
  private final StoreObserver<K, V> observer;
  private volatile boolean listening;

  News(Remote<K, V> remote, StoreObserver<K, V> observer) {
    this.remote = remote;
    this.observer = observer;
  }

  /** Subscribes to the cache's events, or ends that. Changes made after it returns are heard. */
  void listen(boolean wanted) {
    if (wanted || listening) {
      listening = wanted;
      remote.server().updateSubscriptions();
    }
  }

  @Override
  public String namespace() {
    return remote.names().namespace();
  }

  @Override
  public String channel() {
    return remote.names().channel();
  }

  @Override
  public boolean isListening() {
    return listening;
  }

  @Override
  public void invalidated(String name) {
    if (Names.isLease(name)) {
      remote.leases().ring(Names.entryOf(name));
    } else {
      remote.near().invalidate(name);
      remote.leases().ring(name);
    }
  }

  @Override
  public void lostTrack() {
    remote.near().invalidateAll();
  }

  @Override
  public void message(byte[] message) {
    try {
      Event event = Event.parse(message);
      if (!listening || event.origin().equals(remote.leases().origin())) {
        return;
      }
      // The invalidation comes by another connection, and a listener must not read the old value.
      String name = event.name();
      remote.near().invalidate(name);
      Entries<K, V> entries = remote.entries();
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
