/** The parts of the page: what each measures, and how it shows the results. */
@NullMarked
package dev.satsuma.benchmarks.part;

import org.jspecify.annotations.NullMarked;
