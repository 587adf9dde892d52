package dev.satsuma.cache.internal.segment;

/**
 * A value with all that user code has to say about it, so that storing it runs none.
 *
 * @param given whether the caller gave the lifetime, rather than the cache's rule
 */
record Staged<V>(V value, int weight, long lifetime, boolean given) {}
