package dev.satsuma.jcache.internal.management;

import dev.satsuma.cache.internal.Failures;
import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.lang.management.ManagementFactory;
import java.net.URI;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import javax.cache.CacheException;
import javax.management.InstanceAlreadyExistsException;
import javax.management.InstanceNotFoundException;
import javax.management.JMException;
import javax.management.ObjectName;
import org.jspecify.annotations.Nullable;

/** One cache's entries in the platform MBean server. */
final class PlatformMBeans {
  private static final Logger LOG = System.getLogger(PlatformMBeans.class.getName());

  /** The characters that would end a value in a JMX name, quote it or make it a pattern. */
  private static final Pattern RESERVED = Pattern.compile("[:=,*?\"\n]");

  private final String cacheName;
  private final String application;
  private final String keys;
  private final Map<String, ObjectName> namesByType = new HashMap<>();

  /** 1 for the plain name. It only grows, so that a cache's beans have the same one if they can. */
  private int suffix = 1;

  PlatformMBeans(URI manager, String cacheName, String application) {
    this.application = application;
    this.cacheName = cacheName;
    this.keys = ",CacheManager=" + sanitize(manager.toString()) + ",Cache=" + sanitize(cacheName);
  }

  private static String sanitize(String value) {
    return RESERVED.matcher(value).replaceAll(".");
  }

  /** Registers the bean of this type unless that is done already, or unregisters it if null. */
  void set(String type, @Nullable Object bean) {
    try {
      if (bean != null && !namesByType.containsKey(type)) {
        namesByType.put(type, register(type, bean));
      } else if (bean == null && namesByType.containsKey(type)) {
        ManagementFactory.getPlatformMBeanServer().unregisterMBean(namesByType.remove(type));
      }
    } catch (InstanceNotFoundException expected) {
      // An operator has unregistered it already.
    } catch (JMException e) {
      throw new CacheException("Cache \"" + cacheName + "\": JMX refused " + type, e);
    }
  }

  void unregisterAll() {
    Failures.forEach(List.copyOf(namesByType.keySet()), type -> set(type, null));
  }

  private ObjectName register(String type, Object bean) throws JMException {
    for (int first = suffix; ; suffix++) {
      ObjectName name = new ObjectName(type + keys + (suffix == 1 ? "" : "-" + suffix));
      try {
        ManagementFactory.getPlatformMBeanServer().registerMBean(bean, name);
      } catch (InstanceAlreadyExistsException taken) {
        continue;
      }
      if (suffix != first) {
        LOG.log(
            Level.WARNING,
            "Another cache has the JMX name of cache \""
                + cacheName
                + "\" of "
                + application
                + ", which takes "
                + name);
      }
      return name;
    }
  }
}
