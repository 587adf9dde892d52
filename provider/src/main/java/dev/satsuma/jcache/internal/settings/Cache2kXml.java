package dev.satsuma.jcache.internal.settings;

import static dev.satsuma.cache.internal.spec.Option.CLOCK;
import static dev.satsuma.cache.internal.spec.Option.EVICTION;
import static dev.satsuma.cache.internal.spec.Option.EXPIRE_AFTER_ACCESS;
import static dev.satsuma.cache.internal.spec.Option.EXPIRE_AFTER_WRITE;
import static dev.satsuma.cache.internal.spec.Option.KEY_TYPE;
import static dev.satsuma.cache.internal.spec.Option.MANAGEMENT;
import static dev.satsuma.cache.internal.spec.Option.MAXIMUM_SIZE;
import static dev.satsuma.cache.internal.spec.Option.MAXIMUM_WEIGHT;
import static dev.satsuma.cache.internal.spec.Option.READ_THROUGH;
import static dev.satsuma.cache.internal.spec.Option.STATISTICS;
import static dev.satsuma.cache.internal.spec.Option.STORE_BY_VALUE;
import static dev.satsuma.cache.internal.spec.Option.VALUE_TYPE;

import dev.satsuma.cache.ClockMode;
import dev.satsuma.cache.Eviction;
import dev.satsuma.cache.internal.spec.Option;
import dev.satsuma.cache.internal.spec.Spec;
import dev.satsuma.cache.internal.spec.Values;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Reads cache2k's XML. As there, a cache that the file names does not exist from the start: either
 * {@code getCache} or {@code createCache} makes it.
 */
final class Cache2kXml implements ForeignSettings {
  private static final long DEFAULT_CAPACITY = 1802;
  private static final Pattern SCALED = Pattern.compile("([\\d_]+)\\s*([kKMGT])(iB)?");
  private static final Set<String> TOP_LEVEL =
      Set.of(
          "version",
          "defaultmanagername",
          "ignoreanonymouscache",
          "ignoremissingcacheconfiguration",
          "skipcheckonstartup",
          "properties",
          "defaults",
          "templates",
          "caches");

  private final String source;
  private final Xml root;
  private final boolean refusesUnnamedCaches;
  private final Spec defaults;
  private final Map<String, Spec> caches = new HashMap<>();

  Cache2kXml(String source, Xml root, ClassLoader loader) {
    this.source = source;
    this.root = root;
    for (Xml child : root.children()) {
      if (!TOP_LEVEL.contains(child.name())) {
        Diagnostics.warn(source, child.tag() + " is not supported: it is ignored");
      }
    }
    refusesUnnamedCaches =
        root.all("ignoreMissingCacheConfiguration").stream()
            .anyMatch(on -> !Values.flag(on.text()));
    Translation base = new Translation();
    base.set(EVICTION, Eviction.ADAPTIVE);
    base.set(CLOCK, ClockMode.COARSE);
    base.set(MAXIMUM_SIZE, DEFAULT_CAPACITY);
    base.set(STORE_BY_VALUE, false);
    defaults = translate(source + ": defaults", root.all("defaults", "cache"), base, loader);
    for (Xml cache : root.all("caches", "cache")) {
      String name = cache.required("name");
      Spec spec =
          translate(source + ": cache \"" + name + "\"", List.of(cache), new Translation(), loader);
      if (caches.put(name, spec) != null) {
        throw new IllegalArgumentException("cache \"" + name + "\" is declared twice; keep one");
      }
    }
  }

  private Spec translate(
      String place, List<Xml> elements, Translation translation, ClassLoader loader) {
    return Diagnostics.at(
        place,
        () -> {
          elements.forEach(element -> apply(element, translation, new HashSet<>()));
          translation.replaceWeightWithoutWeigher();
          return translation.finish(place, loader);
        });
  }

  private void apply(Xml cache, Translation translation, Set<String> included) {
    for (Xml include : cache.all("include")) {
      for (String name : include.text().split("\\s*,\\s*", -1)) {
        if (included.size() >= SettingsFile.MAXIMUM_DEPTH) {
          throw new IllegalArgumentException("it includes over 64 templates; merge some");
        }
        if (included.add(name)) {
          apply(template(name), translation, included);
        }
      }
    }
    for (Xml child : cache.children()) {
      switch (child.name()) {
        case "name", "include" -> {}
        case "entrycapacity" -> translation.set(MAXIMUM_SIZE, capacity(child.text()));
        case "maximumweight" -> translation.set(MAXIMUM_WEIGHT, capacity(child.text()));
        case "expireafterwrite" -> translation.parse(EXPIRE_AFTER_WRITE, inMillis(child.text()));
        case "idlescantime" -> translation.parse(EXPIRE_AFTER_ACCESS, inMillis(child.text()));
        case "eternal" -> {
          if (Values.flag(child.text())) {
            translation.set(EXPIRE_AFTER_WRITE, null);
          }
        }
        case "keytype" -> translation.parse(KEY_TYPE, className(child.text()));
        case "valuetype" -> translation.parse(VALUE_TYPE, className(child.text()));
        case "sections" -> child.children().forEach(section -> section(section, translation));
        case "loader",
            "advancedloader",
            "asyncloader",
            "bulkloader",
            "writer",
            "listeners",
            "asynclisteners" ->
            translation.note(child.tag(), "it is not called");
        case "expirypolicy" -> translation.note("<expirypolicy>", "only the other lifetimes apply");
        default -> translation.note(child.tag(), "it is ignored");
      }
    }
  }

  private static void section(Xml section, Translation translation) {
    if (!section.name().equals("jcache")) {
      translation.note("section <" + section.name() + ">", "it is ignored");
      return;
    }
    for (Xml child : section.children()) {
      switch (child.name()) {
        case "copyalwaysifrequested" ->
            translation.set(STORE_BY_VALUE, Values.flag(child.text()) ? null : Boolean.FALSE);
        case "enablestatistics" -> turnOn(STATISTICS, child, translation);
        case "enablemanagement" -> turnOn(MANAGEMENT, child, translation);
        case "enablereadthrough" -> turnOn(READ_THROUGH, child, translation);
        default -> translation.note(child.tag(), "it is ignored");
      }
    }
  }

  /** These flags add to what the code asks for; false does not turn it off. */
  private static void turnOn(Option option, Xml flag, Translation translation) {
    translation.set(option, Values.flag(flag.text()) ? Boolean.TRUE : null);
  }

  private Xml template(String name) {
    return root.all("templates", "cache").stream()
        .filter(template -> template.required("name").equals(name))
        .findFirst()
        .orElseThrow(
            () ->
                new IllegalArgumentException(
                    "there is no template \"" + name + "\"; add it under <templates>"));
  }

  private static String className(String text) {
    return text.matches("[A-Z]\\w*") ? "java.lang." + text : text;
  }

  private static String inMillis(String text) {
    return text.matches("[\\d_]+") ? text + "ms" : text;
  }

  private static @Nullable Long capacity(String text) {
    Matcher scaled = SCALED.matcher(text);
    if (scaled.matches()) {
      int power = "KMGT".indexOf(scaled.group(2).toUpperCase(Locale.ROOT)) + 1;
      double factor = Math.pow(scaled.group(3) == null ? 1000 : 1024, power);
      return (long) (Values.number(scaled.group(1), 0, Long.MAX_VALUE) * factor);
    }
    long capacity = text.equals("-1") ? Long.MAX_VALUE : Values.number(text, 0, Long.MAX_VALUE);
    return capacity == Long.MAX_VALUE ? null : Long.valueOf(capacity);
  }

  @Override
  public String source() {
    return source + " (cache2k)";
  }

  @Override
  public Set<String> names() {
    return Set.of();
  }

  @Override
  public boolean declares(String name) {
    return caches.containsKey(name);
  }

  @Override
  public void checkMayCreate(String name) {
    if (refusesUnnamedCaches && !declares(name)) {
      throw new IllegalArgumentException(
          "the file does not name it, and sets ignoreMissingCacheConfiguration to false; add it"
              + " under <caches>");
    }
  }

  /** cache2k makes a declared cache from a plain configuration, which requests copies. */
  @Override
  public boolean copiesByDefault(String name) {
    return declares(name);
  }

  @Override
  public Spec inherited(String name) {
    return defaults;
  }

  @Override
  public Spec own(String name) {
    return caches.getOrDefault(name, Spec.EMPTY);
  }
}
