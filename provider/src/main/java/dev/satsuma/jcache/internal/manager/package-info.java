/** The lives of managers and caches: opening, finding and closing them. */
@NullMarked
package dev.satsuma.jcache.internal.manager;

import org.jspecify.annotations.NullMarked;
