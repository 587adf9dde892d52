/** A Quarkus command that prints what its cached beans return. */
@NullMarked
package dev.satsuma.examples.quarkus;

import org.jspecify.annotations.NullMarked;
