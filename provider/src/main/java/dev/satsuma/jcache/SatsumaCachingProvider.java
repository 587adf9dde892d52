package dev.satsuma.jcache;

import dev.satsuma.jcache.internal.manager.ManagerRegistry;
import dev.satsuma.jcache.internal.settings.Settings;
import java.net.URI;
import java.util.Properties;
import javax.cache.CacheManager;
import javax.cache.Caching;
import javax.cache.configuration.OptionalFeature;
import javax.cache.spi.CachingProvider;
import org.jspecify.annotations.Nullable;

/**
 * Satsuma's JCache provider, which {@link Caching#getCachingProvider()} finds.
 *
 * <p>A manager's URI names its settings file, and one URI and class loader give one manager. For a
 * manager that no one else shares, add a fragment of your own: {@code urn:satsuma:default#orders}.
 */
@SuppressWarnings("exports") // The annotations are not needed to use this type.
public final class SatsumaCachingProvider implements CachingProvider {
  private final ManagerRegistry managers = new ManagerRegistry();

  /** Makes a provider that shares no manager with any other. */
  public SatsumaCachingProvider() {}

  @Override
  public CacheManager getCacheManager(
      @Nullable URI uri, @Nullable ClassLoader classLoader, @Nullable Properties properties) {
    return managers.get(this, orDefault(uri), orDefault(classLoader), properties);
  }

  @Override
  public CacheManager getCacheManager(@Nullable URI uri, @Nullable ClassLoader classLoader) {
    return getCacheManager(uri, classLoader, null);
  }

  @Override
  public CacheManager getCacheManager() {
    return getCacheManager(null, null, null);
  }

  /** Returns the calling thread's context class loader or, if it has none, Satsuma's own. */
  @Override
  public ClassLoader getDefaultClassLoader() {
    ClassLoader context = Thread.currentThread().getContextClassLoader();
    return context != null ? context : SatsumaCachingProvider.class.getClassLoader();
  }

  /** Returns {@code urn:satsuma:default}. */
  @Override
  public URI getDefaultURI() {
    return Settings.DEFAULT_URI;
  }

  @Override
  public Properties getDefaultProperties() {
    return new Properties();
  }

  @Override
  public void close() {
    managers.closeAll();
  }

  @Override
  public void close(@Nullable ClassLoader classLoader) {
    managers.close(orDefault(classLoader), uri -> true);
  }

  @Override
  public void close(@Nullable URI uri, @Nullable ClassLoader classLoader) {
    managers.close(orDefault(classLoader), orDefault(uri)::equals);
  }

  @Override
  public boolean isSupported(OptionalFeature feature) {
    return feature == OptionalFeature.STORE_BY_REFERENCE;
  }

  private URI orDefault(@Nullable URI uri) {
    return uri != null ? uri : getDefaultURI();
  }

  private ClassLoader orDefault(@Nullable ClassLoader classLoader) {
    return classLoader != null ? classLoader : getDefaultClassLoader();
  }
}
