/** Estimates the heap that an entry takes, for caches that are bounded in bytes. */
@NullMarked
package dev.satsuma.cache.internal.size;

import org.jspecify.annotations.NullMarked;
