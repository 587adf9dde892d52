/** The seam between an engine and the tiers below the heap. */
@NullMarked
package dev.satsuma.cache.internal.tier;

import org.jspecify.annotations.NullMarked;
