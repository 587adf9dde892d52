/** The engine: its segments, and the operations that lock them. */
@NullMarked
package dev.satsuma.cache.internal.segment;

import org.jspecify.annotations.NullMarked;
