package dev.satsuma.jcache.internal.event;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import dev.satsuma.jcache.Copier;
import dev.satsuma.jcache.internal.resource.Resources;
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

/** A listener with its filter. They are closed when it has ended and its last event is done. */
final class Registration<K, V> {
  private static final Logger LOG = System.getLogger(Registration.class.getName());

  /** The configuration as it was when it was registered. */
  final CacheEntryListenerConfiguration<K, V> configuration;

  /** The caller's own object, which it may have changed since. */
  final CacheEntryListenerConfiguration<K, V> given;

  private final Cache<K, V> source;
  private final Copier copier;
  private final Resources resources;
  private final CacheEntryListener<? super K, ? super V> listener;
  private final CacheEntryEventFilter<? super K, ? super V> filter;
  private final boolean synchronous;
  private final Set<EventType> types = EnumSet.noneOf(EventType.class);
  private final Backlog backlog;

  private volatile boolean silenced;

  /** Whether events were dropped since the queue was last empty. One thread brings them all. */
  private boolean behind;

  Registration(
      Cache<K, V> source,
      CacheEntryListenerConfiguration<K, V> configuration,
      Copier copier,
      Executor executor,
      Resources resources) {
    this.source = source;
    this.given = configuration;
    this.configuration = copyOf(configuration);
    this.copier = copier;
    this.resources = resources;
    this.backlog = new Backlog(executor);
    this.synchronous = configuration.isSynchronous();
    this.listener = resources.create(configuration.getCacheEntryListenerFactory(), "listener");
    var filters = configuration.getCacheEntryEventFilterFactory();
    this.filter = filters == null ? event -> true : resources.create(filters, "filter");
    hearIf(listener instanceof CacheEntryCreatedListener, EventType.CREATED);
    hearIf(listener instanceof CacheEntryUpdatedListener, EventType.UPDATED);
    hearIf(listener instanceof CacheEntryRemovedListener, EventType.REMOVED);
    hearIf(listener instanceof CacheEntryExpiredListener, EventType.EXPIRED);
  }

  /** Any other class has its own equality, which a copy would not share. */
  static <K, V> CacheEntryListenerConfiguration<K, V> copyOf(
      CacheEntryListenerConfiguration<K, V> original) {
    return original.getClass() == MutableCacheEntryListenerConfiguration.class
        ? new MutableCacheEntryListenerConfiguration<>(original)
        : original;
  }

  private void hearIf(boolean able, EventType type) {
    if (able) {
      types.add(type);
    }
  }

  boolean hears(EventType type) {
    return types.contains(type);
  }

  /** Calls a synchronous listener and throws what it threw, or queues for an asynchronous one. */
  void tell(Change<K, V> change) {
    if (!begin(change)) {
      return;
    } else if (synchronous) {
      call(change);
    } else if (queue(change)) {
      backlog.makeRoom();
    }
  }

  /** Queues another node's change. That node cannot be made to wait, so a full queue drops it. */
  void tellIfRoom(Change<K, V> change) {
    int waiting = backlog.size();
    if (waiting <= Backlog.LONGEST) {
      behind &= waiting > 0;
      tellLater(change);
    } else if (!behind) {
      behind = true;
      LOG.log(
          Level.WARNING,
          "A listener of cache \""
              + source.getName()
              + "\" is too slow, and misses other nodes' events");
    }
  }

  private void tellLater(Change<K, V> change) {
    if (begin(change)) {
      queue(change);
    }
  }

  /** Returns whether the backlog is too long. */
  @CanIgnoreReturnValue
  private boolean queue(Change<K, V> change) {
    boolean tooLong =
        backlog.add(
            () -> {
              try {
                call(change);
              } catch (Throwable e) {
                LOG.log(Level.WARNING, "A listener of cache \"" + source.getName() + "\" threw", e);
              }
            });
    // A close that came in between may have ended the executor, which would leave this use open.
    if (silenced) {
      silence();
    }
    return tooLong;
  }

  private boolean begin(Change<K, V> change) {
    return hears(change.type()) && resources.tryUse();
  }

  private void call(Change<K, V> change) {
    try {
      EntryEvent<K, V> event = new EntryEvent<>(source, change, copier);
      if (!silenced && filter.evaluate(event)) {
        dispatch(listener, event);
      }
    } catch (CacheEntryListenerException e) {
      throw e;
    } catch (Exception e) {
      throw new CacheEntryListenerException(e);
    } finally {
      resources.release(1);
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
  void end() {
    resources.close();
  }

  /** Drops the events that are queued. */
  void silence() {
    silenced = true;
    resources.release(backlog.drop());
  }

  boolean isOver() {
    return resources.hasEnded();
  }
}
