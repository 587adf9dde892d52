package dev.satsuma.examples.clients.bundle;

import dev.satsuma.cache.CacheBuilder;
import dev.satsuma.jcache.SatsumaCache;
import dev.satsuma.jcache.SatsumaCachingProvider;
import java.io.Serializable;
import java.util.List;
import java.util.concurrent.Callable;
import javax.cache.Cache;
import javax.cache.CacheManager;
import javax.cache.Caching;
import javax.cache.spi.CachingProvider;

/** An application that runs as an OSGi bundle, and reports what its caches did. */
public final class Shop implements Callable<List<Object>> {
  /** A class that only this bundle can load. */
  public static final class Basket implements Serializable {
    private static final long serialVersionUID = 1;

    int items = 1;
  }

  @Override
  public List<Object> call() {
    CachingProvider provider = new SatsumaCachingProvider();
    CacheManager manager = provider.getCacheManager(null, getClass().getClassLoader());
    try (provider) {
      Cache<String, Basket> baskets = manager.getCache("baskets");
      Basket basket = new Basket();
      baskets.put("ada", basket);
      basket.items++;

      var plain = CacheBuilder.newBuilder().maximumSize(1).build();
      plain.put(1, 1);
      plain.put(2, 2);

      ClassLoader satsuma = SatsumaCachingProvider.class.getClassLoader();
      return List.of(
          baskets.get("ada").items,
          baskets.unwrap(SatsumaCache.class).policy().maximum().orElseThrow(),
          plain.size(),
          Caching.getCachingProvider(satsuma).getClass().getSimpleName());
    }
  }
}
