/** The store under a shared cache: entries and leases in Redis, near copies in the engine. */
@NullMarked
package dev.satsuma.redis.internal.store;

import org.jspecify.annotations.NullMarked;
