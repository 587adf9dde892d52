/** Runs measurements in forked JVMs, and keeps their results. */
@NullMarked
package dev.satsuma.benchmarks.harness;

import org.jspecify.annotations.NullMarked;
