/** Layer 3: all of the segments, with the bound and the clean-up that span them. */
@NullMarked
package dev.satsuma.cache.internal.segmentset;

import org.jspecify.annotations.NullMarked;
