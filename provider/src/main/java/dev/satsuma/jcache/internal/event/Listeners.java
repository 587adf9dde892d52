package dev.satsuma.jcache.internal.event;

import dev.satsuma.cache.RemovalCause;
import dev.satsuma.cache.RemovalListener;
import dev.satsuma.cache.RemovalNotification;
import dev.satsuma.cache.internal.Failures;
import dev.satsuma.jcache.Copier;
import dev.satsuma.jcache.internal.management.Statistics;
import dev.satsuma.jcache.internal.resource.Resources;
import dev.satsuma.jcache.internal.store.StoreObserver;
import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.Executor;
import javax.cache.Cache;
import javax.cache.configuration.CacheEntryListenerConfiguration;
import javax.cache.event.EventType;
import org.jspecify.annotations.Nullable;

/** Everyone who listens to one cache. The caller makes one change of registrations at a time. */
public final class Listeners<K, V> implements StoreObserver<K, V> {
  private static final Logger LOG = System.getLogger(Listeners.class.getName());

  private final Copier copier;
  private final Executor executor;
  private final Statistics statistics;
  private final List<Registration<K, V>> registrations = new CopyOnWriteArrayList<>();
  private final List<RemovalListener<K, V>> evictionListeners = new CopyOnWriteArrayList<>();

  /** Deregistered, but perhaps with events queued that closing the cache must drop. */
  private final List<Registration<K, V>> draining = new CopyOnWriteArrayList<>();

  private volatile boolean listening;
  private volatile boolean hearsEvictions;
  private volatile boolean hearsExpiry;

  public Listeners(Copier copier, Executor executor, Statistics statistics) {
    this.copier = copier;
    this.executor = executor;
    this.statistics = statistics;
  }

  /**
   * Makes a listener and its filter, which is user code, and returns the step that registers them.
   * From that step on, they close the resources.
   */
  public Runnable prepare(
      Cache<K, V> source,
      CacheEntryListenerConfiguration<K, V> configuration,
      Resources resources) {
    var registration = new Registration<>(source, configuration, copier, executor, resources);
    return () -> {
      registrations.add(registration);
      changed();
    };
  }

  /** Deregisters a listener, and returns the step that may close it, which is user code. */
  public Runnable deregister(CacheEntryListenerConfiguration<K, V> configuration) {
    draining.removeIf(Registration::isOver);
    for (Registration<K, V> registration : registrations) {
      if (registration.configuration.equals(configuration)) {
        registrations.remove(registration);
        draining.add(registration);
        changed();
        return () -> {
          registration.end();
          draining.removeIf(Registration::isOver);
        };
      }
    }
    return () -> {};
  }

  public void addEvictionListener(RemovalListener<K, V> listener) {
    evictionListeners.add(listener);
    changed();
  }

  public void removeEvictionListener(RemovalListener<K, V> listener) {
    evictionListeners.remove(listener);
    changed();
  }

  private void changed() {
    listening = !registrations.isEmpty();
    hearsEvictions = !evictionListeners.isEmpty();
    hearsExpiry =
        hearsEvictions || registrations.stream().anyMatch(each -> each.hears(EventType.EXPIRED));
  }

  /** Silences and closes every listener. No registration may change from now on. */
  public void close() {
    List<Registration<K, V>> active = List.copyOf(registrations);
    registrations.clear();
    evictionListeners.clear();
    changed();
    draining.forEach(Registration::silence);
    draining.clear();
    active.forEach(Registration::silence);
    active.forEach(Registration::end);
  }

  /** Tells every listener of a change, and then throws what the first synchronous one threw. */
  public void announce(K key, @Nullable V oldValue, @Nullable V value) {
    tell(Change.between(key, oldValue, value));
  }

  private void tell(Change<K, V> change) {
    Failures.forEach(registrations, registration -> registration.tell(change));
  }

  @Override
  public boolean isListening() {
    return listening;
  }

  @Override
  public boolean wants(RemovalCause cause) {
    return cause == RemovalCause.EXPIRED ? hearsExpiry : hearsEvictions && cause.wasEvicted();
  }

  @Override
  public void removed(RemovalNotification<K, V> notice) {
    K key = notice.getKey();
    V value = notice.getValue();
    if (notice.getCause() == RemovalCause.EXPIRED && key != null && value != null) {
      logFailureOf(() -> tell(new Change<>(EventType.EXPIRED, key, value, value)));
    }
    for (RemovalListener<K, V> listener : evictionListeners) {
      logFailureOf(
          () ->
              listener.onRemoval(
                  RemovalNotification.create(
                      key == null ? null : copier.copy(key),
                      value == null ? null : copier.copy(value),
                      notice.getCause())));
    }
  }

  /** The thread that comes upon a dead entry did not cause its death, so it gets no failure. */
  private static void logFailureOf(Runnable call) {
    try {
      call.run();
    } catch (Throwable e) {
      LOG.log(Level.WARNING, "A listener threw on hearing of an expiry or eviction", e);
    }
  }

  @Override
  public void countEviction(RemovalCause cause) {
    statistics.tally().evicted(cause);
  }

  @Override
  public void loaded(K key, @Nullable V oldValue, V value) {
    announce(key, oldValue, value);
  }

  @Override
  public void changedElsewhere(K key, @Nullable V oldValue, @Nullable V value) {
    Change<K, V> change = Change.between(key, oldValue, value);
    registrations.forEach(registration -> registration.tellIfRoom(change));
  }
}
