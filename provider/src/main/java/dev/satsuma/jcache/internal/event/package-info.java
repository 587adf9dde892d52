/** JCache's listeners, and the events that they get. */
@NullMarked
package dev.satsuma.jcache.internal.event;

import org.jspecify.annotations.NullMarked;
