package dev.satsuma.cdi.internal.resolve;

import dev.satsuma.cdi.internal.ClassLoaders;
import dev.satsuma.cdi.internal.Settings;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.ServiceConfigurationError;
import javax.cache.CacheException;
import javax.cache.Caching;
import javax.cache.spi.CachingProvider;

/** Chooses among the JCache providers that a class loader offers. */
final class Providers {
  private Providers() {}

  /**
   * Returns the named provider. Without a name it is the only one, or else the only one that came
   * with the application and not with its server.
   */
  static CachingProvider choose(String name, ClassLoader loader) {
    List<CachingProvider> offered = offeredBy(loader);
    List<String> names = offered.stream().map(each -> each.getClass().getName()).toList();
    if (!name.isEmpty()) {
      try {
        return Caching.getCachingProvider(name, loader);
      } catch (CacheException e) {
        throw new CacheException(
            Settings.PROVIDER + " is \"" + name + "\", which gives no provider; found " + names, e);
      }
    }
    if (offered.isEmpty()) {
      throw new CacheException(
          "There is no JCache provider; put exactly one on the class path, or produce a"
              + " CacheManager bean. In an EAR, its jar goes where satsuma-cdi's is");
    }
    List<CachingProvider> preferred =
        offered.size() == 1
            ? offered
            : offered.stream()
                .filter(each -> ClassLoaders.seesThisJar(each.getClass().getClassLoader()))
                .toList();
    if (preferred.size() != 1) {
      throw new CacheException(
          "There are several JCache providers; set " + Settings.PROVIDER + " to one of " + names);
    }
    return preferred.get(0);
  }

  private static List<CachingProvider> offeredBy(ClassLoader loader) {
    List<CachingProvider> offered = new ArrayList<>();
    try {
      Caching.getCachingProviders(loader).forEach(offered::add);
    } catch (ServiceConfigurationError e) {
      throw new CacheException(
          "Cannot load the JCache providers ("
              + e.getMessage()
              + "); if cache-api is there twice, keep one copy, beside the provider's jar",
          e);
    }
    return offered;
  }

  /**
   * Takes an ending application's providers out of a {@link Caching} that belongs to the server.
   * Its registry holds them strongly, and through them the application's classes.
   */
  static void forget(ClassLoader loader) {
    ClassLoader api = Caching.class.getClassLoader();
    Iterator<CachingProvider> all;
    try {
      all = Caching.getCachingProviders(loader).iterator();
    } catch (ServiceConfigurationError | CacheException nothingWasRegistered) {
      return;
    }
    while (all.hasNext()) {
      Class<?> type = all.next().getClass();
      if (!ClassLoaders.sees(api, type) && ClassLoaders.seesThisJar(type.getClassLoader())) {
        all.remove();
      }
    }
  }
}
