/** What the engine's parts and its users share. The engine itself is in {@code engine}. */
@NullMarked
package dev.satsuma.cache.internal;

import org.jspecify.annotations.NullMarked;
