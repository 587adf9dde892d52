/** The language of spec strings, which the builder and the settings share. */
@NullMarked
package dev.satsuma.cache.internal.spec;

import org.jspecify.annotations.NullMarked;
