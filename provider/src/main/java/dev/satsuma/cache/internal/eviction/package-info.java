/** The orders in which entries are evicted, and how reads are recorded for them. */
@NullMarked
package dev.satsuma.cache.internal.eviction;

import org.jspecify.annotations.NullMarked;
