package dev.satsuma.jcache.internal.event;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import dev.satsuma.jcache.Copier;
import dev.satsuma.jcache.internal.resource.ResourceScope;
import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.Executor;
import javax.cache.Cache;
import javax.cache.configuration.CacheEntryListenerConfiguration;
import javax.cache.configuration.MutableCacheEntryListenerConfiguration;
import javax.cache.event.CacheEntryCreatedListener;
import javax.cache.event.CacheEntryEvent;
import javax.cache.event.CacheEntryEventFilter;
import javax.cache.event.CacheEntryExpiredListener;
import javax.cache.event.CacheEntryListener;
import javax.cache.event.CacheEntryListenerException;
import javax.cache.event.CacheEntryRemovedListener;
import javax.cache.event.CacheEntryUpdatedListener;
import javax.cache.event.EventType;

/** A listener with its filter. Both are closed after the last event of a closed registration. */
final class ListenerRegistration<K, V> {
  private static final Logger LOG = System.getLogger(ListenerRegistration.class.getName());

  /** The configuration as it was when it was registered. */
  final CacheEntryListenerConfiguration<K, V> configuration;

  /** The caller's own object, which it may have changed since. */
  final CacheEntryListenerConfiguration<K, V> given;

  private final Cache<K, V> source;
  private final Copier copier;
  private final ResourceScope scope;
  private final CacheEntryListener<? super K, ? super V> listener;
  private final CacheEntryEventFilter<? super K, ? super V> filter;
  private final boolean synchronous;
  private final Set<EventType> types = EnumSet.noneOf(EventType.class);
  private final EventQueue queue;

  private volatile boolean cancelled;

  /** Whether events were dropped since the queue was last empty. Only one thread uses it. */
  private boolean overflowed;

  ListenerRegistration(
      Cache<K, V> source,
      CacheEntryListenerConfiguration<K, V> configuration,
      Copier copier,
      Executor executor,
      ResourceScope scope) {
    this.source = source;
    this.given = configuration;
    this.configuration = copyOf(configuration);
    this.copier = copier;
    this.scope = scope;
    this.queue = new EventQueue(executor);
    this.synchronous = configuration.isSynchronous();
    this.listener = scope.create(configuration.getCacheEntryListenerFactory(), "listener");
    var filters = configuration.getCacheEntryEventFilterFactory();
    this.filter = filters == null ? event -> true : scope.create(filters, "filter");
    for (EventType type : EventType.values()) {
      if (interfaceOf(type).isInstance(listener)) {
        types.add(type);
      }
    }
  }

  /** Copies the standard mutable class only: a copy of any other might not equal the original. */
  static <K, V> CacheEntryListenerConfiguration<K, V> copyOf(
      CacheEntryListenerConfiguration<K, V> original) {
    return original.getClass() == MutableCacheEntryListenerConfiguration.class
        ? new MutableCacheEntryListenerConfiguration<>(original)
        : original;
  }

  private static Class<?> interfaceOf(EventType type) {
    return switch (type) {
      case CREATED -> CacheEntryCreatedListener.class;
      case UPDATED -> CacheEntryUpdatedListener.class;
      case REMOVED -> CacheEntryRemovedListener.class;
      case EXPIRED -> CacheEntryExpiredListener.class;
    };
  }

  boolean listensTo(EventType type) {
    return types.contains(type);
  }

  /** Calls a synchronous listener and throws what it threw, or queues for an asynchronous one. */
  void publish(Change<K, V> change) {
    if (!begin(change)) {
      return;
    } else if (synchronous) {
      call(change);
    } else if (enqueue(change)) {
      queue.makeRoom();
    }
  }

  /** Queues another node's change. That node cannot be made to wait, so a full queue drops it. */
  void publishRemote(Change<K, V> change) {
    int waiting = queue.size();
    if (waiting <= EventQueue.CAPACITY) {
      overflowed &= waiting > 0;
      if (begin(change)) {
        enqueue(change);
      }
    } else if (!overflowed) {
      overflowed = true;
      LOG.log(
          Level.WARNING,
          "A listener of cache \""
              + source.getName()
              + "\" is too slow, and misses other nodes' events");
    }
  }

  /** Returns whether the queue is over its capacity. */
  @CanIgnoreReturnValue
  private boolean enqueue(Change<K, V> change) {
    boolean full =
        queue.add(
            () -> {
              try {
                call(change);
              } catch (Throwable e) {
                LOG.log(Level.WARNING, "A listener of cache \"" + source.getName() + "\" threw", e);
              }
            });
    // A concurrent close may have stopped the executor, and the listener would then never be
    // closed.
    if (cancelled) {
      cancel();
    }
    return full;
  }

  private boolean begin(Change<K, V> change) {
    return listensTo(change.type()) && scope.tryRetain();
  }

  private void call(Change<K, V> change) {
    try {
      EntryEvent<K, V> event = new EntryEvent<>(source, change, copier);
      if (!cancelled && filter.evaluate(event)) {
        dispatch(listener, event);
      }
    } catch (CacheEntryListenerException e) {
      throw e;
    } catch (Exception e) {
      throw new CacheEntryListenerException(e);
    } finally {
      scope.release(1);
    }
  }

  private static <K, V> void dispatch(
      CacheEntryListener<K, V> listener, CacheEntryEvent<? extends K, ? extends V> event) {
    List<CacheEntryEvent<? extends K, ? extends V>> events = new ArrayList<>(1);
    events.add(event);
    switch (event.getEventType()) {
      case CREATED -> ((CacheEntryCreatedListener<K, V>) listener).onCreated(events);
      case UPDATED -> ((CacheEntryUpdatedListener<K, V>) listener).onUpdated(events);
      case REMOVED -> ((CacheEntryRemovedListener<K, V>) listener).onRemoved(events);
      case EXPIRED -> ((CacheEntryExpiredListener<K, V>) listener).onExpired(events);
    }
  }

  /** Ends the registration. The events that are queued still arrive. */
  void close() {
    scope.close();
  }

  /** Drops the events that are queued, and any that come later. */
  void cancel() {
    cancelled = true;
    scope.release(queue.drop());
  }

  boolean hasEnded() {
    return scope.hasEnded();
  }
}
