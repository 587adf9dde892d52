package dev.satsuma.cdi.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import jakarta.enterprise.inject.spi.DeploymentException;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.time.Duration;
import java.util.List;
import java.util.Properties;

/**
 * The extension's settings, from a class-path file and then from system properties.
 *
 * @param enabled whether the extension does anything
 * @param singleFlight whether concurrent misses on one key share a run
 * @param maxWait how long a call waits for another call's run or store
 */
public record Settings(boolean enabled, boolean singleFlight, Duration maxWait) {
  private static final String FILE = "satsuma-cdi.properties";
  private static final String PREFIX = "satsuma.cdi.";
  private static final String ENABLED = PREFIX + "enabled";
  private static final String SINGLE_FLIGHT = PREFIX + "singleFlight";
  public static final String MAX_WAIT = PREFIX + "maxWaitMillis";
  private static final List<String> KEYS = List.of(ENABLED, SINGLE_FLIGHT, MAX_WAIT);

  /** Reads the settings of the application that is being deployed on this thread. */
  public static Settings read() {
    return new Settings(true, true, Duration.ofSeconds(30))
        .overriddenBy(readFile(), "", FILE)
        .overriddenBy(System.getProperties(), PREFIX, "system properties");
  }

  /** Returns the class loader of the application that is being deployed on this thread. */
  public static ClassLoader applicationLoader() {
    ClassLoader loader = Thread.currentThread().getContextClassLoader();
    return loader != null ? loader : Settings.class.getClassLoader();
  }

  private static Properties readFile() {
    var properties = new Properties();
    try (InputStream in = applicationLoader().getResourceAsStream(FILE)) {
      if (in != null) {
        properties.load(new InputStreamReader(in, UTF_8));
      }
    } catch (IOException | IllegalArgumentException e) {
      throw new DeploymentException(FILE + ": cannot be read as Java properties: " + e, e);
    }
    return properties;
  }

  private Settings overriddenBy(Properties properties, String claimedPrefix, String source) {
    for (String key : properties.stringPropertyNames()) {
      if (key.startsWith(claimedPrefix) && !KEYS.contains(key)) {
        throw new DeploymentException(
            source + ": unknown setting \"" + key + "\"; use one of " + KEYS);
      }
    }
    return new Settings(
        flag(properties, ENABLED, enabled, source),
        flag(properties, SINGLE_FLIGHT, singleFlight, source),
        millis(properties, MAX_WAIT, maxWait, source));
  }

  private static boolean flag(Properties properties, String key, boolean unset, String source) {
    String text = properties.getProperty(key, String.valueOf(unset)).strip();
    if (!text.equalsIgnoreCase("true") && !text.equalsIgnoreCase("false")) {
      throw invalid(source, key, text, "true or false");
    }
    return Boolean.parseBoolean(text);
  }

  private static Duration millis(Properties properties, String key, Duration unset, String source) {
    String text = properties.getProperty(key, String.valueOf(unset.toMillis())).strip();
    if (!text.matches("[1-9][0-9]{0,11}")) {
      throw invalid(source, key, text, "a positive number of milliseconds, of at most 12 digits");
    }
    return Duration.ofMillis(Long.parseLong(text));
  }

  private static DeploymentException invalid(String source, String key, String text, String mend) {
    return new DeploymentException(source + ": " + key + " is \"" + text + "\"; write " + mend);
  }
}
