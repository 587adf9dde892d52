/** The beans and hooks that both extensions give the container. */
@NullMarked
package dev.satsuma.cdi.internal.container;

import org.jspecify.annotations.NullMarked;
