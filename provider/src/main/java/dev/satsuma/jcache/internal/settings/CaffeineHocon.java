package dev.satsuma.jcache.internal.settings;

import static dev.satsuma.cache.internal.spec.Option.COPIER;
import static dev.satsuma.cache.internal.spec.Option.EVICTION;
import static dev.satsuma.cache.internal.spec.Option.EXECUTOR;
import static dev.satsuma.cache.internal.spec.Option.EXPIRE_AFTER_ACCESS;
import static dev.satsuma.cache.internal.spec.Option.EXPIRE_AFTER_WRITE;
import static dev.satsuma.cache.internal.spec.Option.EXPIRY;
import static dev.satsuma.cache.internal.spec.Option.EXPIRY_POLICY;
import static dev.satsuma.cache.internal.spec.Option.KEY_TYPE;
import static dev.satsuma.cache.internal.spec.Option.LISTENER;
import static dev.satsuma.cache.internal.spec.Option.LOADER;
import static dev.satsuma.cache.internal.spec.Option.MANAGEMENT;
import static dev.satsuma.cache.internal.spec.Option.MAXIMUM_SIZE;
import static dev.satsuma.cache.internal.spec.Option.MAXIMUM_WEIGHT;
import static dev.satsuma.cache.internal.spec.Option.READ_THROUGH;
import static dev.satsuma.cache.internal.spec.Option.REFRESH_AFTER_WRITE;
import static dev.satsuma.cache.internal.spec.Option.STATISTICS;
import static dev.satsuma.cache.internal.spec.Option.STORE_BY_VALUE;
import static dev.satsuma.cache.internal.spec.Option.VALUE_TYPE;
import static dev.satsuma.cache.internal.spec.Option.WEIGHER;
import static dev.satsuma.cache.internal.spec.Option.WRITER;
import static dev.satsuma.cache.internal.spec.Option.WRITE_THROUGH;

import com.typesafe.config.Config;
import com.typesafe.config.ConfigException;
import com.typesafe.config.ConfigFactory;
import com.typesafe.config.ConfigObject;
import com.typesafe.config.ConfigResolveOptions;
import com.typesafe.config.ConfigValue;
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
import java.util.TreeMap;
import java.util.concurrent.TimeUnit;
import java.util.stream.Collectors;
import javax.cache.CacheException;
import org.jspecify.annotations.Nullable;

/**
 * Reads {@code caffeine.jcache}. Only this class and {@link Hocon} need the optional HOCON library.
 */
final class CaffeineHocon {
  private static final String ROOT = "caffeine.jcache";
  private static final String LAZY = "policy.lazy-expiration.";
  private static final String MAXIMUM = "policy.maximum.";
  private static final Map<String, Option> PLAIN =
      Map.ofEntries(
          Map.entry("key-type", KEY_TYPE),
          Map.entry("value-type", VALUE_TYPE),
          Map.entry("store-by-value.enabled", STORE_BY_VALUE),
          Map.entry("monitoring.statistics", STATISTICS),
          Map.entry("monitoring.management", MANAGEMENT),
          Map.entry("read-through.enabled", READ_THROUGH),
          Map.entry("read-through.loader", LOADER),
          Map.entry("write-through.enabled", WRITE_THROUGH),
          Map.entry("write-through.writer", WRITER),
          Map.entry("executor", EXECUTOR),
          Map.entry("policy.maximum.size", MAXIMUM_SIZE),
          Map.entry("policy.maximum.weight", MAXIMUM_WEIGHT),
          Map.entry("policy.eager-expiration.after-write", EXPIRE_AFTER_WRITE),
          Map.entry("policy.eager-expiration.after-access", EXPIRE_AFTER_ACCESS),
          Map.entry("policy.refresh.after-write", REFRESH_AFTER_WRITE));
  private static final Set<String> OTHERS =
      Set.of(
          "policy.maximum.weigher",
          "policy.eager-expiration.variable",
          "store-by-value.strategy",
          "listeners",
          "scheduler",
          "monitoring.native-statistics",
          LAZY + "creation",
          LAZY + "update",
          LAZY + "access");
  private static final Set<String> SECTIONS =
      Set.of("policy", "monitoring", "store-by-value", "read-through", "write-through");
  private static final Set<Option> FROM_CODE =
      Set.of(
          KEY_TYPE,
          VALUE_TYPE,
          STORE_BY_VALUE,
          STATISTICS,
          MANAGEMENT,
          READ_THROUGH,
          LOADER,
          WRITE_THROUGH,
          WRITER,
          EXPIRY_POLICY,
          LISTENER);

  private final String source;
  private final Config config;
  private final ClassLoader loader;
  private final Map<String, ConfigValue> defaultLeaves = new TreeMap<>();
  private final Map<String, String> defaultLazy = new HashMap<>();
  private final Map<String, Spec> caches = new HashMap<>();
  private final Set<String> onDemand = new HashSet<>();

  private CaffeineHocon(String source, Config config, ClassLoader loader) {
    this.source = source;
    this.config = config;
    this.loader = loader;
  }

  /** Reads files, the first winning; returns null if none of them is about Caffeine. */
  static @Nullable ForeignSettings read(List<SettingsFile> files, ClassLoader loader) {
    String source =
        files.isEmpty()
            ? "system properties"
            : files.stream().map(SettingsFile::name).collect(Collectors.joining(", "));
    try {
      Config config = ConfigFactory.parseProperties(System.getProperties());
      for (SettingsFile file : files) {
        config = config.withFallback(Hocon.parse(file, loader));
      }
      if (!config.root().containsKey("caffeine")) {
        return null;
      }
      Config resolved =
          config
              .withFallback(ConfigFactory.parseResources(loader, "reference.conf"))
              .resolve(ConfigResolveOptions.defaults().setAllowUnresolved(true));
      return resolved.hasPath(ROOT) ? new CaffeineHocon(source, resolved, loader).read() : null;
    } catch (ConfigException e) {
      throw new CacheException(source + ": " + e.getMessage(), e);
    }
  }

  private ForeignSettings read() {
    Map<String, ConfigValue> top = new TreeMap<>(config.getObject(ROOT));
    top.remove("listeners");
    Map<String, ConfigValue> leaves = new TreeMap<>();
    if (top.remove("default") instanceof ConfigObject block) {
      block.forEach((key, value) -> flatten(key, value, leaves));
    }
    defaultLeaves.putAll(leaves);
    for (String key : List.of(LAZY + "creation", LAZY + "update", LAZY + "access")) {
      defaultLazy.put(
          key,
          leaves.containsKey(key) ? String.valueOf(leaves.get(key).unwrapped()) : Classes.ETERNAL);
    }
    Spec defaults = translate("default", leaves, Spec.EMPTY).with(EVICTION, Eviction.ADAPTIVE);
    top.forEach((name, value) -> collect(name, value, defaults));
    Map<String, Spec> beneath = new HashMap<>();
    caches.keySet().forEach(name -> beneath.put(name, defaults));
    onDemand.forEach(name -> beneath.put(name, defaults));
    return new ForeignSettings.Fixed(
        source + " (Caffeine)",
        Set.copyOf(caches.keySet()),
        Set.copyOf(onDemand),
        beneath,
        defaults.without(FROM_CODE),
        caches);
  }

  /**
   * An unquoted dotted name is a nest of blocks. A block is a cache if it is empty or holds an
   * option, and a key that does not lead to a block can only be an option, known to us or not.
   */
  private void collect(String name, ConfigValue value, Spec defaults) {
    if (!(value instanceof ConfigObject block)) {
      Diagnostics.warn(
          source + ": " + ROOT + "." + name, "is not an option of a cache: it is ignored");
      return;
    }
    Map<String, ConfigValue> leaves = new TreeMap<>();
    // With no known option anywhere below, nothing shows where the name ends and the keys begin.
    boolean holdsOnlyUnknownKeys = !block.isEmpty() && !leadsToCache(block);
    block.forEach(
        (key, child) -> {
          boolean isUnknownKey = !(child instanceof ConfigObject);
          if (isUnknownKey || isOption(key.toLowerCase(Locale.ROOT), child)) {
            flatten(key, child, leaves);
          } else {
            collect(name + "." + key, child, defaults);
          }
        });
    if (!leaves.isEmpty() || block.isEmpty()) {
      caches.merge(name, translate(name, leaves, defaults), Spec::overlaidWith);
    } else if (holdsOnlyUnknownKeys) {
      onDemand.add(name);
    }
  }

  private static boolean leadsToCache(ConfigObject block) {
    return block.isEmpty()
        || block.entrySet().stream()
            .anyMatch(
                entry ->
                    isOption(entry.getKey().toLowerCase(Locale.ROOT), entry.getValue())
                        || (entry.getValue() instanceof ConfigObject inner && leadsToCache(inner)));
  }

  private static boolean isOption(String key, ConfigValue value) {
    if (!(value instanceof ConfigObject block)) {
      return PLAIN.containsKey(key) || OTHERS.contains(key) || SECTIONS.contains(key);
    }
    // A package can be called like a section, as in com.acme.policy.Rule { policy { ... } }.
    return SECTIONS.contains(key)
        && block.values().stream()
            .noneMatch(
                child ->
                    child instanceof ConfigObject inner
                        && inner.keySet().stream().anyMatch(SECTIONS::contains));
  }

  private static void flatten(String path, ConfigValue value, Map<String, ConfigValue> leaves) {
    if (value instanceof ConfigObject block) {
      block.forEach((key, child) -> flatten(path + "." + key, child, leaves));
    } else {
      leaves.put(path.toLowerCase(Locale.ROOT), value);
    }
  }

  private Spec translate(String name, Map<String, ConfigValue> leaves, Spec defaults) {
    String place = source + ": cache \"" + name + "\"";
    Translation translation = new Translation();
    Map<String, String> lazy = new HashMap<>(defaultLazy);
    withWholeBound(leaves)
        .forEach(
            (key, value) ->
                Diagnostics.at(place + ": " + key, () -> apply(key, value, translation, lazy)));
    translation.replaceWeightWithoutWeigher();
    // Unlike in Satsuma's own settings, naming a loader or writer does not turn it on.
    Spec whole = defaults.overlaidWith(translation.spec());
    if (whole.has(LOADER) && !whole.has(READ_THROUGH)) {
      translation.set(READ_THROUGH, false);
    }
    if (whole.has(WRITER) && !whole.has(WRITE_THROUGH)) {
      translation.set(WRITE_THROUGH, false);
    }
    return Diagnostics.at(
        place,
        () -> {
          if (leaves.keySet().stream().anyMatch(key -> key.startsWith(LAZY))) {
            translation.set(EXPIRY_POLICY, policy(lazy));
          }
          return translation.finish(place, loader);
        });
  }

  /**
   * Completes a cache's bound from the default's. A weight may have become a size there, which
   * {@code size = null} must not remove.
   */
  private Map<String, ConfigValue> withWholeBound(Map<String, ConfigValue> leaves) {
    Map<String, ConfigValue> whole = new TreeMap<>(leaves);
    ConfigValue size = leaves.get(MAXIMUM + "size");
    if ((size == null || size.unwrapped() == null)
        && leaves.keySet().stream().anyMatch(key -> key.startsWith(MAXIMUM))) {
      defaultLeaves.forEach(
          (key, value) -> {
            if (key.startsWith(MAXIMUM)) {
              whole.putIfAbsent(key, value);
            }
          });
    }
    return whole;
  }

  private Translation apply(
      String key, ConfigValue value, Translation translation, Map<String, String> lazy) {
    Object raw = value.unwrapped();
    String text = Values.trim(String.valueOf(raw));
    Option option = PLAIN.get(key);
    if (option != null) {
      if (raw == null) {
        translation.set(option, null);
      } else {
        translation.parse(option, key.contains(".after-") ? inMillis(text) : text);
      }
    } else if (lazy.containsKey(key)) {
      lazy.put(key, text);
    } else {
      switch (key) {
        case "policy.maximum.weigher" ->
            vendorClass(WEIGHER, raw, translation, "entries are counted");
        case "policy.eager-expiration.variable" ->
            vendorClass(EXPIRY, raw, translation, "only the other lifetimes apply");
        case "store-by-value.strategy" ->
            vendorClass(
                COPIER,
                text.endsWith(".JavaSerializationCopier") ? null : raw,
                translation,
                "entries are copied by Java serialization");
        case "listeners" ->
            translation.set(
                LISTENER,
                raw == null
                    ? null
                    : value.atKey(key).getStringList(key).stream().map(this::listener).toList());
        default -> {
          if (raw != null && !raw.equals(false)) {
            translation.note(key, "it is ignored");
          }
        }
      }
    }
    return translation;
  }

  private void vendorClass(
      Option option, @Nullable Object name, Translation translation, String instead) {
    translation.set(option, null);
    if (name != null) {
      translation.setIfUsable(option, name.toString(), loader, instead);
    }
  }

  private Classes.Listener listener(String path) {
    Config listener = config.getConfig(path);
    return new Classes.Listener(
        listener.getString("class"),
        listener.hasPath("filter") ? listener.getString("filter") : null,
        listener.hasPath("old-value-required") && listener.getBoolean("old-value-required"),
        listener.hasPath("synchronous") && listener.getBoolean("synchronous"));
  }

  private static Object policy(Map<String, String> lazy) {
    if (lazy.values().stream().allMatch(text -> text.matches("(?i)eternal|null"))) {
      return Classes.ETERNAL;
    }
    var creation = lifetime(lazy.get(LAZY + "creation"));
    return new FixedExpiryPolicy(
        creation == null ? javax.cache.expiry.Duration.ETERNAL : creation,
        lifetime(lazy.get(LAZY + "update")),
        lifetime(lazy.get(LAZY + "access")));
  }

  private static javax.cache.expiry.@Nullable Duration lifetime(@Nullable String text) {
    if (text == null || text.equals("null")) {
      return null;
    }
    return text.equalsIgnoreCase(Classes.ETERNAL)
        ? javax.cache.expiry.Duration.ETERNAL
        : new javax.cache.expiry.Duration(
            TimeUnit.MILLISECONDS, Values.duration(inMillis(text)).toMillis());
  }

  private static String inMillis(String text) {
    return text.matches("[\\d_]+") ? text + "ms" : text;
  }
}
