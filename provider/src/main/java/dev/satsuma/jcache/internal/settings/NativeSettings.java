package dev.satsuma.jcache.internal.settings;

import static dev.satsuma.cache.internal.spec.Option.SHARED;
import static java.util.Objects.requireNonNull;

import dev.satsuma.cache.internal.spec.Option;
import dev.satsuma.cache.internal.spec.Placeholders;
import dev.satsuma.cache.internal.spec.Spec;
import dev.satsuma.cache.internal.spec.SpecParser;
import dev.satsuma.cache.internal.spec.Values;
import java.io.IOException;
import java.io.StringReader;
import java.util.Comparator;
import java.util.EnumSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.Map;
import java.util.Properties;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.Predicate;
import javax.cache.CacheException;
import org.jspecify.annotations.Nullable;

/** Satsuma's own keys, gathered from each source in turn. Not changed after the start. */
final class NativeSettings {
  private static final String PREFIX = "satsuma.";
  private static final String TEMPLATE = "template.";
  private static final String CACHE = "cache.";

  private final Map<String, Spec> templates =
      new TreeMap<>(
          Comparator.comparingInt((String pattern) -> pattern.replace("*", "").length())
              .thenComparing(pattern -> !pattern.contains("*"))
              .thenComparing(Comparator.naturalOrder()));
  private final Map<String, Spec> caches = new TreeMap<>();
  private final Set<String> sources = new LinkedHashSet<>();
  private Spec everyCache = Spec.EMPTY;
  private Spec defaults = Spec.EMPTY;

  /** Adds a file, in which every key must be one of Satsuma's. */
  void addFile(SettingsFile file, ClassLoader loader) {
    sources.add(file.name());
    try {
      Map<String, String> entries = Diagnostics.at(file.name(), () -> entries(file));
      if (entries.isEmpty()) {
        Diagnostics.warn(file.name(), "holds no settings, so it bounds no cache");
      }
      entries.forEach((key, value) -> addLine(file, key, value, loader));
    } catch (CacheException e) {
      throw KeyAdvice.forFile(file.text())
          .map(advice -> new CacheException(file.name() + ": " + advice, e))
          .orElse(e);
    }
  }

  private void addLine(SettingsFile file, String key, String value, ClassLoader loader) {
    try {
      if (!add(file.name(), withoutPrefix(key), value, loader)) {
        String advice =
            KeyAdvice.forOptionInKey(withoutPrefix(key), value)
                .or(() -> KeyAdvice.forOtherFile(withoutPrefix(key)))
                .orElse(KeyAdvice.KEYS + ", and a line that goes on ends with \\");
        throw new CacheException(
            file.name() + ": unknown key " + Values.shown(key) + "; " + advice);
      }
    } catch (CacheException e) {
      if (key.contains(".") && KeyAdvice.isCutShort(key, value, file.text())) {
        throw new CacheException(
            e.getMessage() + " (in a key, write a colon as \\: and put \\ before a space)", e);
      }
      throw e;
    }
  }

  @SuppressWarnings("serial") // The collector never leaves this method.
  private static Map<String, String> entries(SettingsFile file) {
    Map<String, String> entries = new LinkedHashMap<>();
    Properties collector =
        new Properties() {
          @Override
          public synchronized @Nullable Object put(Object key, Object value) {
            String name = Values.trim((String) key);
            if (!name.isEmpty() && entries.put(name, (String) value) != null) {
              throw new IllegalArgumentException(name + " is given twice; join the two lines");
            }
            return null;
          }
        };
    try {
      // Unseen spaces after a backslash would otherwise end the line there.
      collector.load(new StringReader(file.text().replaceAll("\\\\[ \\t]+(?=[\\r\\n])", "\\\\")));
    } catch (IOException e) {
      throw new CacheException(file.name() + ": cannot be read", e);
    }
    return entries;
  }

  /** Adds a manager's properties, in which the prefix may be left out. */
  void addManagerProperties(Properties properties, ClassLoader loader) {
    addProperties("the manager's properties", properties, key -> true, loader);
  }

  /** Adds properties in which Satsuma's keys have the prefix. */
  void addPrefixed(String source, Properties properties, ClassLoader loader) {
    addProperties(source, properties, key -> key.startsWith(PREFIX), loader);
  }

  /** Adds properties that others use too, so that keys which are not Satsuma's are passed over. */
  private void addProperties(
      String source, Properties properties, Predicate<String> mayBeOurs, ClassLoader loader) {
    for (String key : new TreeSet<>(properties.stringPropertyNames())) {
      String value = properties.getProperty(key);
      if (value != null && mayBeOurs.test(key) && add(source, withoutPrefix(key), value, loader)) {
        sources.add(source);
      } else if (value != null && KeyAdvice.isNearMiss(key)) {
        String advice =
            KeyAdvice.forOptionInKey(withoutPrefix(key), value)
                .orElse("after " + PREFIX + ", " + KeyAdvice.KEYS);
        Diagnostics.warn(source + ": " + key, "is ignored; " + advice);
      }
    }
  }

  private static String withoutPrefix(String key) {
    return key.startsWith(PREFIX) ? key.substring(PREFIX.length()) : key;
  }

  private boolean add(String source, String key, String value, ClassLoader loader) {
    String place = source + ": " + key;
    if (key.equalsIgnoreCase("shared") || SpecParser.isSharedOption(key)) {
      everyCache = Diagnostics.at(place, () -> withShared(key, SpecParser.wholeValue(value)));
      return true;
    }
    if (key.equalsIgnoreCase("defaults")) {
      defaults = defaults.overlaidWith(parse(place, key, value, loader));
      return true;
    }
    boolean isCache = key.regionMatches(true, 0, CACHE, 0, CACHE.length());
    if (!isCache && !key.regionMatches(true, 0, TEMPLATE, 0, TEMPLATE.length())) {
      return false;
    }
    String name = key.substring(key.indexOf('.') + 1);
    if (name.isEmpty()) {
      throw new CacheException(place + ": the name is missing; add it after the dot");
    }
    (isCache ? caches : templates)
        .merge(name, parse(place, key, value, loader), Spec::overlaidWith);
    (isCache ? KeyAdvice.forCache(name, value) : KeyAdvice.forTemplate(name))
        .ifPresent(advice -> Diagnostics.warn(place, advice));
    return true;
  }

  private static Spec parse(String place, String key, String value, ClassLoader loader) {
    try {
      return Classes.check(SpecParser.parse(unquoted(value), EnumSet.allOf(Option.class)), loader);
    } catch (IllegalArgumentException e) {
      String cause = KeyAdvice.forOptionInKey(key, value).orElse(e.getMessage());
      throw new CacheException(place + ": " + cause, e);
    }
  }

  /** No option starts with a quote, so one there is around the whole spec. */
  private static String unquoted(String spec) {
    return Values.trim(spec).matches("(?s)[\"'].*")
        ? requireNonNull(SpecParser.wholeValue(spec))
        : spec;
  }

  private Spec withShared(String key, @Nullable String written) {
    String value = written == null ? null : Placeholders.expandShared(key, written);
    int dot = key.indexOf('.');
    return dot < 0
        ? everyCache.with(SHARED, value == null ? null : Values.parse(SHARED, value))
        : everyCache.withShared(key.substring(dot + 1), value);
  }

  Set<String> sources() {
    return sources;
  }

  Set<String> names() {
    return caches.keySet();
  }

  Set<String> patterns() {
    return templates.keySet();
  }

  /** Returns the lowest layer, which lies beneath other providers' files too. */
  Spec defaults() {
    return defaults;
  }

  /** Returns what the cache gets without being named: the top-level keys and the wildcards. */
  Spec inherited(String name) {
    Spec result = everyCache;
    for (var template : templates.entrySet()) {
      if (template.getKey().contains("*") && matches(template.getKey(), name)) {
        result = result.overlaidWith(template.getValue());
      }
    }
    return result;
  }

  /** Returns what the keys that spell out the cache's name say. */
  Spec own(String name) {
    return templates.getOrDefault(name, Spec.EMPTY).overlaidWith(declaration(name));
  }

  Spec declaration(String name) {
    return caches.getOrDefault(name, Spec.EMPTY);
  }

  /** Returns whether a pattern, in which {@code *} stands for any text, matches a name. */
  static boolean matches(String pattern, String name) {
    String[] parts = pattern.split("\\*", -1);
    if (parts.length == 1) {
      return pattern.equals(name);
    } else if (!name.startsWith(parts[0])) {
      return false;
    }
    int from = parts[0].length();
    for (int i = 1; i < parts.length - 1; i++) {
      int found = name.indexOf(parts[i], from);
      if (found < 0) {
        return false;
      }
      from = found + parts[i].length();
    }
    return name.substring(from).endsWith(parts[parts.length - 1]);
  }
}
