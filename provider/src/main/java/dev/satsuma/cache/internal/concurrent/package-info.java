/** The threads that run background work, for the native API and for JCache. */
@NullMarked
package dev.satsuma.cache.internal.concurrent;

import org.jspecify.annotations.NullMarked;
