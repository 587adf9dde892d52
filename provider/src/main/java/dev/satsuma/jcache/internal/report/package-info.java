/** The page of HTML on the caches of a manager. */
@NullMarked
package dev.satsuma.jcache.internal.report;

import org.jspecify.annotations.NullMarked;
