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
    @Nullable Cache<Object, Object> exceptionCache) {}
