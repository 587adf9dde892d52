/** A shop whose prices are cached by annotations. */
@NullMarked
package dev.satsuma.examples.weld;

import org.jspecify.annotations.NullMarked;
