package dev.satsuma.cdi.internal.resolve;

import java.lang.annotation.Annotation;
import javax.cache.Cache;
import javax.cache.annotation.CacheInvocationContext;
import javax.cache.annotation.CacheMethodDetails;
import javax.cache.annotation.CacheResolver;
import javax.cache.annotation.CacheResolverFactory;
import javax.cache.annotation.CacheResult;
import org.jspecify.annotations.Nullable;

/** Resolves caches by name in the application's manager. */
final class DefaultResolverFactory implements CacheResolverFactory {
  private final Components components;

  DefaultResolverFactory(Components components) {
    this.components = components;
  }

  @Override
  public CacheResolver getCacheResolver(CacheMethodDetails<? extends Annotation> details) {
    return new Resolver(details.getCacheName());
  }

  @Override
  public CacheResolver getExceptionCacheResolver(CacheMethodDetails<CacheResult> details) {
    return new Resolver(details.getCacheAnnotation().exceptionCacheName());
  }

  private final class Resolver implements CacheResolver {
    private final String name;
    private final boolean oneManager = components.hasOneManager();
    private volatile @Nullable Cache<?, ?> last;

    Resolver(String name) {
      this.name = name;
    }

    @Override
    @SuppressWarnings("unchecked") // The annotations use caches without regard to their types.
    public <K, V> Cache<K, V> resolveCache(CacheInvocationContext<? extends Annotation> context) {
      Cache<?, ?> cache = last;
      if (cache == null || cache.isClosed()) {
        cache = components.cache(name);
        if (oneManager) {
          last = cache;
        }
      }
      return (Cache<K, V>) cache;
    }
  }
}
