package dev.satsuma.jcache.internal.manager;

import static java.util.Objects.requireNonNullElse;

import dev.satsuma.cache.Expiry;
import dev.satsuma.cache.RemovalCause;
import dev.satsuma.cache.Ticker;
import dev.satsuma.cache.Weigher;
import dev.satsuma.cache.internal.Lifetimes;
import dev.satsuma.cache.internal.concurrent.WorkerPool;
import dev.satsuma.cache.internal.expiry.ExpiryRule;
import dev.satsuma.jcache.Copier;
import dev.satsuma.jcache.SatsumaConfiguration;
import dev.satsuma.jcache.internal.copy.Copiers;
import dev.satsuma.jcache.internal.event.EventDispatcher;
import dev.satsuma.jcache.internal.management.Statistics;
import dev.satsuma.jcache.internal.operation.Boundary;
import dev.satsuma.jcache.internal.operation.LoaderAdapter;
import dev.satsuma.jcache.internal.operation.Pipeline;
import dev.satsuma.jcache.internal.operation.PolicyLifetimes;
import dev.satsuma.jcache.internal.operation.WriterAdapter;
import dev.satsuma.jcache.internal.report.ManagerReport;
import dev.satsuma.jcache.internal.resource.ResourceScope;
import dev.satsuma.jcache.internal.store.LocalStore;
import dev.satsuma.jcache.internal.store.SharedStoreFactory;
import dev.satsuma.jcache.internal.store.Store;
import dev.satsuma.jcache.internal.store.StoreSetup;
import dev.satsuma.jcache.internal.store.TieredStoreFactory;
import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.time.Duration;
import java.util.ServiceLoader;
import java.util.concurrent.Executor;
import java.util.stream.Stream;
import javax.cache.CacheException;
import javax.cache.CacheManager;
import javax.cache.integration.CacheLoader;
import javax.cache.integration.CacheWriter;

/**
 * Builds a cache from its effective configuration. If a step fails, all that was made is closed.
 */
final class CacheFactory {
  private static final Logger LOG = System.getLogger(CacheFactory.class.getName());

  private CacheFactory() {}

  static <K, V> ManagedCache<K, V> create(
      CacheManager manager,
      ManagerReport report,
      ClassLoader classes,
      CacheRegistry.Reservation reservation,
      SatsumaConfiguration<K, V> configuration) {
    ResourceScope scope = reservation.newScope();
    ManagedCache<K, V> cache = null;
    try {
      Executor given = scope.createIfAny(configuration.getExecutorFactory(), "executor");
      CacheExecutors executors =
          (given == null
                  ? CacheExecutors.of(reservation.workers, classes)
                  : CacheExecutors.of(given))
              .using(classes);
      Lifetimes<K, V> lifetimes = lifetimes(configuration, scope);
      Pipeline<K, V> pipeline =
          pipeline(
              reservation.name,
              classes,
              configuration,
              lifetimes,
              scope,
              executors,
              reservation.workers);
      CleanUpScheduler cleanUps =
          new CleanUpScheduler(
              reservation.workers.timer(),
              given == null ? Runnable::run : reservation.workers.listenerExecutor(),
              executors.listeners(),
              pipeline.store(),
              () -> pipeline.listeners().wants(RemovalCause.EXPIRED));
      if (entriesCanExpire(lifetimes, configuration)) {
        cleanUps.expectExpiry();
      }
      cache =
          new ManagedCache<>(
              manager,
              report,
              reservation,
              configuration,
              pipeline,
              scope,
              cleanUps,
              executors.loads());
      cache.start();
      return cache;
    } catch (Throwable e) {
      if (cache != null) {
        cache.close();
      }
      scope.close();
      throw e;
    }
  }

  private static <K, V> Pipeline<K, V> pipeline(
      String name,
      ClassLoader classes,
      SatsumaConfiguration<K, V> configuration,
      Lifetimes<K, V> lifetimes,
      ResourceScope scope,
      CacheExecutors executors,
      WorkerPool workers) {
    Copier copier = copier(name, configuration, classes, scope);
    Boundary<K, V> boundary = new Boundary<>(name, configuration, copier);
    Statistics statistics = new Statistics();
    EventDispatcher<K, V> listeners =
        new EventDispatcher<>(copier, executors.listeners(), statistics);
    ResourceScope loaderScope = scope.newChild();
    ResourceScope writerScope = scope.newChild();
    CacheLoader<K, V> loader =
        loaderScope.createIfAny(configuration.getCacheLoaderFactory(), "loader");
    LoaderAdapter<K, V> loaderAdapter =
        loader == null ? null : new LoaderAdapter<>(loader, loaderScope, boundary, statistics);
    CacheWriter<? super K, ? super V> writer =
        configuration.isWriteThrough()
            ? writerScope.createIfAny(configuration.getCacheWriterFactory(), "writer")
            : null;
    warnIf(configuration.isReadThrough() && loader == null, name, "read-through but has no loader");
    warnIf(
        configuration.isWriteThrough() && writer == null, name, "write-through but has no writer");
    Ticker ticker = scope.createIfAny(configuration.getTickerFactory(), "ticker");
    Weigher<? super K, ? super V> weigher =
        scope.createIfAny(configuration.getWeigherFactory(), "weigher");
    StoreSetup<K, V> setup =
        new StoreSetup<>(
            name,
            classes,
            new SatsumaConfiguration<>(configuration),
            lifetimes,
            requireNonNullElse(ticker, Ticker.systemTicker()),
            weigher,
            loaderAdapter == null || configuration.getRefreshAfterWrite() == null
                ? null
                : loaderAdapter.reloader(configuration.getRefreshBatch()),
            listeners,
            executors.refreshes(),
            executors.loads(),
            workers);
    return new Pipeline<>(
        boundary,
        store(setup),
        loaderAdapter,
        configuration.isReadThrough(),
        WriterAdapter.of(writer, writerScope, boundary),
        statistics,
        listeners,
        hasPlainLifetimes(lifetimes, configuration));
  }

  private static void warnIf(boolean condition, String name, String what) {
    if (condition) {
      LOG.log(Level.WARNING, "Cache \"" + name + "\" is " + what + ", so it acts as a plain cache");
    }
  }

  private static Copier copier(
      String name,
      SatsumaConfiguration<?, ?> configuration,
      ClassLoader classes,
      ResourceScope scope) {
    if (!configuration.isStoreByValue()) {
      return Copiers.byReference();
    }
    Copier own = scope.createIfAny(configuration.getCopierFactory(), "copier");
    if (own != null) {
      return new CheckedCopier(own);
    }
    Copier builtIn = Copiers.byValue(classes);
    return configuration.getShared() == null
        ? builtIn
        : sharedStores(name, classes).copier(name, configuration, classes, builtIn);
  }

  private static <K, V> Lifetimes<K, V> lifetimes(
      SatsumaConfiguration<K, V> configuration, ResourceScope scope) {
    Expiry<? super K, ? super V> expiry =
        scope.createIfAny(configuration.getExpiryFactory(), "expiry");
    return expiry != null
        ? new ExpiryRule<>(expiry)
        : PolicyLifetimes.of(scope.create(configuration.getExpiryPolicyFactory(), "expiry policy"));
  }

  private static boolean hasPlainLifetimes(
      Lifetimes<?, ?> lifetimes, SatsumaConfiguration<?, ?> configuration) {
    return lifetimes instanceof Lifetimes.Fixed<?, ?> fixed
        && fixed.create() != 0
        && fixed.update() != 0
        && !Duration.ZERO.equals(configuration.getExpireAfterWrite())
        && !Duration.ZERO.equals(configuration.getExpireAfterAccess());
  }

  /** Collection counts as expiry here, and another node or run may give an entry a lifetime. */
  private static boolean entriesCanExpire(
      Lifetimes<?, ?> lifetimes, SatsumaConfiguration<?, ?> configuration) {
    return !PolicyLifetimes.isEternal(lifetimes)
        || configuration.getExpireAfterWrite() != null
        || configuration.getExpireAfterAccess() != null
        || configuration.isWeakKeys()
        || configuration.isWeakValues()
        || configuration.isSoftValues()
        || configuration.isDiskPersistent()
        || configuration.getShared() != null;
  }

  private static <K, V> Store<K, V> store(StoreSetup<K, V> setup) {
    SatsumaConfiguration<K, V> configuration = setup.configuration();
    if (configuration.getShared() != null) {
      return sharedStores(setup.cacheName(), setup.classLoader()).open(setup);
    } else if (configuration.getOffHeap() == null && configuration.getDisk() == null) {
      return new LocalStore<>(setup);
    }
    String setting = configuration.getOffHeap() != null ? "offHeap" : "disk";
    return TieredStoreFactory.find(setup.classLoader())
        .orElseThrow(() -> missingJar(setup.cacheName(), setting, "satsuma-tiers"))
        .open(setup);
  }

  private static CacheException missingJar(String name, String setting, String jar) {
    return new CacheException(
        "Cache \"%s\" has the %s setting, which needs another jar: add the dependency dev.satsuma:%s, or remove the setting"
            .formatted(name, setting, jar));
  }

  private static SharedStoreFactory sharedStores(String name, ClassLoader application) {
    return Stream.of(CacheFactory.class.getClassLoader(), application)
        .flatMap(
            classes -> ServiceLoader.load(SharedStoreFactory.class, classes).findFirst().stream())
        .findFirst()
        .orElseThrow(() -> missingJar(name, "shared", "satsuma-redis"));
  }

  /**
   * A user's copier, failing as the built-in one does. Its null would turn a put into a removal.
   */
  private record CheckedCopier(Copier copier) implements Copier {
    @Override
    public <T> T copy(T object) {
      T copy;
      try {
        copy = copier.copy(object);
      } catch (CacheException e) {
        throw e;
      } catch (Exception e) {
        throw new CacheException(
            copier.getClass().getName() + " failed to copy a " + object.getClass().getName(), e);
      }
      if (copy == null) {
        throw new CacheException(
            copier.getClass().getName() + " returned null for a " + object.getClass().getName());
      }
      return copy;
    }
  }
}
