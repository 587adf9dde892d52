package dev.satsuma.jcache;

import javax.cache.expiry.Duration;
import javax.cache.expiry.ExpiryPolicy;

/** An expiry policy of a class that the provider does not know. */
record Lifespans(
    Duration getExpiryForCreation, Duration getExpiryForUpdate, Duration getExpiryForAccess)
    implements ExpiryPolicy {}
