package dev.satsuma.jcache.internal.settings;

import static dev.satsuma.cache.internal.spec.Option.MAXIMUM_BYTES;
import static dev.satsuma.cache.internal.spec.Option.REFRESH_AFTER_WRITE;
import static java.util.Objects.requireNonNull;

import dev.satsuma.cache.internal.spec.Spec;
import dev.satsuma.cache.internal.spec.Spelling;
import dev.satsuma.jcache.SatsumaCache;
import dev.satsuma.jcache.SatsumaConfiguration;
import dev.satsuma.jcache.internal.server.MicroProfileConfig;
import java.lang.ref.WeakReference;
import java.net.URI;
import java.time.Duration;
import java.util.Collections;
import java.util.Map;
import java.util.Properties;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import javax.cache.configuration.Configuration;
import org.jspecify.annotations.Nullable;

/** The settings of one cache manager. Safe for use by many threads. */
public final class Settings {
  /** Monitoring tools agree on MBean names only if this holds no comma or equals sign. */
  public static final URI DEFAULT_URI = URI.create("urn:satsuma:default");

  // The provider keeps managers under a weak reference to their loader, which this must not undo.
  private final WeakReference<ClassLoader> loader;
  private final NativeSettings nativeSettings;
  private final ForeignSettings foreign;
  private final String sources;
  private final Set<String> warned = ConcurrentHashMap.newKeySet();
  private final Set<String> matchedPatterns = ConcurrentHashMap.newKeySet();

  /** The shares of caches that have been configured and are about to open. */
  private final Map<String, HeapBudget.Share> pendingShares = new ConcurrentHashMap<>();

  private Settings(ClassLoader loader, NativeSettings nativeSettings, ForeignSettings foreign) {
    this.loader = new WeakReference<>(loader);
    this.nativeSettings = nativeSettings;
    this.foreign = foreign;
    this.sources =
        Stream.concat(Stream.of(foreign.source()), nativeSettings.sources().stream())
            .filter(source -> !source.isEmpty())
            .collect(Collectors.joining(", then "));
  }

  /**
   * Reads and checks every source, and logs which were used.
   *
   * @throws CacheException naming the source, the key and the fix
   */
  public static Settings load(URI uri, ClassLoader loader, @Nullable Properties properties) {
    SettingsFile file =
        uri.equals(DEFAULT_URI)
            ? Locations.resource("satsuma.properties", loader)
            : Locations.named(uri, loader);
    NativeSettings nativeSettings = new NativeSettings();
    ForeignSettings foreign =
        file == null ? Discovery.find(uri, loader) : Formats.read(file, loader);
    if (foreign == null) {
      foreign = ForeignSettings.Fixed.NONE;
      nativeSettings.addFile(requireNonNull(file), loader);
    }
    if (properties != null) {
      nativeSettings.addManagerProperties(properties, loader);
    }
    nativeSettings.addPrefixed("MicroProfile Config", MicroProfileConfig.read(loader), loader);
    nativeSettings.addPrefixed("system properties", System.getProperties(), loader);
    Settings settings = new Settings(loader, nativeSettings, foreign);
    settings.declaredNames().forEach(settings::declared);
    String name =
        uri.getRawUserInfo() == null ? uri.toString() : Diagnostics.redact(uri.toString());
    Diagnostics.info(
        "Cache manager "
            + name
            + (settings.sources.isEmpty()
                ? " found no settings: a cache is unbounded unless its code bounds it"
                : " takes its settings from " + settings.sources));
    Discovery.warnOfUnreadOwnFiles(name, settings.sources, loader);
    if (file == null || uri.equals(DEFAULT_URI)) {
      Discovery.warnOfUnreadForeignFiles(name, settings.sources, loader);
    }
    return settings;
  }

  /** Returns the caches that exist from the start. */
  public Set<String> declaredNames() {
    Set<String> names = new TreeSet<>(nativeSettings.names());
    names.addAll(foreign.names());
    return Collections.unmodifiableSet(names);
  }

  /** Returns the effective configuration of a declared cache, or null for any other name. */
  public @Nullable SatsumaConfiguration<?, ?> declared(String name) {
    if (!isDeclared(name)) {
      return null;
    }
    SatsumaConfiguration<Object, Object> blank = new SatsumaConfiguration<>();
    blank.setStoreByValue(foreign.copiesByDefault(name));
    // Unlike a template's, a declaration's own refresh is an error if there is no loader.
    nativeSettings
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
    return Diagnostics.at(place, () -> configure(name, given, place, classes));
  }

  private <K, V> SatsumaConfiguration<K, V> configure(
      String name, Configuration<K, V> given, String place, ClassLoader classes) {
    if (!nativeSettings.names().contains(name) && !nativeSettings.patterns().contains(name)) {
      foreign.checkMayCreate(name);
    }
    Translation translated = ForeignConfigurations.translate(given, classes);
    translated.warning().ifPresent(warning -> warnOnce(place, warning));
    Spec code =
        translated
            .spec()
            .overlaidWith(Configurations.engineOptions(Configurations.complete(given)));
    Spec spec = specOf(name, place).overlaidWith(translated.spec());
    pendingShares.remove(name);
    if (spec.overlaidWith(code).get(MAXIMUM_BYTES) instanceof HeapBudget.Share share) {
      pendingShares.put(name, share);
      spec = spec.with(MAXIMUM_BYTES, share.initial());
    }
    SatsumaConfiguration<K, V> effective = Configurations.merge(spec, given, classes);
    IneffectiveSettings.options(nativeSettings.own(name), code, effective)
        .forEach(w -> warnOnce(place, w));
    warnOfNearMisses(name, place);
    return effective;
  }

  /** Hears that a configured cache has opened, so that it can draw on its budget of heap. */
  public void opened(SatsumaCache<?, ?> cache) {
    HeapBudget.Share share = pendingShares.remove(cache.getName());
    if (share != null) {
      share.budget().join(cache, share.wanted());
    }
  }

  private Spec specOf(String name, String place) {
    Spec inherited =
        nativeSettings
            .defaults()
            .overlaidWith(foreign.inherited(name))
            .overlaidWith(nativeSettings.inherited(name));
    Spec own = foreign.own(name).overlaidWith(nativeSettings.own(name));
    if (!TimestampsRegion.hasName(name)) {
      return inherited.overlaidWith(own);
    }
    if (TimestampsRegion.losesEntries(own)) {
      warnOnce(place, TimestampsRegion.ADVICE);
    }
    return TimestampsRegion.withoutLosses(inherited).overlaidWith(own);
  }

  /** Looks for a key that was meant for this cache, among those that have found no other. */
  private void warnOfNearMisses(String name, String place) {
    for (String pattern : nativeSettings.patterns()) {
      if (NativeSettings.matches(pattern, name)) {
        matchedPatterns.add(pattern);
      } else if (!matchedPatterns.contains(pattern)
          && !isDeclared(pattern)
          && !nativeSettings.patterns().contains(name)
          && IneffectiveSettings.nearlyMatches(pattern, name)) {
        warnOfNearMiss("template." + pattern, place);
      }
    }
    if (!nativeSettings.names().contains(name) && !nativeSettings.patterns().contains(name)) {
      nativeSettings.names().stream()
          .filter(declared -> !foreign.declares(declared) && Spelling.isNearMiss(declared, name))
          .forEach(declared -> warnOfNearMiss("cache." + declared, place));
    }
  }

  private void warnOfNearMiss(String key, String place) {
    if (warned.add(key)) {
      Diagnostics.warn(place, key + " does not apply to it; if that is a slip, correct the key");
    }
  }

  private boolean isDeclared(String name) {
    return nativeSettings.names().contains(name) || foreign.declares(name);
  }

  private void warnOnce(String place, String warning) {
    if (warned.add(place + warning)) {
      Diagnostics.warn(place, warning);
    }
  }

  /** Returns a configuration as a spec string, without passwords. */
  public static String describe(SatsumaConfiguration<?, ?> configuration) {
    return Configurations.describe(configuration);
  }
}
