/** The closeable objects that caches get from users' factories. */
@NullMarked
package dev.satsuma.jcache.internal.resource;

import org.jspecify.annotations.NullMarked;
