/** JCache's operations, and the pipeline under them: check, copy, writer, store, count, notify. */
@NullMarked
package dev.satsuma.jcache.internal.operation;

import org.jspecify.annotations.NullMarked;
