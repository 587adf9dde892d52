/** What the other internal packages share. */
@NullMarked
package dev.satsuma.cdi.internal;

import org.jspecify.annotations.NullMarked;
