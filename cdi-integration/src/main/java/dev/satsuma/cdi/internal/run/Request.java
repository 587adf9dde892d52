package dev.satsuma.cdi.internal.run;

import org.jspecify.annotations.Nullable;

/**
 * A call that found nothing in its caches, or a put that waits.
 *
 * @param method identifies the method that would run
 * @param refresh whether the result replaces the entry, as with {@code skipGet} or a put
 */
public record Request(
    Object method, Object key, CacheRef cache, @Nullable CacheRef exceptionCache, boolean refresh) {

  public boolean writesTo(String cacheName) {
    return cacheName.equals(cache.name())
        || (exceptionCache != null && cacheName.equals(exceptionCache.name()));
  }
}
