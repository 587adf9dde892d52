/** Two programs that share a cache through Redis, using only the standard API. */
@NullMarked
package dev.satsuma.examples.twonodes;

import org.jspecify.annotations.NullMarked;
