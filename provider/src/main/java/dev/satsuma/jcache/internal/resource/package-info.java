/** What caches must give back when they close: users' objects, and threads. */
@NullMarked
package dev.satsuma.jcache.internal.resource;

import org.jspecify.annotations.NullMarked;
