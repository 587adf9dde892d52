/** Orders the runs of cached methods against each other and against changes to their caches. */
@NullMarked
package dev.satsuma.cdi.internal.run;

import org.jspecify.annotations.NullMarked;
