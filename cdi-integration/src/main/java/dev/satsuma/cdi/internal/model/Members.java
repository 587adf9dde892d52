package dev.satsuma.cdi.internal.model;

import java.lang.annotation.Annotation;
import javax.cache.annotation.CacheDefaults;
import javax.cache.annotation.CacheKeyGenerator;
import javax.cache.annotation.CachePut;
import javax.cache.annotation.CacheRemove;
import javax.cache.annotation.CacheRemoveAll;
import javax.cache.annotation.CacheResolverFactory;
import javax.cache.annotation.CacheResult;
import org.jspecify.annotations.Nullable;

/** The members that the cache annotations have in common; null stands for one that is not set. */
record Members(
    @Nullable String cacheName,
    @Nullable Class<? extends CacheKeyGenerator> keyGenerator,
    @Nullable Class<? extends CacheResolverFactory> resolverFactory) {

  static Members of(Annotation annotation) {
    if (annotation instanceof CacheResult a) {
      return of(a.cacheName(), a.cacheKeyGenerator(), a.cacheResolverFactory());
    } else if (annotation instanceof CachePut a) {
      return of(a.cacheName(), a.cacheKeyGenerator(), a.cacheResolverFactory());
    } else if (annotation instanceof CacheRemove a) {
      return of(a.cacheName(), a.cacheKeyGenerator(), a.cacheResolverFactory());
    } else if (annotation instanceof CacheRemoveAll a) {
      return of(a.cacheName(), CacheKeyGenerator.class, a.cacheResolverFactory());
    }
    var a = (CacheDefaults) annotation;
    return of(a.cacheName(), a.cacheKeyGenerator(), a.cacheResolverFactory());
  }

  private static Members of(
      String name,
      Class<? extends CacheKeyGenerator> generator,
      Class<? extends CacheResolverFactory> factory) {
    return new Members(
        name.isEmpty() ? null : name,
        generator == CacheKeyGenerator.class ? null : generator,
        factory == CacheResolverFactory.class ? null : factory);
  }

  Members orElse(@Nullable CacheDefaults annotation) {
    if (annotation == null) {
      return this;
    }
    Members defaults = of(annotation);
    return new Members(
        cacheName != null ? cacheName : defaults.cacheName,
        keyGenerator != null ? keyGenerator : defaults.keyGenerator,
        resolverFactory != null ? resolverFactory : defaults.resolverFactory);
  }
}
