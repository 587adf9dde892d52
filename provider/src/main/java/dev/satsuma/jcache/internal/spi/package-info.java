/** What {@code satsuma-cdi} uses of a cache beyond the exported API. */
@NullMarked
package dev.satsuma.jcache.internal.spi;

import org.jspecify.annotations.NullMarked;
