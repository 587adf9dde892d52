package dev.satsuma.jcache.internal.management;

import dev.satsuma.jcache.SatsumaConfiguration;
import dev.satsuma.jcache.internal.report.CacheSection;
import dev.satsuma.jcache.internal.report.ManagerReport;
import dev.satsuma.jcache.internal.server.ApplicationName;
import dev.satsuma.jcache.internal.store.Store;
import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.net.URI;
import java.util.function.Supplier;
import javax.cache.CacheManager;
import javax.cache.configuration.CompleteConfiguration;
import org.jspecify.annotations.Nullable;

/**
 * Registers the MBeans that one cache's configuration calls for. It mentions no JMX class, so that
 * a cache works in a run-time image without {@code java.management}. The caller makes one call at a
 * time.
 */
public final class MBeanRegistrar {
  private static final Logger LOG = System.getLogger(MBeanRegistrar.class.getName());

  private static final boolean JMX_AVAILABLE =
      ModuleLayer.boot().findModule("java.management").isPresent();

  private final URI manager;
  private final String cacheName;
  private final Statistics statistics;
  private final CacheBean cacheBean;
  private final ConfigurationBean configurationBean;

  /** Null until a bean is first wanted. */
  private @Nullable PlatformMBeans platform;

  public MBeanRegistrar(
      CacheManager manager,
      ManagerReport report,
      String cacheName,
      Store<?, ?> store,
      Statistics statistics,
      Supplier<? extends SatsumaConfiguration<?, ?>> configuration) {
    this.manager = manager.getURI();
    this.cacheName = cacheName;
    this.statistics = statistics;
    this.cacheBean =
        new CacheBean(
            cacheName,
            report,
            ApplicationName.of(manager.getClassLoader()),
            store,
            statistics,
            configuration);
    this.configurationBean = new ConfigurationBean(configuration);
  }

  /** Returns what the manager's report says of the cache, whether or not it has beans. */
  public CacheSection section() {
    return cacheBean.section();
  }

  /** Registers the beans that the configuration turns on, and unregisters the others. */
  public void update(CompleteConfiguration<?, ?> configuration) {
    boolean anyWanted = configuration.isStatisticsEnabled() || configuration.isManagementEnabled();
    if (anyWanted && !JMX_AVAILABLE) {
      LOG.log(
          Level.WARNING,
          "Cache \"" + cacheName + "\" gets no MBeans, as the module java.management is missing");
    } else if (anyWanted && platform == null) {
      platform = new PlatformMBeans(manager, cacheName, cacheBean.application());
    }
    if (platform != null) {
      platform.set("dev.satsuma:type=Cache", anyWanted ? cacheBean : null);
      platform.set(
          "javax.cache:type=CacheStatistics",
          configuration.isStatisticsEnabled() ? statistics : null);
      platform.set(
          "javax.cache:type=CacheConfiguration",
          configuration.isManagementEnabled() ? configurationBean : null);
    }
  }

  public void unregisterAll() {
    if (platform != null) {
      platform.unregisterAll();
    }
  }
}
