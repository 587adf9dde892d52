package dev.satsuma.jcache.internal.event;

import dev.satsuma.jcache.Copier;
import dev.satsuma.jcache.internal.resource.Resources;
import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.Executor;
import java.util.concurrent.atomic.AtomicInteger;
import javax.cache.Cache;
import javax.cache.configuration.CacheEntryListenerConfiguration;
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

  final CacheEntryListenerConfiguration<K, V> configuration;

  private final Cache<K, V> source;
  private final Copier copier;
  private final Resources resources;
  private final CacheEntryListener<? super K, ? super V> listener;
  private final CacheEntryEventFilter<? super K, ? super V> filter;
  private final boolean synchronous;
  private final Set<EventType> types = EnumSet.noneOf(EventType.class);
  private final Backlog backlog;

  /** The events under way, plus one until the registration ends. Once zero, it stays so. */
  private final AtomicInteger uses = new AtomicInteger(1);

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
    this.configuration = configuration;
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
    if (!synchronous) {
      tellLater(change);
      backlog.awaitRoom();
    } else if (begin(change)) {
      call(change);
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
      backlog.add(
          () -> {
            try {
              call(change);
            } catch (Throwable e) {
              LOG.log(Level.WARNING, "A listener of cache \"" + source.getName() + "\" threw", e);
            }
          });
    }
  }

  private boolean begin(Change<K, V> change) {
    return hears(change.type()) && uses.getAndUpdate(count -> count == 0 ? 0 : count + 1) > 0;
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
      release(1);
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

  /** Ends the registration, once. The events that are queued still arrive. */
  void end() {
    release(1);
  }

  /** Drops the events that are queued. */
  void silence() {
    silenced = true;
    release(backlog.drop());
  }

  boolean isOver() {
    return uses.get() == 0;
  }

  private void release(int count) {
    if (count > 0 && uses.addAndGet(-count) == 0) {
      resources.close();
    }
  }
}
