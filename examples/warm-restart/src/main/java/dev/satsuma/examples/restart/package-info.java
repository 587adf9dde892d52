/** A cache that holds more than its heap tier, and is warm after a restart. */
@NullMarked
package dev.satsuma.examples.restart;

import org.jspecify.annotations.NullMarked;
