package dev.satsuma.jcache.internal.event;

import dev.satsuma.cache.RemovalCause;
import dev.satsuma.cache.RemovalListener;
import dev.satsuma.cache.RemovalNotification;
import dev.satsuma.cache.internal.Failures;
import dev.satsuma.jcache.Copier;
import dev.satsuma.jcache.internal.management.Statistics;
import dev.satsuma.jcache.internal.resource.ResourceScope;
import dev.satsuma.jcache.internal.store.SharedCount;
import dev.satsuma.jcache.internal.store.StoreObserver;
import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.Executor;
import java.util.function.Predicate;
import javax.cache.Cache;
import javax.cache.configuration.CacheEntryListenerConfiguration;
import javax.cache.event.EventType;
import org.jspecify.annotations.Nullable;

/** Delivers one cache's events to its listeners. The caller serializes changes of registration. */
public final class EventDispatcher<K, V> implements StoreObserver<K, V> {
  private static final Logger LOG = System.getLogger(EventDispatcher.class.getName());

  private final Copier copier;
  private final Executor executor;
  private final Statistics statistics;
  private final List<ListenerRegistration<K, V>> registrations = new CopyOnWriteArrayList<>();
  private final List<RemovalListener<K, V>> evictionListeners = new CopyOnWriteArrayList<>();

  /** Deregistered, but perhaps with events queued that closing the cache must drop. */
  private final List<ListenerRegistration<K, V>> draining = new CopyOnWriteArrayList<>();

  private volatile boolean listening;
  private volatile boolean hasEvictionListener;
  private volatile boolean hasExpiryListener;

  public EventDispatcher(Copier copier, Executor executor, Statistics statistics) {
    this.copier = copier;
    this.executor = executor;
    this.statistics = statistics;
  }

  /**
   * Makes a listener and its filter, which is user code, and returns the step that registers them.
   * From that step on, they close the scope.
   */
  public Runnable prepare(
      Cache<K, V> source,
      CacheEntryListenerConfiguration<K, V> configuration,
      ResourceScope scope) {
    // Checked here too, so that a duplicate is refused before its factory runs.
    checkNew(configuration);
    var registration = new ListenerRegistration<>(source, configuration, copier, executor, scope);
    return () -> {
      checkNew(configuration);
      registrations.add(registration);
      updateFlags();
    };
  }

  private void checkNew(CacheEntryListenerConfiguration<K, V> configuration) {
    if (find(each -> each.configuration.equals(configuration)).isPresent()) {
      throw new IllegalArgumentException(
          "This listener configuration is registered already; deregister it first");
    }
  }

  private Optional<ListenerRegistration<K, V>> find(Predicate<ListenerRegistration<K, V>> test) {
    return registrations.stream().filter(test).findFirst();
  }

  /** Returns the registered configurations, as copies where they could be changed. */
  public List<CacheEntryListenerConfiguration<K, V>> configurations() {
    return registrations.stream()
        .map(each -> ListenerRegistration.copyOf(each.configuration))
        .toList();
  }

  /** Deregisters a listener, and returns the step that may close it, which is user code. */
  public Runnable deregister(CacheEntryListenerConfiguration<K, V> configuration) {
    ListenerRegistration<K, V> registration =
        find(each -> each.configuration.equals(configuration))
            .or(() -> find(each -> each.given.equals(configuration)))
            .orElse(null);
    if (registration == null) {
      return () -> {};
    }
    registrations.remove(registration);
    draining.add(registration);
    updateFlags();
    return () -> {
      registration.close();
      draining.removeIf(ListenerRegistration::hasEnded);
    };
  }

  public void addEvictionListener(RemovalListener<K, V> listener) {
    evictionListeners.add(listener);
    updateFlags();
  }

  public void removeEvictionListener(RemovalListener<K, V> listener) {
    evictionListeners.remove(listener);
    updateFlags();
  }

  private void updateFlags() {
    listening = !registrations.isEmpty();
    hasEvictionListener = !evictionListeners.isEmpty();
    hasExpiryListener =
        hasEvictionListener
            || registrations.stream().anyMatch(each -> each.listensTo(EventType.EXPIRED));
  }

  /** Drops queued events and closes every listener. No registration may change from now on. */
  public void close() {
    List<ListenerRegistration<K, V>> active = List.copyOf(registrations);
    registrations.clear();
    evictionListeners.clear();
    updateFlags();
    draining.forEach(ListenerRegistration::cancel);
    draining.clear();
    active.forEach(ListenerRegistration::cancel);
    active.forEach(ListenerRegistration::close);
  }

  /** Tells every listener of a change, and then throws what the first synchronous one threw. */
  public void announce(K key, @Nullable V oldValue, @Nullable V value) {
    publish(Change.between(key, oldValue, value));
  }

  private void publish(Change<K, V> change) {
    Failures.forEach(registrations, registration -> registration.publish(change));
  }

  @Override
  public boolean isListening() {
    return listening;
  }

  @Override
  public boolean wants(RemovalCause cause) {
    return cause == RemovalCause.EXPIRED
        ? hasExpiryListener
        : hasEvictionListener && cause.wasEvicted();
  }

  @Override
  public void removed(RemovalNotification<K, V> notice) {
    K key = notice.getKey();
    V value = notice.getValue();
    if (notice.getCause() == RemovalCause.EXPIRED && key != null && value != null) {
      logFailureOf(() -> publish(new Change<>(EventType.EXPIRED, key, value, value)));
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

  /**
   * Runs a listener for a change that the current operation did not make, and must not fail for.
   */
  private static void logFailureOf(Runnable call) {
    try {
      call.run();
    } catch (Throwable e) {
      LOG.log(Level.WARNING, "A listener threw, and no caller is there to be told", e);
    }
  }

  @Override
  public void countEviction(RemovalCause cause) {
    statistics.recorder().recordEviction(cause);
  }

  @Override
  public void count(SharedCount what) {
    statistics.recorder().record(what);
  }

  @Override
  public void countStaleHit() {
    statistics.recorder().recordStaleHit();
  }

  @Override
  public void loaded(K key, @Nullable V oldValue, @Nullable V value) {
    announce(key, oldValue, value);
  }

  @Override
  public void missed(K key, @Nullable V oldValue, @Nullable V value) {
    logFailureOf(() -> announce(key, oldValue, value));
  }

  @Override
  public void changedElsewhere(K key, @Nullable V oldValue, @Nullable V value) {
    Change<K, V> change = Change.between(key, oldValue, value);
    registrations.forEach(registration -> registration.publishRemote(change));
  }
}
