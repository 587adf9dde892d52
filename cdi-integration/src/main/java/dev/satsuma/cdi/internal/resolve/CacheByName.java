package dev.satsuma.cdi.internal.resolve;

import javax.cache.Cache;
import org.jspecify.annotations.Nullable;

/** The standard's default resolver: a cache of the application's manager, found by its name. */
public final class CacheByName {
  private final Components components;
  private final String name;
  private volatile @Nullable Cache<Object, Object> last;

  public CacheByName(Components components, String name) {
    this.components = components;
    this.name = name;
  }

  public Cache<Object, Object> get() {
    Cache<Object, Object> cache = last;
    if (cache == null || cache.isClosed()) {
      cache = components.cache(name);
      if (components.hasOneManager()) {
        last = cache;
      }
    }
    return cache;
  }
}
