/** Keys and values as bytes and text, for the stores that keep entries outside the heap. */
@NullMarked
package dev.satsuma.jcache.internal.serial;

import org.jspecify.annotations.NullMarked;
