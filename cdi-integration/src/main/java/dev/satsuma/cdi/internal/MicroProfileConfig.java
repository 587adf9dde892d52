package dev.satsuma.cdi.internal;

import jakarta.enterprise.inject.spi.DeploymentException;
import java.lang.System.Logger.Level;
import java.util.List;
import java.util.Optional;
import java.util.Properties;
import org.eclipse.microprofile.config.Config;
import org.eclipse.microprofile.config.spi.ConfigProviderResolver;
import org.eclipse.microprofile.config.spi.ConfigSource;

/**
 * Reads the extension's settings from MicroProfile Config, if the application has it. Satsuma's
 * provider reads its own settings itself, since either jar may be used without the other.
 */
final class MicroProfileConfig {
  private static final String API = "org.eclipse.microprofile.config.spi.ConfigProviderResolver";

  private MicroProfileConfig() {}

  /** Returns the values of the known keys, and every other key with the prefix. */
  static Properties read(ClassLoader loader, String prefix, List<String> known) {
    return ClassLoaders.find(ClassLoaders.own(), API) == null
        ? new Properties()
        : Linked.read(loader, prefix, known);
  }

  /** A class of its own, so that it is loaded only where the API is. */
  private static final class Linked {
    static Properties read(ClassLoader loader, String prefix, List<String> known) {
      var properties = new Properties();
      ConfigProviderResolver resolver;
      try {
        resolver = ConfigProviderResolver.instance();
      } catch (IllegalStateException e) {
        Log.LOGGER.log(Level.DEBUG, "MicroProfile Config has no implementation", e);
        return properties;
      }
      Config config = resolver.getConfig(loader);
      // Asked for by name, since the keys that environment variables give have lost their case.
      for (String key : known) {
        value(config, key).ifPresent(value -> properties.put(key, value));
      }
      for (String key : config.getPropertyNames()) {
        if (key.startsWith(prefix) && known.stream().noneMatch(key::equalsIgnoreCase)) {
          properties.put(key, value(config, key).orElse(""));
        }
      }
      // Config repeats the system properties, which are read next and under their own name.
      properties.keySet().removeAll(System.getProperties().stringPropertyNames());
      return properties;
    }

    /** Config gives no value for an expression that it cannot expand, as if the key were unset. */
    private static Optional<String> value(Config config, String key) {
      Optional<String> value = config.getOptionalValue(key, String.class);
      if (value.isEmpty()) {
        for (ConfigSource source : config.getConfigSources()) {
          String written = source.getValue(key);
          if (written != null && written.isEmpty()) {
            break;
          } else if (written != null) {
            throw new DeploymentException(
                "MicroProfile Config: "
                    + key
                    + " expands to nothing; define the properties that it names");
          }
        }
      }
      return value;
    }
  }
}
