/** Finds and reads the settings, and works out the configuration of each cache. */
@NullMarked
package dev.satsuma.jcache.internal.settings;

import org.jspecify.annotations.NullMarked;
