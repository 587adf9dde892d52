/** Layer 2: a segment, which is one lock and the structures that it guards. */
@NullMarked
package dev.satsuma.cache.internal.segment;

import org.jspecify.annotations.NullMarked;
