/** The engine as the public {@code Cache}, {@code LoadingCache} and map. */
@NullMarked
package dev.satsuma.cache.internal.view;

import org.jspecify.annotations.NullMarked;
