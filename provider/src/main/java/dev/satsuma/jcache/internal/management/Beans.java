package dev.satsuma.jcache.internal.management;

import dev.satsuma.jcache.SatsumaConfiguration;
import dev.satsuma.jcache.internal.store.Store;
import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.lang.management.ManagementFactory;
import java.net.URI;
import java.util.function.Supplier;
import java.util.regex.Pattern;
import javax.cache.CacheException;
import javax.management.InstanceAlreadyExistsException;
import javax.management.InstanceNotFoundException;
import javax.management.JMException;
import javax.management.ObjectName;
import org.jspecify.annotations.Nullable;

/** One cache's entries in the platform MBean server. The caller makes one call at a time. */
public final class Beans {
  private static final Logger LOG = System.getLogger(Beans.class.getName());

  /** What would end a name's value, quote it or make it a pattern. */
  private static final Pattern RESERVED = Pattern.compile("[:=,*?\"\n]");

  private final String cacheName;
  private final String keys;
  private final Bean own;
  private final Bean statistics;
  private final Bean configuration;

  /** 1 for the plain name. It only grows, so that a cache's beans agree where they can. */
  private int suffix = 1;

  public Beans(
      URI manager,
      String cacheName,
      Store<?, ?> store,
      Statistics counts,
      Supplier<? extends SatsumaConfiguration<?, ?>> settings) {
    this.cacheName = cacheName;
    this.keys = ",CacheManager=" + asText(manager.toString()) + ",Cache=" + asText(cacheName);
    this.own = new Bean("dev.satsuma:type=Cache", new CacheBean(store, counts, settings));
    this.statistics = new Bean("javax.cache:type=CacheStatistics", counts);
    this.configuration =
        new Bean("javax.cache:type=CacheConfiguration", new ConfigurationBean(settings));
  }

  private static String asText(String value) {
    return RESERVED.matcher(value).replaceAll(".");
  }

  /** Registers the beans that these switches call for, and unregisters the others. */
  public void show(boolean statisticsOn, boolean managementOn) {
    own.show(statisticsOn || managementOn);
    statistics.show(statisticsOn);
    configuration.show(managementOn);
  }

  private final class Bean {
    private final String type;
    private final Object object;
    private @Nullable ObjectName registered;

    Bean(String type, Object object) {
      this.type = type;
      this.object = object;
    }

    void show(boolean wanted) {
      try {
        if (wanted && registered == null) {
          registered = register();
        } else if (!wanted && registered != null) {
          ObjectName name = registered;
          registered = null;
          ManagementFactory.getPlatformMBeanServer().unregisterMBean(name);
        }
      } catch (InstanceNotFoundException expected) {
        // An operator has unregistered it already.
      } catch (JMException e) {
        throw new CacheException("Cache \"" + cacheName + "\": JMX refused " + type, e);
      }
    }

    private ObjectName register() throws JMException {
      for (int first = suffix; ; suffix++) {
        ObjectName name = new ObjectName(type + keys + (suffix == 1 ? "" : "-" + suffix));
        try {
          ManagementFactory.getPlatformMBeanServer().registerMBean(object, name);
        } catch (InstanceAlreadyExistsException taken) {
          continue;
        }
        if (suffix != first) {
          LOG.log(
              Level.WARNING,
              "Another cache has the JMX name of cache \"" + cacheName + "\", which takes " + name);
        }
        return name;
      }
    }
  }
}
