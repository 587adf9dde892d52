/**
 * What a Jakarta EE server offers, where there is one: beans, threads and settings. All of it is
 * reached by name, so that the provider depends on none of it.
 */
@NullMarked
package dev.satsuma.jcache.internal.server;

import org.jspecify.annotations.NullMarked;
