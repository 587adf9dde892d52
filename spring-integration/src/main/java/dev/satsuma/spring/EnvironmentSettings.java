package dev.satsuma.spring;

import static java.util.Objects.requireNonNullElse;

import dev.satsuma.cache.internal.spec.Option;
import dev.satsuma.cache.internal.spec.Spec;
import dev.satsuma.cache.internal.spec.SpecParser;
import java.util.ArrayList;
import java.util.Collections;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import java.util.Set;
import javax.cache.CacheException;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.origin.Origin;
import org.springframework.boot.origin.OriginLookup;
import org.springframework.core.env.CompositePropertySource;
import org.springframework.core.env.ConfigurableEnvironment;
import org.springframework.core.env.EnumerablePropertySource;
import org.springframework.core.env.PropertySource;
import org.springframework.core.env.SystemEnvironmentPropertySource;

/**
 * Turns the {@code satsuma.*} properties of a Spring environment into the provider's. It knows no
 * option by name, so it passes on whatever the provider accepts.
 */
final class EnvironmentSettings {
  private static final String CAFFEINE_SPEC = "spring.cache.caffeine.spec";

  private final ConfigurableEnvironment environment;
  private final Properties result = new Properties();
  private final Map<String, Spec> specs = new HashMap<>();

  /** The keys that an environment variable may mean. */
  private final Set<String> knownKeys = new LinkedHashSet<>();

  private EnvironmentSettings(ConfigurableEnvironment environment) {
    this.environment = environment;
  }

  /**
   * Returns the properties for the JCache manager.
   *
   * @param cacheNames caches that are known to exist
   * @param defaults a spec that lies beneath everything in the environment
   * @throws CacheException naming the property, its origin and the mend
   */
  static Properties read(
      ConfigurableEnvironment environment, List<String> cacheNames, String defaults) {
    EnvironmentSettings settings = new EnvironmentSettings(environment);
    cacheNames.forEach(name -> settings.knownKeys.add("cache." + name));
    settings.add(new SettingName(SettingName.DEFAULTS, null), defaults);
    try {
      String caffeine = environment.getProperty(CAFFEINE_SPEC, "");
      settings.add(new SettingName(SettingName.DEFAULTS, null), caffeine);
    } catch (IllegalArgumentException e) {
      throw new CacheException(CAFFEINE_SPEC + ": " + e.getMessage(), e);
    }
    settings.addSources();
    return settings.toProperties();
  }

  private void addSources() {
    List<EnumerablePropertySource<?>> sources = new ArrayList<>();
    environment.getPropertySources().forEach(source -> flatten(source, sources));
    // As elsewhere in Spring, a property replaces the one of the same name in a lower source.
    Map<String, PropertySource<?>> winners = new HashMap<>();
    for (EnumerablePropertySource<?> source : sources) {
      for (String name : source.getPropertyNames()) {
        if (name.regionMatches(true, 0, "satsuma", 0, "satsuma".length())) {
          winners.putIfAbsent(name, source);
        }
      }
    }
    Collections.reverse(sources);
    for (EnumerablePropertySource<?> source : sources) {
      // In order of their names, so that a cache's spec comes before its single options.
      winners.keySet().stream()
          .filter(name -> source.equals(winners.get(name)))
          .sorted()
          .forEach(name -> addProperty(source, name));
    }
  }

  private static void flatten(PropertySource<?> source, List<EnumerablePropertySource<?>> into) {
    if (source instanceof CompositePropertySource composite) {
      composite.getPropertySources().forEach(part -> flatten(part, into));
    } else if (source instanceof EnumerablePropertySource<?> enumerable) {
      into.add(enumerable);
    }
  }

  private void addProperty(PropertySource<?> source, String property) {
    String value =
        environment.resolvePlaceholders(
            requireNonNullElse(source.getProperty(property), "").toString());
    try {
      SettingName name =
          source instanceof SystemEnvironmentPropertySource
              ? SettingName.ofVariable(property, value, knownKeys)
              : SettingName.ofProperty(property, value);
      if (name != null) {
        add(name, value);
      } else if (!value.isBlank() && !property.startsWith("satsuma.spring.")) {
        // The provider passes over keys that are not its own, and warns of near misses.
        result.setProperty(property, value);
      }
    } catch (IllegalArgumentException e) {
      Origin origin = OriginLookup.getOrigin(source, property);
      throw new CacheException(
          property + " (" + requireNonNullElse(origin, source.getName()) + "): " + e.getMessage(),
          e);
    }
  }

  private void add(SettingName name, String value) {
    Spec spec = SpecParser.parse(toSpec(name.option(), value), EnumSet.allOf(Option.class));
    specs.merge(name.key(), spec, Spec::overlaidWith);
    knownKeys.add(name.key());
  }

  private static String toSpec(@Nullable String option, String value) {
    if (option == null || value.isBlank()) {
      return value;
    }
    boolean isUnset = value.strip().equalsIgnoreCase("unset");
    return option + "=" + (isUnset ? value : quoted(value));
  }

  private static String quoted(String value) {
    return '"' + value.replace("\"", "\"\"") + '"';
  }

  private Properties toProperties() {
    specs.forEach(
        (key, spec) -> {
          if (key.equals(SettingName.SHARED)) {
            spec.get(Option.SHARED, String.class)
                .ifPresent(uri -> result.setProperty(key, quoted(uri)));
            spec.forEachShared(
                (name, value) -> result.setProperty(key + "." + name, quoted(value)));
          } else if (!key.equals(SettingName.DEFAULTS) || !spec.equals(Spec.EMPTY)) {
            result.setProperty(key, spec.format());
          }
        });
    return result;
  }
}
