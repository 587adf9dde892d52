/** Layer 5: the engine, which wires the other layers together. */
@NullMarked
package dev.satsuma.cache.internal.engine;

import org.jspecify.annotations.NullMarked;
