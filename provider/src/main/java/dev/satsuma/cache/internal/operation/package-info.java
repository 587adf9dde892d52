/** Layer 4: reads, writes, exclusive claims and invalidation. */
@NullMarked
package dev.satsuma.cache.internal.operation;

import org.jspecify.annotations.NullMarked;
