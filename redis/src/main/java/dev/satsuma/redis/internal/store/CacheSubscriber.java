package dev.satsuma.redis.internal.store;

import static java.lang.System.Logger.Level.WARNING;

import dev.satsuma.cache.internal.concurrent.ContextClassLoaders;
import dev.satsuma.redis.internal.format.Event;
import dev.satsuma.redis.internal.format.KeyNames;
import dev.satsuma.redis.internal.server.Address;
import dev.satsuma.redis.internal.server.Request;
import dev.satsuma.redis.internal.server.SerialTask;
import dev.satsuma.redis.internal.server.Server;
import dev.satsuma.redis.internal.server.Subscriber;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicLong;
import javax.cache.CacheException;
import org.jspecify.annotations.Nullable;

/** Acts on what Redis tells one cache: invalidations, outages, and other nodes' events. */
final class CacheSubscriber<K, V> implements Subscriber {
  private static final System.Logger LOG = System.getLogger("dev.satsuma.redis");

  /** Other nodes cannot be made to wait, so past this many bytes events are dropped. */
  private static final long MAX_QUEUED_BYTES = 64 << 20;

  private final RedisEntries<K, V> redis;
  private final Server server;

  private final Queue<byte[]> messages = new ConcurrentLinkedQueue<>();
  private final AtomicLong queuedBytes = new AtomicLong();
  private final AtomicBoolean dropping = new AtomicBoolean();

  /** Decoding runs users' code, which must hold up neither invalidations nor another cache. */
  private final SerialTask delivery;

  private volatile boolean listening;

  CacheSubscriber(RedisEntries<K, V> redis, Server server, ClassLoader classLoader) {
    this.redis = redis;
    this.server = server;

    this.delivery = server.background(ContextClassLoaders.bind(classLoader, this::deliverAll));
  }

  /** Subscribes to the cache's events, or ends that. Changes made after it returns are heard. */
  void setListening(boolean wanted) {
    if (wanted || listening) {
      listening = wanted;
      server.updateSubscriptions();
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
      redis.waits().wake(KeyNames.entryOf(name));
    } else {
      redis.near().invalidate(name);
    }
  }

  @Override
  public void trackingLost() {
    redis.near().invalidateAll();
  }

  @Override
  public boolean reportsOutages() {
    return redis.client().bypasses();
  }

  @Override
  public void masterDown(Address address, String reason) {
    redis.client().unavailable(address, address + ": " + reason);
  }

  @Override
  public void message(byte[] message) {
    if (queuedBytes.get() <= MAX_QUEUED_BYTES) {
      queuedBytes.addAndGet(message.length);
      messages.add(message);
      delivery.request();
    } else if (dropping.compareAndSet(false, true)) {
      LOG.log(
          WARNING,
          "Events on {0} come faster than this node can decode them; listeners miss some",
          channel());
    }
  }

  private void deliverAll() {

    for (byte[] message = messages.poll(); message != null; message = messages.poll()) {
      if (queuedBytes.addAndGet(-message.length) == 0) {
        dropping.set(false);
      }
      try {
        deliver(Event.parse(message));
      } catch (RuntimeException e) {
        redis.client().warn(e.toString(), "listeners miss an event that cannot be read");
      }
    }
  }

  private void deliver(Event event) {
    if (!listening || event.origin().equals(redis.leases().origin())) {
      return;
    }
    // The invalidation comes by another connection, and a listener must not read the old value.
    String name = event.name();
    redis.near().invalidate(name);
    byte[] before = whole(event, event.before());
    byte[] after = whole(event, event.after());
    V oldValue = redis.privateValue(name, before);
    V value = redis.privateValue(name, after);
    // For this node an unreadable entry is absent, so one that replaces a value removes it.
    byte[] readable = value != null ? after : oldValue != null ? before : null;
    K key = readable == null ? null : redis.key(name, readable);
    if (key != null) {
      redis.observer().changedElsewhere(key, oldValue, value);
    }
  }

  /** Returns an entry of an event, which it fetches if it was too large to be sent. */
  private byte @Nullable [] whole(Event event, byte[] entry) {
    if (!event.refersTo(entry)) {
      return entry.length == 0 ? null : entry;
    }
    List<String> keys = List.of(event.name(), KeyNames.replaced(event.name()));
    byte[] fetched =
        redis
            .client()
            .send(Request.idempotent(Scripts.READ_VERSION, keys, entry))
            .orThrow()
            .bytes();
    if (fetched == null) {
      throw new CacheException("A large entry was gone before this node could fetch it");
    }
    return fetched;
  }
}
