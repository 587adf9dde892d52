package dev.satsuma.jcache.internal.settings;

import static dev.satsuma.cache.internal.spec.Option.SHARED;
import static java.util.Objects.requireNonNull;

import dev.satsuma.cache.internal.spec.Option;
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
import java.util.regex.Pattern;
import javax.cache.CacheException;
import org.jspecify.annotations.Nullable;

/** Satsuma's own keys, gathered from each source in turn. Not changed after the start. */
final class Rules {
  private static final String PREFIX = "satsuma.";
  private static final String TEMPLATE = "template.";
  private static final String CACHE = "cache.";
  private static final Pattern NEAR_MISS =
      Pattern.compile("(?i)satsuma\\.(templ|cache|default|max|expire)|(templates|caches)\\.");

  private final Map<String, Spec> templates =
      new TreeMap<>(
          Comparator.comparingInt((String pattern) -> pattern.replace("*", "").length())
              .thenComparing(pattern -> !pattern.contains("*"))
              .thenComparing(Comparator.naturalOrder()));
  private final Map<String, Spec> caches = new TreeMap<>();
  private final Set<String> sources = new LinkedHashSet<>();
  private Spec everyCache = Spec.EMPTY;

  /** Adds a file, in which every key must be one of Satsuma's. */
  void addFile(SettingsFile file, ClassLoader loader) {
    sources.add(file.name());
    Map<String, String> entries = Problems.at(file.name(), () -> entries(file));
    if (entries.isEmpty()) {
      Problems.warn(file.name(), "holds no settings, so it bounds no cache");
    }
    for (var entry : entries.entrySet()) {
      String key = entry.getKey();
      try {
        if (!add(file.name(), withoutPrefix(key), entry.getValue(), loader)) {
          throw new CacheException(
              file.name()
                  + ": unknown key "
                  + Values.shown(key)
                  + "; keys are cache.<name>, template.<pattern>, shared and shared.<name>,"
                  + " and a line that goes on ends with \\");
        }
      } catch (CacheException e) {
        if (Pattern.compile(Pattern.quote(key) + "(:| +[^ =])").matcher(file.text()).find()) {
          throw new CacheException(
              e.getMessage() + " (in a key, write a colon as \\: and put \\ before a space)", e);
        }
        throw e;
      }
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

  /** Adds properties that others use too, so that keys which are not Satsuma's are passed over. */
  void addProperties(String source, Properties properties, boolean prefixed, ClassLoader loader) {
    for (String key : new TreeSet<>(properties.stringPropertyNames())) {
      String value = properties.getProperty(key);
      if (value == null || (prefixed && !key.startsWith(PREFIX))) {
        continue;
      }
      if (add(source, withoutPrefix(key), value, loader)) {
        sources.add(source);
      } else if (NEAR_MISS.matcher(key).lookingAt()) {
        Problems.warn(
            source + ": " + key, "is ignored; keys are cache.<name> and template.<pattern>");
      }
    }
  }

  private static String withoutPrefix(String key) {
    return key.startsWith(PREFIX) ? key.substring(PREFIX.length()) : key;
  }

  private boolean add(String source, String key, String value, ClassLoader loader) {
    String place = source + ": " + key;
    if (key.equalsIgnoreCase("shared") || SpecParser.isSharedOption(key)) {
      everyCache = Problems.at(place, () -> withShared(key, SpecParser.wholeValue(value)));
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
    if (isCache && name.contains("*")) {
      Problems.warn(place, "declares one cache with * in its name; a pattern needs template.");
    }
    Spec spec =
        Problems.at(
            place,
            () ->
                Classes.check(
                    SpecParser.parse(unquoted(value), EnumSet.allOf(Option.class)), loader));
    (isCache ? caches : templates).merge(name, spec, Spec::overlaidWith);
    return true;
  }

  /** No option starts with a quote, so one there is around the whole spec. */
  private static String unquoted(String spec) {
    return Values.trim(spec).matches("(?s)[\"'].*")
        ? requireNonNull(SpecParser.wholeValue(spec))
        : spec;
  }

  private Spec withShared(String key, @Nullable String value) {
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

  private static boolean matches(String pattern, String name) {
    String[] parts = pattern.split("\\*", -1);
    if (!name.startsWith(parts[0])) {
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
