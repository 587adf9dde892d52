package dev.satsuma.cdi.internal.flight;

import javax.cache.Cache;
import org.jspecify.annotations.Nullable;

/**
 * A call that found nothing in its caches.
 *
 * @param method identifies the method that would run
 */
public record Request(
    Object method,
    Object key,
    Cache<Object, Object> cache,
    @Nullable Cache<Object, Object> exceptionCache) {

  /**
   * Tells whether one run can answer both requests, given equal keys. Names are not enough here: a
   * resolver may give each tenant its own cache of the same name.
   */
  boolean sharesWith(Request other) {
    return method.equals(other.method) && cache.equals(other.cache);
  }
}
