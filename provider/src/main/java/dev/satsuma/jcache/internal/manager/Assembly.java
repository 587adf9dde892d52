package dev.satsuma.jcache.internal.manager;

import static java.util.Objects.requireNonNullElse;

import dev.satsuma.cache.Expiry;
import dev.satsuma.cache.Ticker;
import dev.satsuma.cache.Weigher;
import dev.satsuma.cache.internal.Lifetimes;
import dev.satsuma.cache.internal.expiry.ExpiryRule;
import dev.satsuma.jcache.Copier;
import dev.satsuma.jcache.SatsumaConfiguration;
import dev.satsuma.jcache.internal.copy.Copiers;
import dev.satsuma.jcache.internal.event.Listeners;
import dev.satsuma.jcache.internal.management.Statistics;
import dev.satsuma.jcache.internal.operation.Boundary;
import dev.satsuma.jcache.internal.operation.Pipeline;
import dev.satsuma.jcache.internal.operation.PolicyLifetimes;
import dev.satsuma.jcache.internal.operation.Sink;
import dev.satsuma.jcache.internal.operation.Source;
import dev.satsuma.jcache.internal.resource.Resources;
import dev.satsuma.jcache.internal.store.LocalStore;
import dev.satsuma.jcache.internal.store.SharedStoreFactory;
import dev.satsuma.jcache.internal.store.Store;
import dev.satsuma.jcache.internal.store.StoreSetup;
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
final class Assembly {
  private static final Logger LOG = System.getLogger(Assembly.class.getName());

  private Assembly() {}

  static <K, V> ManagedCache<K, V> assemble(
      CacheManager manager, Registry.Home home, SatsumaConfiguration<K, V> configuration) {
    Resources resources = home.newResources();
    ManagedCache<K, V> cache = null;
    try {
      Executor given = resources.createIfAny(configuration.getExecutorFactory(), "executor");
      Executor loaders = requireNonNullElse(given, home.workers.loaders());
      Executor notifiers = requireNonNullElse(given, home.workers.listeners());
      Lifetimes<K, V> lifetimes = lifetimes(configuration, resources);
      Pipeline<K, V> pipeline =
          pipeline(
              home.name,
              manager.getClassLoader(),
              configuration,
              lifetimes,
              resources,
              loaders,
              notifiers);
      Sweeper sweeper =
          new Sweeper(
              home.workers.timer(), notifiers, pipeline.store(), mayDie(lifetimes, configuration));
      cache =
          new ManagedCache<>(manager, home, configuration, pipeline, resources, sweeper, loaders);
      cache.start();
      return cache;
    } catch (Throwable e) {
      if (cache != null) {
        cache.close();
      }
      resources.close();
      throw e;
    }
  }

  private static <K, V> Pipeline<K, V> pipeline(
      String name,
      ClassLoader classes,
      SatsumaConfiguration<K, V> configuration,
      Lifetimes<K, V> lifetimes,
      Resources resources,
      Executor loaders,
      Executor notifiers) {
    Copier copier = copier(configuration, classes, resources);
    Boundary<K, V> boundary = new Boundary<>(name, configuration, copier);
    Statistics statistics = new Statistics();
    Listeners<K, V> listeners = new Listeners<>(copier, notifiers, statistics);
    Resources ofLoader = resources.newPart();
    Resources ofWriter = resources.newPart();
    CacheLoader<K, V> loader =
        ofLoader.createIfAny(configuration.getCacheLoaderFactory(), "loader");
    Source<K, V> source =
        loader == null ? null : new Source<>(loader, ofLoader, boundary, statistics);
    CacheWriter<? super K, ? super V> writer =
        configuration.isWriteThrough()
            ? ofWriter.createIfAny(configuration.getCacheWriterFactory(), "writer")
            : null;
    warnIf(configuration.isReadThrough() && loader == null, name, "read-through but has no loader");
    warnIf(
        configuration.isWriteThrough() && writer == null, name, "write-through but has no writer");
    Ticker ticker = resources.createIfAny(configuration.getTickerFactory(), "ticker");
    Weigher<? super K, ? super V> weigher =
        resources.createIfAny(configuration.getWeigherFactory(), "weigher");
    StoreSetup<K, V> setup =
        new StoreSetup<>(
            name,
            classes,
            new SatsumaConfiguration<>(configuration),
            lifetimes,
            requireNonNullElse(ticker, Ticker.systemTicker()),
            weigher,
            source == null || configuration.getRefreshAfterWrite() == null ? null : source::load,
            listeners,
            loaders);
    return new Pipeline<>(
        boundary,
        configuration.getShared() == null ? new LocalStore<>(setup) : sharedStore(setup),
        source,
        configuration.isReadThrough(),
        Sink.of(writer, ofWriter, boundary),
        statistics,
        listeners,
        isPlain(lifetimes, configuration));
  }

  private static void warnIf(boolean odd, String name, String what) {
    if (odd) {
      LOG.log(Level.WARNING, "Cache \"" + name + "\" is " + what + ", so it acts as a plain cache");
    }
  }

  private static Copier copier(
      SatsumaConfiguration<?, ?> configuration, ClassLoader classes, Resources resources) {
    if (!configuration.isStoreByValue()) {
      return Copiers.byReference();
    }
    Copier own = resources.createIfAny(configuration.getCopierFactory(), "copier");
    return own == null ? Copiers.byValue(classes) : new CheckedCopier(own);
  }

  private static <K, V> Lifetimes<K, V> lifetimes(
      SatsumaConfiguration<K, V> configuration, Resources resources) {
    Expiry<? super K, ? super V> expiry =
        resources.createIfAny(configuration.getExpiryFactory(), "expiry");
    return expiry != null
        ? new ExpiryRule<>(expiry)
        : PolicyLifetimes.of(
            resources.create(configuration.getExpiryPolicyFactory(), "expiry policy"));
  }

  private static boolean isPlain(
      Lifetimes<?, ?> lifetimes, SatsumaConfiguration<?, ?> configuration) {
    return lifetimes instanceof Lifetimes.Fixed<?, ?> fixed
        && fixed.create() != 0
        && fixed.update() != 0
        && !Duration.ZERO.equals(configuration.getExpireAfterWrite())
        && !Duration.ZERO.equals(configuration.getExpireAfterAccess());
  }

  /** Returns whether entries may die unnoticed. Another node may give a shared one a lifetime. */
  private static boolean mayDie(
      Lifetimes<?, ?> lifetimes, SatsumaConfiguration<?, ?> configuration) {
    return !PolicyLifetimes.isEternal(lifetimes)
        || configuration.getExpireAfterWrite() != null
        || configuration.getExpireAfterAccess() != null
        || configuration.isWeakKeys()
        || configuration.isWeakValues()
        || configuration.isSoftValues()
        || configuration.getShared() != null;
  }

  private static <K, V> Store<K, V> sharedStore(StoreSetup<K, V> setup) {
    return Stream.of(Assembly.class.getClassLoader(), setup.classLoader())
        .flatMap(
            classes -> ServiceLoader.load(SharedStoreFactory.class, classes).findFirst().stream())
        .findFirst()
        .orElseThrow(
            () ->
                new CacheException(
                    "Cache \""
                        + setup.cacheName()
                        + "\" has the shared setting, which needs another jar:"
                        + " add the dependency dev.satsuma:satsuma-redis, or remove the setting"))
        .open(setup);
  }

  /** A user's copier, whose null would otherwise turn a put into a removal. */
  private record CheckedCopier(Copier copier) implements Copier {
    @Override
    public <T> T copy(T object) {
      T copy = copier.copy(object);
      if (copy == null) {
        throw new CacheException(
            copier.getClass().getName() + " returned null for a " + object.getClass().getName());
      }
      return copy;
    }
  }
}
