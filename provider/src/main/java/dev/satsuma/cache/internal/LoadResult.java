package dev.satsuma.cache.internal;

import org.jspecify.annotations.Nullable;

/**
 * The answer of a load whose caller does the storing.
 *
 * @param stale whether the value has expired and stands in for a failure, so must not be stored
 */
public record LoadResult<V>(@Nullable V value, boolean stale) {}
