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
import java.util.Optional;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.Executor;
import java.util.function.Predicate;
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
    // Checked here too, so that a duplicate is refused before its factory runs.
    checkNew(configuration);
    var registration = new Registration<>(source, configuration, copier, executor, resources);
    return () -> {
      checkNew(configuration);
      registrations.add(registration);
      changed();
    };
  }

  private void checkNew(CacheEntryListenerConfiguration<K, V> configuration) {
    if (find(each -> each.configuration.equals(configuration)).isPresent()) {
      throw new IllegalArgumentException(
          "This listener configuration is registered already; deregister it first");
    }
  }

  private Optional<Registration<K, V>> find(Predicate<Registration<K, V>> test) {
    return registrations.stream().filter(test).findFirst();
  }

  /** Returns the registered configurations, as copies where they could be changed. */
  public List<CacheEntryListenerConfiguration<K, V>> configurations() {
    return registrations.stream().map(each -> Registration.copyOf(each.configuration)).toList();
  }

  /** Deregisters a listener, and returns the step that may close it, which is user code. */
  public Runnable deregister(CacheEntryListenerConfiguration<K, V> configuration) {
    Registration<K, V> registration =
        find(each -> each.configuration.equals(configuration))
            .or(() -> find(each -> each.given.equals(configuration)))
            .orElse(null);
    if (registration == null) {
      return () -> {};
    }
    registrations.remove(registration);
    draining.add(registration);
    changed();
    return () -> {
      registration.end();
      draining.removeIf(Registration::isOver);
    };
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

  /** For a call that the thread's own operation did not ask for, and so must not fail by. */
  private static void logFailureOf(Runnable call) {
    try {
      call.run();
    } catch (Throwable e) {
      LOG.log(Level.WARNING, "A listener threw, and no caller is there to be told", e);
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
  public void missed(K key, @Nullable V oldValue, @Nullable V value) {
    logFailureOf(() -> announce(key, oldValue, value));
  }

  @Override
  public void changedElsewhere(K key, @Nullable V oldValue, @Nullable V value) {
    Change<K, V> change = Change.between(key, oldValue, value);
    registrations.forEach(registration -> registration.tellIfRoom(change));
  }
}
