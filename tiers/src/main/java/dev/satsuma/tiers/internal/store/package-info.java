/** The store that moves entries between the engine and the records. */
@NullMarked
package dev.satsuma.tiers.internal.store;

import org.jspecify.annotations.NullMarked;
