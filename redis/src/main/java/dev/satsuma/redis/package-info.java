/**
 * Shares caches between nodes through Redis or Valkey. The setting {@code shared} turns this on,
 * and no code is needed. Use this package only to store values in a form of your own, with a {@link
 * dev.satsuma.redis.Codec}.
 */
@NullMarked
package dev.satsuma.redis;

import org.jspecify.annotations.NullMarked;
