/**
 * Caches shared between nodes, on Redis or Valkey. The {@code shared} setting turns them on; a
 * program needs this package only to store values in a form of its own.
 */
@NullMarked
package dev.satsuma.redis;

import org.jspecify.annotations.NullMarked;
