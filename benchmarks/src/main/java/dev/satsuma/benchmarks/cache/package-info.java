/** The caches that are measured, and how each is configured. */
@NullMarked
package dev.satsuma.benchmarks.cache;

import org.jspecify.annotations.NullMarked;
