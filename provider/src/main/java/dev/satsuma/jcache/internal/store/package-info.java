/** Where a JCache cache keeps its entries: the one seam between the pipeline and a store. */
@NullMarked
package dev.satsuma.jcache.internal.store;

import org.jspecify.annotations.NullMarked;
