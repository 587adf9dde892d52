/** Store-by-value: copies that are what Java serialization would give, mostly made without it. */
@NullMarked
package dev.satsuma.jcache.internal.copy;

import org.jspecify.annotations.NullMarked;
