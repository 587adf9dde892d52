package dev.satsuma.jcache.internal.manager;

import static java.util.Objects.requireNonNull;

import dev.satsuma.cache.Policy;
import dev.satsuma.cache.RemovalCause;
import dev.satsuma.cache.RemovalListener;
import dev.satsuma.cache.internal.Failures;
import dev.satsuma.jcache.SatsumaConfiguration;
import dev.satsuma.jcache.internal.ImmutableConfiguration;
import dev.satsuma.jcache.internal.Unwrapping;
import dev.satsuma.jcache.internal.event.Listeners;
import dev.satsuma.jcache.internal.management.Beans;
import dev.satsuma.jcache.internal.operation.Operations;
import dev.satsuma.jcache.internal.operation.Pipeline;
import dev.satsuma.jcache.internal.resource.Resources;
import dev.satsuma.jcache.internal.store.Store;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Executor;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.Consumer;
import javax.cache.Cache;
import javax.cache.CacheManager;
import javax.cache.configuration.CacheEntryListenerConfiguration;
import javax.cache.configuration.Configuration;
import javax.cache.configuration.MutableConfiguration;

/** A cache in a manager: its configuration, listeners and beans, and its end. */
public final class ManagedCache<K, V> extends Operations<K, V> {
  private final CacheManager manager;
  private final Registry.Home home;
  private final Resources resources;
  private final Listeners<K, V> listeners;
  private final Store<K, V> store;

  /**
   * Guards the next three, and the step from open to closed. No factory or listener runs under it.
   */
  private final ReentrantLock lock = new ReentrantLock();

  private final SatsumaConfiguration<K, V> configuration;
  private final Beans beans;
  private final Sweeper sweeper;

  ManagedCache(
      CacheManager manager,
      Registry.Home home,
      SatsumaConfiguration<K, V> configuration,
      Pipeline<K, V> pipeline,
      Resources resources,
      Sweeper sweeper,
      Executor loaders) {
    super(pipeline, loaders);
    this.manager = manager;
    this.home = home;
    this.configuration = configuration;
    this.resources = resources;
    this.sweeper = sweeper;
    this.listeners = pipeline.listeners();
    this.store = pipeline.store();
    this.beans =
        new Beans(manager.getURI(), home.name, store, pipeline.statistics(), this::snapshot);
  }

  /** Registers the configuration's listeners and beans. */
  void start() {
    List<CacheEntryListenerConfiguration<K, V>> initial = new ArrayList<>();
    configuration.getCacheEntryListenerConfigurations().forEach(initial::add);
    // From here on the registrations are the one record of who listens.
    initial.forEach(configuration::removeCacheEntryListenerConfiguration);
    initial.forEach(this::registerCacheEntryListener);
    switchMonitoring(unchanged -> {});
  }

  @Override
  public CacheManager getCacheManager() {
    return manager;
  }

  /** Returns this cache if it has exactly these types. */
  @SuppressWarnings("unchecked") // Checked against the configuration.
  <A, B> Cache<A, B> as(Class<A> keyType, Class<B> valueType) {
    if (!keyType.equals(configuration.getKeyType())
        || !valueType.equals(configuration.getValueType())) {
      throw new ClassCastException(
          String.format(
              "Cache \"%s\" maps %s to %s, not %s to %s",
              getName(),
              configuration.getKeyType().getTypeName(),
              configuration.getValueType().getTypeName(),
              keyType.getTypeName(),
              valueType.getTypeName()));
    }
    return (Cache<A, B>) this;
  }

  @Override
  public <C extends Configuration<K, V>> C getConfiguration(Class<C> type) {
    return Unwrapping.as(type, new ImmutableConfiguration<>(snapshot()), "A configuration");
  }

  private SatsumaConfiguration<K, V> snapshot() {
    SatsumaConfiguration<K, V> copy;
    lock.lock();
    try {
      copy = new SatsumaConfiguration<>(configuration);
      listeners.configurations().forEach(copy::addCacheEntryListenerConfiguration);
    } finally {
      lock.unlock();
    }
    Policy<K> policy = store.policy();
    policy.maximum().ifPresent(policy.isWeighted() ? copy::setMaximumWeight : copy::setMaximumSize);
    return copy;
  }

  void switchMonitoring(Consumer<MutableConfiguration<?, ?>> change) {
    lock.lock();
    try {
      if (!isClosed()) {
        change.accept(configuration);
        pipeline().statistics().setEnabled(configuration.isStatisticsEnabled());
        beans.show(configuration.isStatisticsEnabled(), configuration.isManagementEnabled());
      }
    } finally {
      lock.unlock();
    }
  }

  @Override
  public void registerCacheEntryListener(CacheEntryListenerConfiguration<K, V> listener) {
    pipeline().boundary().checkOpen();
    requireNonNull(listener, "listener");
    Resources owned = home.newResources();
    try {
      changeListeners(listeners.prepare(this, listener, owned));
    } catch (Throwable e) {
      owned.close();
      throw e;
    }
    store.observerChanged();
  }

  @Override
  public void deregisterCacheEntryListener(CacheEntryListenerConfiguration<K, V> listener) {
    List<Runnable> ending = new ArrayList<>();
    changeListeners(() -> ending.add(listeners.deregister(requireNonNull(listener, "listener"))));
    ending.forEach(Runnable::run);
    store.observerChanged();
  }

  @Override
  public void addEvictionListener(RemovalListener<K, V> listener) {
    changeListeners(() -> listeners.addEvictionListener(requireNonNull(listener, "listener")));
    store.observerChanged();
  }

  @Override
  public void removeEvictionListener(RemovalListener<K, V> listener) {
    changeListeners(() -> listeners.removeEvictionListener(requireNonNull(listener, "listener")));
    store.observerChanged();
  }

  @Override
  protected void expectExpiry() {
    if (!sweeper.expectsDeaths()) {
      changeListeners(sweeper::expectDeaths);
    }
  }

  private void changeListeners(Runnable change) {
    lock.lock();
    try {
      pipeline().boundary().checkOpen();
      change.run();
      sweeper.setWanted(listeners.wants(RemovalCause.EXPIRED));
    } finally {
      lock.unlock();
    }
  }

  @Override
  public void close() {
    end(store::close);
  }

  void destroy() {
    end(store::destroy);
  }

  private void end(Runnable endStore) {
    lock.lock();
    try {
      if (isClosed()) {
        return;
      }
      sweeper.setWanted(false);
      // The beans go first: once the cache is closed, another may take its name.
      beans.show(false, false);
      pipeline().boundary().close();
    } finally {
      lock.unlock();
    }
    Failures.forEach(
        List.<Runnable>of(listeners::close, endStore, resources::close, home::leave),
        Runnable::run);
  }

  @Override
  public <T> T unwrap(Class<T> type) {
    return Unwrapping.as(type, this, "A cache");
  }

  @Override
  public String toString() {
    return "Satsuma cache \"" + getName() + "\"";
  }
}
