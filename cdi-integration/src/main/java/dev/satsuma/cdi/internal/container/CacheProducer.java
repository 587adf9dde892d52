package dev.satsuma.cdi.internal.container;

import dev.satsuma.cdi.NamedCache;
import jakarta.enterprise.context.Dependent;
import jakarta.enterprise.inject.Produces;
import jakarta.enterprise.inject.spi.InjectionPoint;
import java.lang.annotation.Annotation;
import javax.cache.Cache;
import javax.cache.CacheException;

/** Produces the caches that {@link NamedCache} asks for. Their manager closes them. */
@Dependent
public class CacheProducer {
  /** For the container. */
  public CacheProducer() {}

  /** Returns the cache that an injection point names. */
  @Produces
  @NamedCache("")
  public <K, V> Cache<K, V> cache(InjectionPoint point, CachingRuntime runtime) {
    for (Annotation qualifier : point.getQualifiers()) {
      if (qualifier instanceof NamedCache named && !named.value().isEmpty()) {
        return runtime.componentsAt(point).cache(named.value());
      }
    }
    throw new CacheException(point + " names no cache; qualify it with @NamedCache(\"name\")");
  }
}
