package dev.satsuma.jcache.internal.settings;

import static dev.satsuma.cache.internal.spec.Option.EXPIRE_AFTER_ACCESS;
import static dev.satsuma.cache.internal.spec.Option.EXPIRE_AFTER_WRITE;
import static dev.satsuma.cache.internal.spec.Option.EXPIRY;
import static dev.satsuma.cache.internal.spec.Option.EXPIRY_POLICY;
import static dev.satsuma.cache.internal.spec.Option.MAXIMUM_BYTES;
import static dev.satsuma.cache.internal.spec.Option.MAXIMUM_SIZE;
import static dev.satsuma.cache.internal.spec.Option.MAXIMUM_WEIGHT;
import static dev.satsuma.cache.internal.spec.Option.REFRESH_AFTER_WRITE;
import static dev.satsuma.cache.internal.spec.Option.SOFT_VALUES;
import static dev.satsuma.cache.internal.spec.Option.WEAK_KEYS;
import static dev.satsuma.cache.internal.spec.Option.WEAK_VALUES;
import static java.util.Objects.requireNonNull;

import dev.satsuma.cache.internal.spec.Option;
import dev.satsuma.cache.internal.spec.Spec;
import dev.satsuma.jcache.SatsumaConfiguration;
import dev.satsuma.jcache.internal.server.MicroProfileConfig;
import java.lang.ref.WeakReference;
import java.net.URI;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.Properties;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import javax.cache.configuration.Configuration;
import org.jspecify.annotations.Nullable;

/** The settings of one cache manager. Safe for use by many threads. */
public final class Settings {
  /** Monitoring tools agree on MBean names only if this holds no comma or equals sign. */
  public static final URI DEFAULT_URI = URI.create("urn:satsuma:default");

  private static final List<String> TIMESTAMP_REGIONS =
      List.of(
          "default-update-timestamps-region",
          "org.hibernate.cache.spi.TimestampsRegion",
          "org.hibernate.cache.spi.UpdateTimestampsCache");
  private static final Set<Option> LOSING_ENTRIES =
      Set.of(
          MAXIMUM_SIZE,
          MAXIMUM_WEIGHT,
          MAXIMUM_BYTES,
          EXPIRE_AFTER_WRITE,
          EXPIRE_AFTER_ACCESS,
          EXPIRY,
          EXPIRY_POLICY,
          WEAK_KEYS,
          WEAK_VALUES,
          SOFT_VALUES);

  // The provider keeps managers under a weak reference to their loader, which this must not undo.
  private final WeakReference<ClassLoader> loader;
  private final Rules rules;
  private final ForeignSettings foreign;
  private final String sources;
  private final Set<String> warned = java.util.concurrent.ConcurrentHashMap.newKeySet();

  private Settings(ClassLoader loader, Rules rules, ForeignSettings foreign) {
    this.loader = new WeakReference<>(loader);
    this.rules = rules;
    this.foreign = foreign;
    this.sources =
        Stream.concat(Stream.of(foreign.source()), rules.sources().stream())
            .filter(source -> !source.isEmpty())
            .collect(Collectors.joining(", then "));
  }

  /**
   * Reads and checks every source, and logs which were used.
   *
   * @throws CacheException naming the source, the key and the mend
   */
  public static Settings load(URI uri, ClassLoader loader, @Nullable Properties properties) {
    SettingsFile file =
        uri.equals(DEFAULT_URI)
            ? Locations.resource("satsuma.properties", loader)
            : Locations.named(uri, loader);
    Rules rules = new Rules();
    ForeignSettings foreign =
        file == null ? Discovery.find(uri, loader) : Formats.read(file, loader);
    if (foreign == null) {
      foreign = ForeignSettings.Fixed.NONE;
      rules.addFile(requireNonNull(file), loader);
    }
    if (properties != null) {
      rules.addProperties("the manager's properties", properties, false, loader);
    }
    rules.addProperties("MicroProfile Config", MicroProfileConfig.read(loader), true, loader);
    rules.addProperties("system properties", System.getProperties(), true, loader);
    Settings settings = new Settings(loader, rules, foreign);
    settings.declaredNames().forEach(settings::declared);
    String name = uri.getRawUserInfo() == null ? uri.toString() : Problems.redact(uri.toString());
    Problems.info(
        "Cache manager "
            + name
            + (settings.sources.isEmpty()
                ? " found no settings: a cache is unbounded unless its code bounds it"
                : " takes its settings from " + settings.sources));
    if (file == null || uri.equals(DEFAULT_URI)) {
      Discovery.warnOfUnread(uri, name, settings.sources, loader);
    }
    return settings;
  }

  /** Returns the caches that exist from the start. */
  public Set<String> declaredNames() {
    Set<String> names = new TreeSet<>(rules.names());
    names.addAll(foreign.names());
    return Collections.unmodifiableSet(names);
  }

  /** Returns the effective configuration of a declared cache, or null for any other name. */
  public @Nullable SatsumaConfiguration<?, ?> declared(String name) {
    if (!rules.names().contains(name) && !foreign.declares(name)) {
      return null;
    }
    SatsumaConfiguration<Object, Object> blank = new SatsumaConfiguration<>();
    blank.setStoreByValue(foreign.copiesByDefault(name));
    // Unlike a template's, a declaration's own refresh is an error if there is no loader.
    rules
        .declaration(name)
        .get(REFRESH_AFTER_WRITE, Duration.class)
        .ifPresent(blank::setRefreshAfterWrite);
    return configure(name, blank);
  }

  /**
   * Returns a fresh, effective configuration for a cache created in code.
   *
   * @throws CacheException if options conflict
   */
  public <K, V> SatsumaConfiguration<K, V> configure(String name, Configuration<K, V> given) {
    ClassLoader classes = loader.get();
    if (classes == null) {
      throw new IllegalStateException("The cache manager's class loader has been collected");
    }
    String place = (sources.isEmpty() ? "" : sources + ": ") + "cache \"" + name + "\"";
    return Problems.at(place, () -> Configurations.merge(specOf(name, place), given, classes));
  }

  private Spec specOf(String name, String place) {
    Spec inherited = foreign.inherited(name).overlaidWith(rules.inherited(name));
    Spec own = foreign.own(name).overlaidWith(rules.own(name));
    if (TIMESTAMP_REGIONS.stream().noneMatch(name::endsWith)) {
      return inherited.overlaidWith(own);
    }
    // Hibernate takes a missing timestamp to mean that a cached query result is up to date.
    boolean loses =
        LOSING_ENTRIES.stream().anyMatch(o -> own.has(o) && !Classes.ETERNAL.equals(own.get(o)));
    if (loses && warned.add(name)) {
      Problems.warn(
          place,
          "Hibernate's timestamps region is bounded or expires, and a lost timestamp gives stale"
              + " query results; remove its bound and lifetime");
    }
    return inherited.without(LOSING_ENTRIES).overlaidWith(own);
  }

  /** Returns a configuration as a spec string, without passwords. */
  public static String describe(SatsumaConfiguration<?, ?> configuration) {
    return Configurations.describe(configuration);
  }
}
