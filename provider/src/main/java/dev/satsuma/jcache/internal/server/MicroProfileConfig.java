package dev.satsuma.jcache.internal.server;

import static java.util.Objects.requireNonNull;

import java.util.Optional;
import java.util.Properties;
import javax.cache.CacheException;

/** Reads settings from MicroProfile Config, if the application has it. */
public final class MicroProfileConfig {
  private static final String PACKAGE = "org.eclipse.microprofile.config.";

  private MicroProfileConfig() {}

  /** Returns the properties whose names begin with {@code satsuma.}, system properties aside. */
  public static Properties read(ClassLoader loader) {
    var properties = new Properties();
    Class<?> resolverType = Reflection.find(PACKAGE + "spi.ConfigProviderResolver", loader);
    Class<?> configType = Reflection.find(PACKAGE + "Config", loader);
    if (resolverType == null || configType == null) {
      return properties;
    }
    Object config;
    try {
      Object resolver = Reflection.call(resolverType, null, "instance");
      config = Reflection.call(resolverType, resolver, "getConfig", loader);
    } catch (IllegalStateException noImplementationOrNoApplication) {
      return properties;
    }
    var names = (Iterable<?>) Reflection.call(configType, config, "getPropertyNames");
    for (Object name : requireNonNull(names)) {
      String key = name.toString();
      if (key.startsWith("satsuma.") && System.getProperty(key) == null) {
        properties.put(key, value(configType, requireNonNull(config), key));
      }
    }
    return properties;
  }

  /**
   * Config gives no value both for an empty one, which declares a cache with the defaults, and for
   * an expression that it cannot expand, which must not leave a cache unbounded.
   */
  private static String value(Class<?> configType, Object config, String key) {
    Object value = Reflection.call(configType, config, "getOptionalValue", key, String.class);
    if (value instanceof Optional<?> found && found.isPresent()) {
      return found.get().toString();
    }
    var sources = (Iterable<?>) Reflection.call(configType, config, "getConfigSources");
    Class<?> sourceType =
        Reflection.find(PACKAGE + "spi.ConfigSource", configType.getClassLoader());
    for (Object source : requireNonNull(sources)) {
      Object written = Reflection.call(requireNonNull(sourceType), source, "getValue", key);
      if (written != null && written.toString().isEmpty()) {
        break;
      } else if (written != null) {
        throw new CacheException(
            "MicroProfile Config: "
                + key
                + " expands to nothing; define the properties that it names");
      }
    }
    return "";
  }
}
