/** Turns results into Markdown tables and SVG charts. */
@NullMarked
package dev.satsuma.benchmarks.report;

import org.jspecify.annotations.NullMarked;
