package dev.satsuma.cache.internal.segment;

import dev.satsuma.cache.internal.expiry.Backoff;

/**
 * How expired values stand in for failed loads.
 *
 * @param grace how long after its expiry a value is kept, in nanoseconds
 * @param backoff how long reads leave a key's source alone after a failure
 */
public record StalePolicy(long grace, Backoff backoff) {}
