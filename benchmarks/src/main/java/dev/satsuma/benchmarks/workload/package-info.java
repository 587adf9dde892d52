/** The code that runs in a forked JVM and is timed. */
@NullMarked
package dev.satsuma.benchmarks.workload;

import org.jspecify.annotations.NullMarked;
