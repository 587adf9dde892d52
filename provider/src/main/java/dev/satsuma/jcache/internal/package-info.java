/** What the parts of the JCache provider have in common. */
@NullMarked
package dev.satsuma.jcache.internal;

import org.jspecify.annotations.NullMarked;
