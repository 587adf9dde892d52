package dev.satsuma.jcache.internal.manager;

import static java.util.Objects.requireNonNull;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import dev.satsuma.jcache.ReportingCacheManager;
import dev.satsuma.jcache.SatsumaConfiguration;
import dev.satsuma.jcache.internal.Unwrapping;
import dev.satsuma.jcache.internal.report.CacheSection;
import dev.satsuma.jcache.internal.report.ManagerReport;
import dev.satsuma.jcache.internal.settings.Diagnostics;
import dev.satsuma.jcache.internal.settings.Settings;
import java.io.IOException;
import java.lang.ref.WeakReference;
import java.net.URI;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Properties;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;
import javax.cache.Cache;
import javax.cache.CacheException;
import javax.cache.configuration.Configuration;
import javax.cache.configuration.MutableConfiguration;
import javax.cache.spi.CachingProvider;
import org.jspecify.annotations.Nullable;

/** A cache manager. It holds its class loader weakly, as its provider may outlive that. */
public final class Manager implements ReportingCacheManager {
  private final CachingProvider provider;
  private final ManagerRegistry managers;
  private final URI uri;
  private final WeakReference<ClassLoader> loader;
  private final Properties properties = new Properties();
  private final Settings settings;
  private final CacheRegistry registry;
  private final ManagerReport report;

  /** Declared caches that are still to be opened. */
  private final Set<String> unopened = ConcurrentHashMap.newKeySet();

  /** Declared caches that were destroyed. One that was only closed opens again when asked for. */
  private final Set<String> destroyed = ConcurrentHashMap.newKeySet();

  Manager(
      CachingProvider provider,
      ManagerRegistry managers,
      URI uri,
      ClassLoader loader,
      @Nullable Properties given) {
    this.provider = provider;
    this.managers = managers;
    this.uri = uri;
    this.loader = new WeakReference<>(loader);
    if (given != null) {
      given.stringPropertyNames().forEach(key -> properties.put(key, given.getProperty(key)));
      properties.putAll(given);
    }
    this.settings = Settings.load(withoutFragment(uri), loader, properties);
    this.registry = new CacheRegistry(uri, managers.resources);
    this.report = new ManagerReport(Diagnostics.redact(uri.toString()), this::sections);
    unopened.addAll(settings.declaredNames());
  }

  private static URI withoutFragment(URI uri) {
    String text = uri.toString();
    return uri.getRawFragment() == null ? uri : URI.create(text.substring(0, text.indexOf('#')));
  }

  /** Opens the declared caches, or closes the manager if one of them cannot be opened. */
  void openDeclared() {
    try {
      for (String name : settings.declaredNames()) {
        if (unopened.contains(name)) {
          find(name);
        }
      }
    } catch (RuntimeException | Error e) {
      // A racing close is no failure of this call: the manager was open for a moment.
      if (!isClosed()) {
        close();
        throw e;
      }
    }
  }

  @Override
  public CachingProvider getCachingProvider() {
    return provider;
  }

  @Override
  public URI getURI() {
    return uri;
  }

  @Override
  public @Nullable ClassLoader getClassLoader() {
    return loader.get();
  }

  @Override
  public Properties getProperties() {
    return properties;
  }

  @Override
  public <K, V, C extends Configuration<K, V>> Cache<K, V> createCache(
      String name, C configuration) {
    registry.checkOpen();
    requireNonNull(name, "cacheName");
    requireNonNull(configuration, "configuration");
    ManagedCache<K, V> cache =
        unopened.contains(name) ? null : open(name, settings.configure(name, configuration));
    if (cache == null) {
      throw new CacheException("A cache named \"" + name + "\" exists already; use getCache");
    }
    return cache;
  }

  private <K, V> @Nullable ManagedCache<K, V> open(
      String name, SatsumaConfiguration<K, V> effective) {
    ClassLoader classes = requireNonNull(loader.get(), "the manager's class loader was collected");
    ManagedCache<K, V> cache =
        registry.open(
            name,
            reservation -> CacheFactory.create(this, report, classes, reservation, effective));
    if (cache != null) {
      settings.opened(cache);
    }
    return cache;
  }

  @CanIgnoreReturnValue
  private @Nullable ManagedCache<?, ?> find(String name) {
    while (true) {
      registry.checkOpen();
      ManagedCache<?, ?> cache = registry.find(requireNonNull(name, "cacheName"));
      if (cache != null || destroyed.contains(name)) {
        return cache;
      }
      SatsumaConfiguration<?, ?> declared = settings.declared(name);
      if (declared == null) {
        return null;
      }
      open(name, declared);
      unopened.remove(name);
    }
  }

  @Override
  @SuppressWarnings("unchecked") // The standard leaves this form unchecked.
  public <K, V> @Nullable Cache<K, V> getCache(String name) {
    return (Cache<K, V>) find(name);
  }

  @Override
  public <K, V> @Nullable Cache<K, V> getCache(String name, Class<K> keyType, Class<V> valueType) {
    registry.checkOpen();
    requireNonNull(keyType, "keyType");
    requireNonNull(valueType, "valueType");
    ManagedCache<?, ?> cache = find(name);
    return cache == null ? null : cache.as(keyType, valueType);
  }

  @Override
  public Iterable<String> getCacheNames() {
    registry.checkOpen();
    Set<String> names = new TreeSet<>(unopened);
    names.addAll(registry.names());
    return Collections.unmodifiableSet(names);
  }

  @Override
  public void destroyCache(String name) {
    ManagedCache<?, ?> cache = find(name);
    if (cache != null) {
      if (settings.declared(name) != null) {
        destroyed.add(name);
      }
      cache.destroy();
    }
  }

  @Override
  public void enableManagement(String name, boolean enabled) {
    reconfigure(name, configuration -> configuration.setManagementEnabled(enabled));
  }

  @Override
  public void enableStatistics(String name, boolean enabled) {
    reconfigure(name, configuration -> configuration.setStatisticsEnabled(enabled));
  }

  private void reconfigure(String name, Consumer<MutableConfiguration<?, ?>> change) {
    ManagedCache<?, ?> cache = find(name);
    if (cache != null) {
      cache.switchMonitoring(change);
    }
  }

  @Override
  public String report() {
    return report.html();
  }

  @Override
  public void writeReport(Path file) throws IOException {
    report.write(requireNonNull(file, "file"));
  }

  private List<CacheSection> sections() {
    registry.checkOpen();
    List<CacheSection> sections = new ArrayList<>();
    for (String name : registry.names()) {
      ManagedCache<?, ?> cache = registry.find(name);
      if (cache != null) {
        sections.add(cache.section());
      }
    }
    return sections;
  }

  @Override
  public void close() {
    try {
      registry.close();
    } finally {
      ClassLoader classes = loader.get();
      if (classes != null) {
        managers.forget(this, classes);
      }
    }
  }

  @Override
  public boolean isClosed() {
    return registry.isClosed();
  }

  @Override
  public <T> T unwrap(Class<T> type) {
    return Unwrapping.as(type, this, "A cache manager");
  }

  @Override
  public String toString() {
    return "Satsuma cache manager " + uri;
  }
}
