/** A read-through cache before an embedded database. */
@NullMarked
package dev.satsuma.examples.readthrough;

import org.jspecify.annotations.NullMarked;
