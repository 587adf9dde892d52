/** A price service that keeps answering while its source turns slow, dies and recovers. */
@NullMarked
package dev.satsuma.examples.outage;

import org.jspecify.annotations.NullMarked;
