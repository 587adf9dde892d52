/** Layer 4: loads and refreshes. */
@NullMarked
package dev.satsuma.cache.internal.load;

import org.jspecify.annotations.NullMarked;
