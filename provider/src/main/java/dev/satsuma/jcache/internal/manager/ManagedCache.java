package dev.satsuma.jcache.internal.manager;

import static java.util.Objects.requireNonNull;

import dev.satsuma.cache.Policy;
import dev.satsuma.cache.RemovalListener;
import dev.satsuma.cache.internal.Failures;
import dev.satsuma.jcache.SatsumaConfiguration;
import dev.satsuma.jcache.internal.ImmutableConfiguration;
import dev.satsuma.jcache.internal.Unwrapping;
import dev.satsuma.jcache.internal.event.EventDispatcher;
import dev.satsuma.jcache.internal.management.MBeanRegistrar;
import dev.satsuma.jcache.internal.operation.Operations;
import dev.satsuma.jcache.internal.operation.Pipeline;
import dev.satsuma.jcache.internal.report.CacheSection;
import dev.satsuma.jcache.internal.report.ManagerReport;
import dev.satsuma.jcache.internal.resource.ResourceScope;
import dev.satsuma.jcache.internal.spi.InterceptorSupport;
import dev.satsuma.jcache.internal.store.Store;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Executor;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.Consumer;
import java.util.function.LongConsumer;
import javax.cache.Cache;
import javax.cache.CacheManager;
import javax.cache.configuration.CacheEntryListenerConfiguration;
import javax.cache.configuration.Configuration;
import javax.cache.configuration.MutableConfiguration;

/** A cache in a manager: its configuration, listeners and beans, and its closing. */
public final class ManagedCache<K, V> extends Operations<K, V> implements InterceptorSupport<K, V> {
  private final CacheManager manager;
  private final CacheRegistry.Reservation reservation;
  private final ResourceScope scope;
  private final EventDispatcher<K, V> listeners;
  private final Store<K, V> store;

  /**
   * Guards the next three fields, and the step from open to closed. No factory or listener runs
   * under it.
   */
  private final ReentrantLock lock = new ReentrantLock();

  private final SatsumaConfiguration<K, V> configuration;
  private final MBeanRegistrar beans;
  private final CleanUpScheduler cleanUps;

  ManagedCache(
      CacheManager manager,
      ManagerReport report,
      CacheRegistry.Reservation reservation,
      SatsumaConfiguration<K, V> configuration,
      Pipeline<K, V> pipeline,
      ResourceScope scope,
      CleanUpScheduler cleanUps,
      Executor loaders) {
    super(pipeline, loaders);
    this.manager = manager;
    this.reservation = reservation;
    this.configuration = configuration;
    this.scope = scope;
    this.cleanUps = cleanUps;
    this.listeners = pipeline.listeners();
    this.store = pipeline.store();
    this.beans =
        new MBeanRegistrar(
            manager, report, reservation.name, store, pipeline.statistics(), this::snapshot);
  }

  /** Registers the configuration's listeners and beans. */
  void start() {
    List<CacheEntryListenerConfiguration<K, V>> initial = new ArrayList<>();
    configuration.getCacheEntryListenerConfigurations().forEach(initial::add);
    // From here on only the dispatcher records the listeners; snapshot() adds them back.
    initial.forEach(configuration::removeCacheEntryListenerConfiguration);
    initial.forEach(this::registerCacheEntryListener);
    switchMonitoring(unchanged -> {});
  }

  @Override
  public CacheManager getCacheManager() {
    return manager;
  }

  @Override
  public boolean isShared() {
    return configuration.getShared() != null;
  }

  @Override
  public boolean keepsStaleValues() {
    return configuration.getStaleIfError() != null;
  }

  @Override
  public <T> T copy(T object) {
    return pipeline().boundary().copy(object);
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
    LongConsumer weight =
        copy.getMaximumBytes() != null ? copy::setMaximumBytes : copy::setMaximumWeight;
    policy.maximum().ifPresent(policy.isWeighted() ? weight : copy::setMaximumSize);
    return copy;
  }

  CacheSection section() {
    return beans.section();
  }

  void switchMonitoring(Consumer<MutableConfiguration<?, ?>> change) {
    lock.lock();
    try {
      if (!isClosed()) {
        change.accept(configuration);
        pipeline().statistics().setEnabled(configuration.isStatisticsEnabled());
        beans.update(configuration);
      }
    } finally {
      lock.unlock();
    }
  }

  @Override
  public void registerCacheEntryListener(CacheEntryListenerConfiguration<K, V> listener) {
    pipeline().boundary().checkOpen();
    requireNonNull(listener, "listener");
    ResourceScope owned = reservation.newScope();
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
    if (!cleanUps.entriesCanExpire()) {
      changeListeners(cleanUps::expectExpiry);
    }
  }

  private void changeListeners(Runnable change) {
    lock.lock();
    try {
      pipeline().boundary().checkOpen();
      change.run();
      cleanUps.update();
    } finally {
      lock.unlock();
    }
  }

  @Override
  public void close() {
    close(store::close);
  }

  void destroy() {
    close(store::destroy);
  }

  private void close(Runnable closeStore) {
    lock.lock();
    try {
      if (isClosed()) {
        return;
      }
      cleanUps.stop();
      // The beans go first: once the cache is closed, another may take its name.
      beans.unregisterAll();
      markClosed();
    } finally {
      lock.unlock();
    }
    Failures.forEach(
        List.<Runnable>of(
            listeners::close,
            closeStore,
            this::endPendingCalls,
            scope::close,
            reservation::release),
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
