/** Finds the cache manager, caches, key generators and resolver factories, and releases them. */
@NullMarked
package dev.satsuma.cdi.internal.resolve;

import org.jspecify.annotations.NullMarked;
