package dev.satsuma.cdi.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import jakarta.enterprise.inject.spi.DeploymentException;
import jakarta.interceptor.Interceptor;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Properties;

/**
 * The extension's settings, from a class-path file, then MicroProfile Config, then system
 * properties.
 *
 * @param enabled whether the extension does anything
 * @param singleFlight whether concurrent misses on one key share a run
 * @param maxWait how long a call waits for another call's run or store
 * @param priority the interceptor's priority
 * @param provider the class name of the JCache provider, or empty if it is to be found
 * @param transactional whether changes wait for their transaction's commit
 * @param transactionalByCache the exceptions to that, by cache name
 * @param transactionWait how long a call waits for another call's transaction
 */
public record Settings(
    boolean enabled,
    boolean singleFlight,
    Duration maxWait,
    int priority,
    String provider,
    boolean transactional,
    Map<String, Boolean> transactionalByCache,
    Duration transactionWait) {
  /** Inside the usual interceptors of the platform, of libraries and of applications. */
  public static final int DEFAULT_PRIORITY = Interceptor.Priority.LIBRARY_AFTER + 900;

  private static final String FILE = "satsuma-cdi.properties";
  private static final String PREFIX = "satsuma.cdi.";
  private static final String ENABLED = PREFIX + "enabled";
  private static final String SINGLE_FLIGHT = PREFIX + "singleFlight";
  public static final String MAX_WAIT = PREFIX + "maxWaitMillis";
  private static final String PRIORITY = PREFIX + "priority";
  public static final String PROVIDER = PREFIX + "provider";
  private static final String TRANSACTIONAL = PREFIX + "transactional";
  private static final String BY_CACHE = TRANSACTIONAL + ".";
  public static final String TRANSACTION_WAIT = PREFIX + "transactionWaitMillis";
  private static final List<String> KEYS =
      List.of(
          ENABLED, SINGLE_FLIGHT, MAX_WAIT, PRIORITY, PROVIDER, TRANSACTIONAL, TRANSACTION_WAIT);

  private static final Settings DEFAULTS =
      new Settings(
          true,
          true,
          Duration.ofSeconds(30),
          DEFAULT_PRIORITY,
          "",
          true,
          Map.of(),
          Duration.ofSeconds(3));

  /** Reads the settings of the application that is being deployed on this thread. */
  public static Settings read() {
    return read(ClassLoaders.application());
  }

  /** Reads the settings as the classes of a loader see them. */
  public static Settings read(ClassLoader loader) {
    return DEFAULTS
        .overriddenBy(readFile(loader), "", FILE)
        .overriddenBy(MicroProfileConfig.read(loader, PREFIX, KEYS), PREFIX, "MicroProfile Config")
        .overriddenBy(System.getProperties(), PREFIX, "system properties");
  }

  /** Tells whether changes to a cache wait for their transaction's commit. */
  public boolean isTransactional(String cacheName) {
    return transactionalByCache.getOrDefault(cacheName, transactional);
  }

  private static Properties readFile(ClassLoader loader) {
    var properties = new Properties();
    try (InputStream in = loader.getResourceAsStream(FILE)) {
      if (in != null) {
        properties.load(new InputStreamReader(in, UTF_8));
      }
    } catch (IOException | IllegalArgumentException e) {
      throw new DeploymentException(FILE + ": cannot be read as Java properties: " + e, e);
    }
    return properties;
  }

  private Settings overriddenBy(Properties properties, String claimedPrefix, String name) {
    var source = new Source(properties, name);
    Map<String, Boolean> byCache = new HashMap<>(transactionalByCache);
    for (String key : properties.stringPropertyNames()) {
      if (key.startsWith(BY_CACHE) && !key.equals(BY_CACHE)) {
        byCache.put(key.substring(BY_CACHE.length()), source.flag(key, transactional));
      } else if (key.startsWith(claimedPrefix) && !KEYS.contains(key)) {
        throw new DeploymentException(
            "%s: unknown setting \"%s\"; use one of %s or %s<cache name>"
                .formatted(name, key, KEYS, BY_CACHE));
      }
    }
    return new Settings(
        source.flag(ENABLED, enabled),
        source.flag(SINGLE_FLIGHT, singleFlight),
        source.millis(MAX_WAIT, maxWait),
        source.number(PRIORITY, priority),
        source.text(PROVIDER, provider),
        source.flag(TRANSACTIONAL, transactional),
        Map.copyOf(byCache),
        source.millis(TRANSACTION_WAIT, transactionWait));
  }

  /** Tells whether two sets of settings agree. A record's own equals pins its loader on JDK 17. */
  public boolean sameAs(Settings other) {
    return values().equals(other.values());
  }

  private List<Object> values() {
    return List.of(
        enabled,
        singleFlight,
        maxWait,
        priority,
        provider,
        transactional,
        transactionalByCache,
        transactionWait);
  }

  /** One source's values, checked as they are read. */
  private record Source(Properties properties, String name) {
    String text(String key, Object unset) {
      return properties.getProperty(key, unset.toString()).strip();
    }

    boolean flag(String key, boolean unset) {
      return Boolean.parseBoolean(matching(key, unset, "(?i)true|false", "true or false"));
    }

    int number(String key, int unset) {
      return Integer.parseInt(matching(key, unset, "[0-9]{1,9}", "a whole number from 0 up"));
    }

    Duration millis(String key, Duration unset) {
      String mend = "a positive number of milliseconds, of at most 12 digits";
      return Duration.ofMillis(
          Long.parseLong(matching(key, unset.toMillis(), "[1-9][0-9]{0,11}", mend)));
    }

    private String matching(String key, Object unset, String pattern, String mend) {
      String text = text(key, unset);
      if (!text.matches(pattern)) {
        throw new DeploymentException(name + ": " + key + " is \"" + text + "\"; write " + mend);
      }
      return text;
    }
  }
}
