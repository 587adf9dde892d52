/** Deadlines, and the timer wheel that finds those which have passed. */
@NullMarked
package dev.satsuma.cache.internal.expiry;

import org.jspecify.annotations.NullMarked;
