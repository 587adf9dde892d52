/** An in-process cache with the vocabulary of Guava Cache. */
@NullMarked
package dev.satsuma.cache;

import org.jspecify.annotations.NullMarked;
