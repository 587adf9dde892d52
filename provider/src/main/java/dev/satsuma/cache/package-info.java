/** An in-process cache with the vocabulary of Guava Cache. Start at {@code CacheBuilder}. */
@NullMarked
package dev.satsuma.cache;

import org.jspecify.annotations.NullMarked;
