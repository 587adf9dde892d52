/** The command that runs the benchmarks and writes their page. */
@NullMarked
package dev.satsuma.benchmarks;

import org.jspecify.annotations.NullMarked;
