/** How keys, values and deadlines become records. */
@NullMarked
package dev.satsuma.tiers.internal.format;

import org.jspecify.annotations.NullMarked;
