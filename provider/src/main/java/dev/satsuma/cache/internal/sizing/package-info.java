/** Miniature simulations, which estimate the hit rate of other bounds and policies. */
@NullMarked
package dev.satsuma.cache.internal.sizing;

import org.jspecify.annotations.NullMarked;
